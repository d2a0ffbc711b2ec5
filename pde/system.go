package pde

import (
	"math"
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/dissect"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A system is a model on one mesh: a [problem.Problem].
type system struct {
	equations eq.Equations
	constants *constants.Set
	space     *space.Space
	fields    int
	shape     problem.Shape
	length    float64 // the domain's longest side
	shear     float64 // as found by [model.probeShear]
	corners   map[int][]corner

	realPlan    *dissect.Plan
	complexPlan func() *dissect.Plan
	fluxScales  func() []float64
	walls       func() walls
	places      func() []float64
	crews       crewPool
}

func newSystem(equations eq.Equations, c *constants.Set, m *mesh.Mesh, order int, shear float64) (*system, error) {
	s := &system{equations: equations, constants: c, space: space.New(m, order, shear), shear: shear, fields: len(c.Fields)}
	if s.space.Ref.Order == 1 && !s.space.Boxes() {
		return nil, problem.Inputf("NCOL = 1 does not converge on elements that are not rectangles; use NCOL = 3 or more")
	}
	s.realPlan = analyze(s.space, s.fields, 1)
	fits, err := room(s.space, s.fields, float64(s.realPlan.Bytes()))
	if err != nil {
		return nil, err
	}
	s.complexPlan = sync.OnceValue(func() *dissect.Plan { return analyze(s.space, s.fields, 2) })
	s.fluxScales = sync.OnceValue(s.findFluxScales)
	s.walls = sync.OnceValue(s.findWalls)
	s.places = sync.OnceValue(s.space.Places)

	lo, hi := m.Base.Bounds()
	for a := range lo {
		s.length = max(s.length, hi[a]-lo[a])
	}
	s.shape = problem.Shape{
		Unknowns: s.space.Nodes * s.fields, Fields: s.fields, Conditions: c.Conditions,
		Measures: slices.Clone(c.Measures), Room: fits,
	}
	s.shape.Weights = s.weights()
	if equations.Exact != nil {
		s.shape.Measures = append(s.shape.Measures, "error")
	}
	s.corners = s.findCorners()
	return s, nil
}

// Shape implements [problem.Problem].
func (s *system) Shape() problem.Shape { return s.shape }

func (s *system) weights() []float64 {
	weights := make([]float64, s.shape.Unknowns)
	s.space.EachNode(func(_, e, node int, frame *space.Frame) {
		if node < s.space.Ref.Interior {
			for f := range s.fields {
				weights[s.unknown(e, node, f)] = frame.Weight / s.space.Volume
			}
		}
	})
	return weights
}

// unknown returns the global index of a field at an element's node.
func (s *system) unknown(e, node, field int) int {
	return int(s.space.Global(e)[node])*s.fields + field
}

// Start implements [problem.Problem].
func (s *system) Start(at problem.State) error {
	clear(at.U)
	if s.equations.Start == nil {
		return nil
	}
	crew := s.crews.take(s)
	defer s.crews.give(crew)
	return crew.sweep(at, func(w *worker, e int) {
		clear(w.point.U)
		clear(w.point.Old)
		for node := range s.space.Size() {
			if s.space.Owns(e, node) {
				w.place(e, node)
				w.call(startFunction, at.U[s.unknown(e, node, 0):][:s.fields])
			}
		}
	})
}

// bounds returns the lowest and the highest nodal value of each field.
func (s *system) bounds(u []float64) (lowest, highest []float64) {
	lowest, highest = make([]float64, s.fields), make([]float64, s.fields)
	for f := range s.fields {
		low, high := math.Inf(1), math.Inf(-1)
		for i := f; i < s.shape.Unknowns; i += s.fields {
			if u[i] < low {
				low = u[i]
			}
			if u[i] > high {
				high = u[i]
			}
		}
		lowest[f], highest[f] = low+0, high+0 // adding 0 turns −0 into 0
	}
	return lowest, highest
}
