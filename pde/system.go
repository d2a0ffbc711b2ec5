package pde

import (
	"sync"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/assembly"
	"github.com/pdeauto/pdeauto/pde/internal/capacity"
	"github.com/pdeauto/pdeauto/pde/internal/diagnose"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/noslip"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A system is a model on one mesh: a [problem.Problem].
type system struct {
	constants *constants.Set
	space     *space.Space
	discrete  *assembly.System
	shape     problem.Shape
	size      capacity.System

	pattern *linear.Pattern
	walls   func() noslip.Walls
	places  func() []float64
}

func newSystem(equations eq.Equations, c *constants.Set, m *mesh.Mesh, order int, form assembly.Form) (*system, error) {
	on, fields := space.New(m, order, form.Shear).WithOrders(c.Orders), len(c.Fields)
	if on.Ref.Order == 1 && !on.Boxes() {
		return nil, problem.Inputf("NCOL = 1 does not converge on elements that are not rectangles; use NCOL = 3 or more")
	}
	s := &system{constants: c, space: on, pattern: on.Pattern(fields)}
	s.size = capacity.Of(on, fields)
	s.size.Working += form.Bytes(on)
	planned := float64(s.pattern.Bytes(0))
	room, err := s.size.Room(planned)
	if err != nil {
		return nil, err
	}
	if s.discrete, err = assembly.New(equations, c, on, form); err != nil {
		return nil, err
	}
	s.walls = sync.OnceValue(s.discrete.FindWalls)
	s.places = sync.OnceValue(on.Places)
	s.shape = problem.Shape{
		Unknowns: s.discrete.Unknowns, Fields: fields, Conditions: c.Conditions,
		Weights: s.discrete.Weights, Measures: s.discrete.Measures, Room: room, RoomBytes: s.size.Unit(planned),
	}
	return s, nil
}

// Shape implements [problem.Problem].
func (s *system) Shape() problem.Shape { return s.shape }

// Start implements [problem.Problem].
func (s *system) Start(at problem.State) error { return s.discrete.Start(at) }

// Residual implements [problem.Problem].
func (s *system) Residual(at problem.State, f []float64) error { return s.discrete.Residual(at, f) }

// Observe implements [problem.Problem].
func (s *system) Observe(at problem.State, polish bool) (problem.Observation, error) {
	return s.discrete.Observe(at, polish)
}

// Derivative implements [problem.Differentiator].
func (s *system) Derivative(at problem.State, dst []float64, directions ...problem.Direction) error {
	return s.discrete.Derivative(at, dst, directions...)
}

// HessianProduct implements [problem.Differentiator].
func (s *system) HessianProduct(at problem.State, w []float64, v problem.Direction, free []int, dst []float64) error {
	return s.discrete.HessianProduct(at, w, v, free, dst)
}

// Translations implements [problem.Translator].
func (s *system) Translations(u []float64) (derivatives [][]float64) {
	for _, axis := range s.constants.Domain.Periodic {
		derivatives = append(derivatives, s.space.Derivative(u[:s.shape.Unknowns], int(axis[0]-'x')))
	}
	return derivatives
}

// Diagnose implements [problem.Problem].
func (s *system) Diagnose(at problem.State) string {
	j := s.newJacobian()
	if err := j.Update(at, s.constants.Free); err != nil {
		return err.Error()
	}
	return diagnose.Singular(s.discrete, at, j.operator, func() (problem.Factors, error) { return j.Factor(0, nil) })
}

// Advise implements [problem.Adviser].
func (s *system) Advise(at problem.State) []string { return diagnose.Advise(s.discrete, at) }
