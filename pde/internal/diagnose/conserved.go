package diagnose

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/noslip"
	"github.com/pdeauto/pdeauto/pde/internal/scaling"
)

// uniformity is how nearly a left null vector must be a multiple of the weights in
// each field. Collocation conserves a total only to its truncation error.
const uniformity = 1e-2

// nearlySingular is the least pivot below which that error may be all that keeps a
// Jacobian regular.
const nearlySingular = 1e-6

// conservedTotal looks for a sum of equations whose integral vanishes whatever the
// fields are: a left null vector that is constant in each field.
func (j *linearization) conservedTotal(factor Factor) string {
	s := j.s
	y := j.leftNullVector(factor)
	if y == nil {
		return ""
	}
	// The size of an equation's terms makes the multipliers comparable.
	means, units := j.table.MeanSymbols(), scaling.New(j.table, noslip.Walls{}, j.at.Scales).Fields()
	multipliers, sizes, spread := make([]float64, s.Fields), make([]float64, s.Fields), 0.0
	for f := range s.Fields {
		sum, squares, mass, terms := 0.0, 0.0, 0.0, 0.0
		for u := f; u < s.Unknowns; u += s.Fields {
			if weight := s.Weights[u]; weight > 0 {
				sum, squares, mass = sum+y[u], squares+y[u]*y[u]/weight, mass+weight*j.table.Mass[u]
			}
		}
		for other, symbol := range means[f] {
			terms += symbol.At(j.table.LowestWave()) * units[other]
		}
		spread = max(spread, terms*math.Sqrt(max(0, squares-sum*sum)))
		if multipliers[f] = sum * mass; mass != 0 {
			sizes[f] = terms * math.Abs(sum)
		}
	}
	largest := slices.Max(sizes)
	if !(spread < uniformity*largest) {
		return ""
	}
	total, first := "", -1
	for f, name := range s.Constants.Fields {
		switch {
		case sizes[f] < uniformity*largest:
		case first < 0:
			total, first = name, f
		default:
			ratio := multipliers[f] / multipliers[first]
			total += strings.Replace(fmt.Sprintf(" %c %.3g·%s", "+-"[math.Float64bits(ratio)>>63], math.Abs(ratio), name), " 1·", " ", 1)
		}
	}
	return fmt.Sprintf("the total ∫(%s) is a conserved quantity: nothing passes the boundary, and the sources cancel. Each value of it has a steady state of its own. "+
		"Fix it by an Integral condition such as q[0] = %[1]s − mean, with NINT = 1 and a further parameter in ICP that adds to f[%d]; that parameter will stay 0", total, first)
}

// leftNullVector returns that of the Jacobian with its conditions, by inverse
// iteration, or nil.
func (j *linearization) leftNullVector(factor Factor) []float64 {
	s, m := j.s, j.s.Constants.Conditions
	freed := len(s.Constants.Free) - m
	factors, err := factor()
	if err != nil || freed < 0 {
		return nil
	}
	var border problem.Border
	for i := range m {
		border.Columns, border.Rows = append(border.Columns, j.jacobian.Column(freed+i)), append(border.Rows, j.jacobian.Row(i))
		for k := range m {
			border.Corner = append(border.Corner, j.jacobian.Column(freed + k)[s.Unknowns+i])
		}
	}
	solver, y := factors.Border(border, nil), make([]float64, s.Unknowns+m)
	for u, weight := range s.Weights {
		y[u] = weight * math.Sqrt(float64(2+u%s.Fields)+math.Sin(float64(u)))
	}
	solver.SolveTransposed(y)
	// The smoothest mode of a regular problem may be nearly constant too.
	size := floats.Norm(y, math.Inf(1))
	if solver.Pivot() > nearlySingular || size == 0 || !hook.Finite(y) {
		return nil
	}
	floats.Scale(1/size, y)
	return y
}
