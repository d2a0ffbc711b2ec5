// Package noise tells the fields of a solution that are small from those that are
// rounding noise, which no mesh resolves.
package noise

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// share is the part of the largest field, or of 1, below which a field is taken
	// for noise where the residual does not decide.
	share = 1e-6
	// A field is genuine if the residual fixes it to this relative error, and it is
	// noise if not even to the next.
	genuine, spurious = 1e-8, 1e-2
)

// Floors returns, for each field of a goal's solution, the least size that its
// error should be measured against: 0 for a field that is genuine, and +Inf for one
// that is noise. The residual decides, if the goal has a state. Since that takes
// work, it is consulted only for small fields, unless thorough is set.
func Floors(p problem.Problem, goal problem.Goal, thorough bool) []float64 {
	shape := p.Shape()
	sizes := make([]float64, shape.Fields)
	for i, weight := range shape.Weights {
		sizes[i%shape.Fields] += weight * goal.U[i] * goal.U[i]
	}
	floor := share * max(1, math.Sqrt(slices.Max(sizes)))
	floors := slices.Repeat([]float64{floor}, shape.Fields)
	if goal.At == nil {
		return floors
	}
	// Changing the last bits shows how large the rounding errors of the residual are.
	rounding := sync.OnceValue(func() []float64 {
		return disturbed(p, *goal.At, func(_ int, u float64) float64 { return 0x1p-51 * u })
	})
	for f, square := range sizes {
		size := math.Sqrt(square)
		if size == 0 || size >= floor && !thorough {
			continue
		}
		response := disturbed(p, *goal.At, func(field int, _ float64) float64 {
			if field == f {
				return spurious * size
			}
			return 0
		})
		relative := math.Inf(1) // the field's error, by the equation that fixes it best
		for equation, residual := range rounding() {
			if response != nil && response[equation] > 2*residual {
				relative = min(relative, spurious*residual/response[equation])
			}
		}
		switch {
		case response == nil || rounding() == nil:
		case relative < genuine:
			floors[f] = 0
		case relative > spurious:
			floors[f] = math.Inf(1)
		}
	}
	return floors
}

// disturbed returns the mean size of each field's equation, after each unknown has
// changed by a random part of a given amount. It returns nil if the equations fail there.
func disturbed(p problem.Problem, at problem.State, amount func(field int, u float64) float64) []float64 {
	shape, random := p.Shape(), rand.New(rand.NewPCG(1, 1))
	if at.Old == nil {
		at.Old = at.U
	}
	at.U = slices.Clone(at.U)
	for i, u := range at.U[:shape.Unknowns] {
		at.U[i] += (2*random.Float64() - 1) * amount(i%shape.Fields, u)
	}
	residual, means := make([]float64, shape.Unknowns+shape.Conditions), make([]float64, shape.Fields)
	if p.Residual(at, residual) != nil {
		return nil
	}
	for i, weight := range shape.Weights {
		means[i%shape.Fields] += weight * math.Abs(residual[i])
	}
	return means
}
