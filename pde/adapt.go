package pde

import (
	"bytes"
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
		return s.on(m.Halved(), order)
	}
	if m.Base.Dim == 3 {
		return s.on(m, order+2)
	}
	return s.on(m, order+max(2, order/2))
}

// Coarser implements [problem.Coarsener]. The coarse mesh has a sixty-fourth of
// the elements, and at least 64.
func (s *system) Coarser() (problem.Problem, problem.Transfer) {
	m := s.space.Mesh
	depth := m.Depth - 6/m.Base.Dim
	if m.Adapted() || depth < 0 || m.Elements() < 64*64 {
		return nil, nil
	}
	coarse, err := newSystem(s.discrete.Equations, s.constants, mesh.Uniform(m.Base, depth), s.space.Ref.Order, s.shear)
	if err != nil {
		return nil, nil
	}
	return coarse, func(u []float64) []float64 { return s.space.Interpolate(coarse.space, u[:coarse.shape.Unknowns]) }
}

// on returns the same equations on another discretization.
func (s *system) on(m *mesh.Mesh, order int) (problem.Problem, problem.Transfer, error) {
	next, err := newSystem(s.discrete.Equations, s.constants, m, order, s.shear)
	if err != nil {
		return nil, nil, err
	}
	from, to := s.space, next.space
	return next, func(u []float64) []float64 { return to.Interpolate(from, u[:from.Nodes*next.shape.Fields]) }, nil
}

// Adapt implements [problem.Problem]. Elements are marked by comparing their
// indicators with thresholds, never by rank, so a symmetric solution keeps a
// symmetric mesh.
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

	// Merged elements have about 2^(k+2) times the error, and must stay well
	// below the tolerance.
	low := 0.0
	if goal.Coarsen {
		low = math.Ldexp(goal.Tolerance, -s.space.Ref.Order-4)
	}
	frozen := s.smallest()
	// At the cap, only the worst elements are refined.
	var m *mesh.Mesh
	for high := goal.Tolerance; ; high *= 2 {
		m = old.Adapt(marks(errors, frozen, low, high))
		if m.Elements() <= max(s.constants.MaxElements, old.Elements()) || high > a.Error {
			break
		}
	}
	if bytes.Equal(m.Trees(), old.Trees()) {
		a.Capped = a.Error > goal.Tolerance
		return a, nil
	}
	// If the finer mesh does not fit in memory, that is a cap like the others.
	var err error
	a.Problem, a.Transfer, err = s.on(m, s.space.Ref.Order)
	if a.Capped = err != nil; !a.Capped {
		a.Elements = m.Elements()
	}
	return a, nil
}

// smallest tells for each element whether it cannot be refined. With no-slip
// walls the limit is 2⁻¹² of the domain: at a jump in a wall's speed ω grows as
// 1/h, and would drown ψ in the tests for convergence.
func (s *system) smallest() []bool {
	least := 0.0
	if s.walls().Distance != nil {
		least = math.Pow(math.Ldexp(1.5*s.space.Length, -12), float64(s.space.Ref.Dim))
	}
	frozen := make([]bool, s.space.Elements())
	for e := range frozen {
		frozen[e] = s.space.VolumeOf(e) < least || !s.space.Mesh.CanRefine(e)
	}
	return frozen
}

func marks(errors []float64, frozen []bool, low, high float64) []mesh.Mark {
	marks := make([]mesh.Mark, len(errors))
	for e, size := range errors {
		if size > high && !frozen[e] {
			marks[e] = mesh.Refine
		} else if size < low {
			marks[e] = mesh.Coarsen
		}
	}
	return marks
}
