package pde

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// Finer implements [problem.Problem]. It raises the order by half, and by at
// least 2: that gains more than a halving on smooth solutions, as much at a
// corner, and costs far less. Boxes, whose work grows as the ninth power of the
// order, gain 2. Triangles have one order, and are halved.
func (s *system) Finer() (problem.Problem, problem.Transfer, error) {
	m, order := s.space.Mesh, s.space.Ref.Order
	if m.Base.Triangles {
		return s.Halved()
	}
	if m.Base.Dim == 3 {
		return s.on(m, order+2)
	}
	return s.on(m, order+max(2, order/2))
}

// Halved implements [problem.Refiner].
func (s *system) Halved() (problem.Problem, problem.Transfer, error) {
	return s.on(s.space.Mesh.Halved(), s.space.Ref.Order)
}

// Coarser implements [problem.Coarsener]. The coarse mesh has a sixty-fourth of
// the elements, and at least 64.
func (s *system) Coarser() (problem.Problem, problem.Transfer) {
	m := s.space.Mesh
	depth := m.Depth - 6/m.Base.Dim
	if m.Adapted() || depth < 0 || m.Elements() < 64*64 {
		return nil, nil
	}
	coarse, err := newSystem(s.discrete.Equations, s.constants, mesh.Uniform(m.Base, depth), s.space.Ref.Order, s.discrete.Form)
	if err != nil {
		return nil, nil
	}
	return coarse, func(u []float64) []float64 { return s.space.Interpolate(coarse.space, u[:coarse.shape.Unknowns]) }
}

// on returns the same equations on another discretization.
func (s *system) on(m *mesh.Mesh, order int) (problem.Problem, problem.Transfer, error) {
	next, err := newSystem(s.discrete.Equations, s.constants, m, order, s.discrete.Form)
	if err != nil {
		return nil, nil, err
	}
	from, to := s.space, next.space
	return next, func(u []float64) []float64 { return to.Interpolate(from, u[:from.Nodes*next.shape.Fields]) }, nil
}

// Adapt implements [problem.Problem].
func (s *system) Adapt(goal problem.Goal) (problem.Adaptation, error) {
	old := s.space.Mesh
	errors := make([]float64, old.Elements())
	s.space.Indicate(errors, [][]float64{goal.U}, 1e-6, 1)
	if len(goal.Modes) > 0 {
		s.space.Indicate(errors, goal.Modes, 1e-3, 0)
	}
	a := problem.Adaptation{Error: slices.Max(errors), Elements: old.Elements()}
	if math.IsNaN(a.Error) || math.IsInf(a.Error, 0) {
		return a, &problem.NotFiniteError{What: "the solution overflows", Where: "the estimate of its error"}
	}

	target := mesh.Target{Errors: errors, Tolerance: goal.Tolerance, MaxElements: s.constants.MaxElements, Smallest: s.smallest()}
	if goal.Coarsen {
		// Merged elements have about 2^(k+2) times the error, and must stay well
		// below the tolerance.
		target.Merge = math.Ldexp(goal.Tolerance, -s.space.Ref.Order-4)
	}
	var m *mesh.Mesh
	if m, a.Cap = old.Meet(target); m != nil {
		var err error
		if a.Problem, a.Transfer, err = s.on(m, s.space.Ref.Order); err == nil {
			a.Elements = m.Elements()
		} else {
			a.Cap = "the cap is the memory, which a finer mesh does not fit in; raise TOL"
		}
	}
	a.Capped = a.Cap != ""
	return a, nil
}

// smallest tells the elements that no-slip walls keep from being refined: those of
// 2⁻¹² of the domain. At a jump in a wall's speed ω grows as 1/h, and would drown
// ψ in the tests for convergence.
func (s *system) smallest() func(e int) bool {
	if s.walls().Distance == nil {
		return nil
	}
	least := math.Pow(math.Ldexp(1.5*s.space.Length, -12), float64(s.space.Ref.Dim))
	return func(e int) bool { return s.space.VolumeOf(e) < least }
}
