// Package adapt makes one pass of refinement and coarsening, for any discretization
// that has an error indicator.
package adapt

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/noise"
)

// modeShare is the part of a mode's largest field below which another of its fields
// need not be resolved by itself.
const modeShare = 1e-3

// A Discretization is a problem with what a pass needs to know of its elements.
type Discretization struct {
	Problem problem.Problem
	Mesh    *mesh.Mesh
	Degree  int // of the polynomials
	// MaxElements and Smallest are as in [mesh.Target].
	MaxElements int
	Smallest    func(e int) bool
	// Indicate raises each element's error to its indicator for some vectors together.
	// A field counts as no smaller than the share of the largest field, or than its floor.
	Indicate func(errors []float64, vectors [][]float64, share float64, floors []float64)
	// On returns the same equations on another mesh.
	On func(*mesh.Mesh) (problem.Problem, problem.Transfer, error)
}

// Adapt is [problem.Problem.Adapt].
func (d Discretization) Adapt(goal problem.Goal) (problem.Adaptation, error) {
	errors := make([]float64, d.Mesh.Elements())
	d.Indicate(errors, [][]float64{goal.U}, 0, noise.Floors(d.Problem, goal, false))
	if goal.At != nil && slices.Max(errors) > goal.Tolerance {
		clear(errors)
		d.Indicate(errors, [][]float64{goal.U}, 0, noise.Floors(d.Problem, goal, true))
	}
	if len(goal.Modes) > 0 {
		d.Indicate(errors, goal.Modes, modeShare, make([]float64, d.Problem.Shape().Fields))
	}
	a := problem.Adaptation{Error: slices.Max(errors), Elements: len(errors)}
	if math.IsNaN(a.Error) || math.IsInf(a.Error, 0) {
		return a, &problem.NotFiniteError{What: "the solution overflows", Where: "the estimate of its error"}
	}

	target := mesh.Target{Errors: errors, Tolerance: goal.Tolerance, MaxElements: d.MaxElements, Smallest: d.Smallest}
	if goal.Coarsen {
		// Merged elements have about 2^(Degree+1) times the error, and must stay well
		// below the tolerance.
		target.Merge = math.Ldexp(goal.Tolerance, -d.Degree-3)
	}
	var m *mesh.Mesh
	if m, a.Cap = d.Mesh.Meet(target); m != nil {
		var err error
		if a.Problem, a.Transfer, err = d.On(m); err == nil {
			a.Elements = m.Elements()
		} else {
			a.Cap = "the cap is the memory, which a finer mesh does not fit in; raise TOL"
		}
	}
	a.Capped = a.Cap != ""
	return a, nil
}
