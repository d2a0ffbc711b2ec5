package pde

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/adapt"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// Finer implements [problem.Problem]. It raises the order by half, and by at
// least 2: that gains more than a halving on smooth solutions, as much at a
// corner, and costs far less. Boxes, whose work grows as the ninth power of the
// order, gain 2. Triangles have one order, and are halved.
//
// Where the equations jump within an element the error is erratic in the order, and
// two orders may agree by chance. Such elements are also refined.
func (s *system) Finer() (problem.Problem, problem.Transfer, error) {
	m, order, dim := s.space.Mesh, s.space.Ref.Order, s.space.Ref.Dim
	switch {
	case m.Base.Triangles:
		m = m.Halved()
	case dim == 3:
		order += 2
	default:
		order += max(2, order/2)
	}
	if resolved := s.resolveJumps(m); resolved != m {
		if finer, transfer, err := s.on(resolved, order); err == nil {
			return finer, transfer, nil
		}
	}
	return s.on(m, order)
}

const (
	// jumpLevels is how often the elements at a jump are split. Each time halves the error.
	jumpLevels = 12
	// A jump along a line or a surface doubles the elements there each time. The mesh
	// may grow by the factor jumpGrowth, and by jumpElements more.
	jumpGrowth, jumpElements = 3, 64
)

// resolveJumps refines the elements of a mesh within which the equations jump.
func (s *system) resolveJumps(m *mesh.Mesh) *mesh.Mesh {
	most := jumpGrowth*m.Elements() + jumpElements/m.Base.Dim
	for range jumpLevels {
		marks := s.discrete.Rough(m)
		if marks == nil {
			break
		}
		for e := range marks {
			if !m.CanRefine(e) {
				marks[e] = mesh.Keep
			}
		}
		next := m.Adapt(marks)
		if next.Elements() > most {
			break
		}
		m = next
	}
	return m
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
	return adapt.Discretization{
		Problem: s, Mesh: s.space.Mesh, Degree: s.space.Ref.Order + 1, MaxElements: s.constants.MaxElements,
		Smallest: s.smallest(),
		Indicate: func(errors []float64, vectors [][]float64, share float64, floors []float64) {
			s.space.Indicate(errors, vectors, share, floors, s.discrete.Form.Pressures)
		},
		On: func(m *mesh.Mesh) (problem.Problem, problem.Transfer, error) { return s.on(m, s.space.Ref.Order) },
	}.Adapt(goal)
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
