package spectrum

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// balanceFields scales the fields so that T couples them equally in both
// directions. Fields in very different units would otherwise make every
// eigenvalue look ill-conditioned.
func (o *operator) balanceFields(ctx context.Context) error {
	fields := len(o.balance)
	if fields == 1 {
		return nil
	}
	coupling := make([][]float64, fields) // [from][to], squared
	x := make([][]float64, o.parts())
	for part := range x {
		x[part] = make([]float64, len(o.index))
	}
	for from := range fields {
		for part := range x {
			vec.Random(x[part], uint64(part))
			for c, i := range o.index {
				if i%fields != from {
					x[part][c] = 0
				}
			}
		}
		if err := o.apply(ctx, x); err != nil {
			return err
		}
		coupling[from] = make([]float64, fields)
		for c, i := range o.index {
			coupling[from][i%fields] += x[0][c] * x[0][c]
		}
	}
	floats.Mul(o.balance, osborne(coupling))
	o.rescale()
	return nil
}

// osborne returns the scales that even out the row and column sums of a matrix
// of squares, which it overwrites. The diagonal counts, so a coupling that runs
// one way is only brought down to the diagonal's size.
func osborne(squares [][]float64) []float64 {
	scales := slices.Repeat([]float64{1}, len(squares))
	for range 20 {
		for f, column := range squares {
			var in float64
			for _, other := range squares {
				in += other[f]
			}
			ratio := math.Sqrt(floats.Sum(column) / in)
			if !(ratio > 0) || math.IsInf(ratio, 0) || (ratio > 0.5 && ratio < 2) {
				continue
			}
			scales[f] *= math.Sqrt(ratio)
			floats.Scale(1/ratio, column)
			for _, other := range squares {
				other[f] *= ratio
			}
		}
	}
	return scales
}

// balancePoints scales each unknown so that its row and its column of T, whose
// shift must be real, have about the same norm. Drift makes eigenvectors grow
// exponentially along the flow, and their condition with them; this undoes it.
// The norms come from a few random products, so it is too rough for everyday use.
func (o *operator) balancePoints(ctx context.Context) error {
	const sweeps, samples = 16, 6
	n := len(o.index)
	if o.local == nil {
		o.local = slices.Repeat([]float64{1}, n)
	}
	for sweep := range sweeps {
		rows, columns := make([]float64, n), make([]float64, n)
		for k := range samples {
			x := vec.Random(make([]float64, n), uint64(sweep*samples+k))
			y := o.transposed(x)
			if err := o.apply(ctx, [][]float64{x}); err != nil {
				return err
			}
			for c := range x {
				rows[c], columns[c] = math.Hypot(rows[c], x[c]), math.Hypot(columns[c], y[c])
			}
		}
		// The floor leaves alone what a constraint makes zero.
		floor := 1e-6*floats.Max(rows) + tiny
		floats.AddConst(floor, rows)
		floats.AddConst(floor, columns)
		floats.Div(columns, rows)
		if floats.Max(columns) < 100*floats.Min(columns) {
			break
		}
		for c, ratio := range columns {
			o.local[c] *= math.Sqrt(ratio)
		}
		o.rescale()
	}
	return nil
}

// transposed returns Tᵀ·x, for a real shift.
func (o *operator) transposed(x []float64) []float64 {
	full, y := make([]float64, o.shape.Unknowns+len(o.border.Columns)), make([]float64, len(x))
	for c, i := range o.index {
		full[i] = x[c] * o.scale[c]
	}
	o.solvers[0].SolveTransposed(full)
	o.solves++
	mass := o.jacobian.Mass()
	for c, i := range o.index {
		y[c] = mass[i] * full[i] / o.scale[c]
	}
	return y
}
