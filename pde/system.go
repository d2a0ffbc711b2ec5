package pde

import (
	"slices"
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
	"github.com/pdeauto/pdeauto/pde/internal/scaling"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A system is a model on one mesh: a [problem.Problem].
type system struct {
	constants *constants.Set
	space     *space.Space
	discrete  *assembly.System
	shape     problem.Shape
	shear     float64 // as found by [model.probeShear]

	pattern      *linear.Pattern
	matchingRows func() []float64
	walls        func() noslip.Walls
	places       func() []float64
}

func newSystem(equations eq.Equations, c *constants.Set, m *mesh.Mesh, order int, shear float64) (*system, error) {
	on, fields := space.New(m, order, shear), len(c.Fields)
	if on.Ref.Order == 1 && !on.Boxes() {
		return nil, problem.Inputf("NCOL = 1 does not converge on elements that are not rectangles; use NCOL = 3 or more")
	}
	s := &system{constants: c, space: on, shear: shear, pattern: on.Pattern(fields)}
	room, err := capacity.Room(on, fields, float64(s.pattern.Bytes(0)))
	if err != nil {
		return nil, err
	}
	s.discrete = assembly.New(equations, c, on)
	s.matchingRows = sync.OnceValue(func() []float64 { return scaling.MatchingRows(on) })
	s.walls = sync.OnceValue(s.discrete.FindWalls)
	s.places = sync.OnceValue(on.Places)
	s.shape = problem.Shape{
		Unknowns: s.discrete.Unknowns, Fields: fields, Conditions: c.Conditions,
		Weights: s.discrete.Weights, Measures: s.discrete.Measures, Room: room,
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

// Diagnose implements [problem.Problem].
func (s *system) Diagnose(at problem.State) string { return diagnose.Singular(s.discrete, at) }

// Advise implements [problem.Adviser].
func (s *system) Advise(at problem.State) []string {
	return slices.Concat(s.space.Mesh.Base.Warnings, diagnose.Advise(s.discrete, at))
}
