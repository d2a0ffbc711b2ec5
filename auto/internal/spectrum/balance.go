package spectrum

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

const (
	// balanceSamples is the number of random products behind each norm. More
	// would make the scales smoother, which matters little.
	balanceSamples = 3
	// Each sweep takes a third or more off the logarithm of the imbalance, so
	// balanceSweeps undo any that a float64 can hold.
	balanceSweeps = 24
	// fieldImbalance is the spread, among the fields, of the ratio of column to
	// row norms that is left alone.
	fieldImbalance = 4
	// pointGain is the least expected fall of ‖T‖ for which single unknowns are
	// scaled. Their norms are rough, and would spoil a nearly symmetric T.
	pointGain = 10
	// negligibleNorm is added to each norm, relative to the typical one, so that a
	// row which a constraint makes zero does not get its rounding errors magnified.
	negligibleNorm = 1e-4
)

// balance scales the unknowns so that the rows and the columns of T have like
// norms. This is Osborne's balancing, with the norms taken from random products
// as Chen and Demmel do. It first scales whole fields, which removes their
// units. Then, if it pays, it scales each unknown: drift makes eigenvectors grow
// exponentially along the flow, and their condition with them.
func (o *operator) balance(ctx context.Context) error {
	fields := max(o.shape.Fields, 1)
	for sweep := range balanceSweeps {
		if err := ctx.Err(); err != nil {
			return err
		}
		rows, columns := o.norms(uint64(sweep))
		fieldRows, fieldColumns := make([]float64, fields), make([]float64, fields)
		for c, i := range o.index {
			f := i % fields
			fieldRows[f], fieldColumns[f] = math.Hypot(fieldRows[f], rows[c]), math.Hypot(fieldColumns[f], columns[c])
		}
		gain := floats.Norm(rows, 2) / floats.Dot(rows, columns) * floats.Norm(columns, 2)
		if math.IsNaN(gain) || math.IsInf(gain, 0) {
			return nil // T is zero or not finite, which the search will see
		}
		// The square root of a ratio would balance one group with the rest fixed.
		// When all change at once it can oscillate, and the cube root cannot.
		switch byField := ratios(fieldRows, fieldColumns); {
		case floats.Max(byField) > fieldImbalance*floats.Min(byField):
			for c, i := range o.index {
				o.balancing[c] *= math.Cbrt(byField[i%fields])
			}
		case gain > pointGain:
			o.graded = true
			for c, ratio := range ratios(rows, columns) {
				o.balancing[c] *= math.Cbrt(ratio)
			}
		default:
			return nil
		}
		o.rescale()
	}
	return nil
}

// norms estimates those of the rows and of the columns of T, each up to a factor.
func (o *operator) norms(seed uint64) (rows, columns []float64) {
	n := o.order()
	x := make([][]float64, 2*balanceSamples)
	for k := range x {
		x[k] = vec.Random(make([]float64, o.parts()*n), seed*balanceSamples+uint64(k%balanceSamples))
	}
	_ = o.apply(x[:balanceSamples]...) // it cannot fail
	o.applyAdjoint(x[balanceSamples:]...)
	sizes := func(images [][]float64) []float64 {
		size := make([]float64, n)
		for _, image := range images {
			for c, v := range image {
				size[c%n] = math.Hypot(size[c%n], v)
			}
		}
		floats.Scale(1/floats.Norm(size, 2), size)
		return size
	}
	return sizes(x[:balanceSamples]), sizes(x[balanceSamples:])
}

// ratios returns each column's norm over its row's.
func ratios(rows, columns []float64) []float64 {
	floor := negligibleNorm * math.Sqrt(floats.Dot(rows, columns)/float64(len(rows)))
	ratio := make([]float64, len(rows))
	for i := range ratio {
		ratio[i] = (columns[i] + floor) / (rows[i] + floor)
	}
	return ratio
}

// measureSolves returns the relative error of a solve in the balanced norm. The
// solver knows nothing of the balancing, and may be accurate only relative to the
// largest entries of a vector, which under drift are not those that matter.
func (o *operator) measureSolves() float64 {
	n, m, parts, mass := o.shape.Unknowns, len(o.border.Columns), o.parts(), o.jacobian.Mass()
	x := vec.Random(make([]float64, parts*o.order()), 0)
	solution := o.complete([][]float64{x})
	// Solving again, for the residual of that solution, gives its error.
	residual, product := o.spread([][]float64{x}, o.load)[0], make([]float64, n)
	for part, v := range solution {
		o.jacobian.Apply(product, v[:n], false)
		rows := residual[part*n:][:n]
		floats.Sub(rows, product)
		for k, column := range o.border.Columns {
			floats.AddScaled(rows, -v[n+k], column[:n])
			residual[parts*n+part*m+k] = -floats.Dot(o.border.Rows[k][:n], v[:n]) - floats.Dot(o.border.Corner[k*m:][:m], v[n:])
		}
		for _, i := range o.index {
			if rows[i] += real(o.shift) * mass[i] * v[i]; parts == 2 {
				rows[i] += float64(2*part-1) * imag(o.shift) * mass[i] * solution[1-part][i]
			}
		}
	}
	o.solver().Solve(residual)
	o.gather([][]float64{x}, [][]float64{residual}, o.scale)
	size := 0.0
	for _, v := range solution {
		size = math.Hypot(size, floats.Norm(o.restrict(v), 2))
	}
	return floats.Norm(x, 2) / size
}
