// Package assembly discretizes equations on a space: it calls the user's
// functions at the points of each element, and adds up the results.
//
//	system.go     the discrete system       worker.go     calls of the user's functions
//	residual.go   F                         jacobian.go   its derivatives, point by point
//	operator.go   J as element matrices     observe.go    output columns
//	workspace.go  loops over the elements   fault.go      panics and NaNs of the user's
package assembly

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/noslip"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A System is a set of equations on one space. It never changes, and is safe for
// concurrent use.
type System struct {
	Equations eq.Equations
	Constants *constants.Set
	Space     *space.Space
	Fields    int
	Unknowns  int
	// Weights and Measures are those of [problem.Shape].
	Weights  []float64
	Measures []string

	corners    map[int][]noslip.Corner // by element
	workspaces workspacePool
}

// New returns the system of some equations on a space.
func New(equations eq.Equations, c *constants.Set, on *space.Space) *System {
	s := &System{Equations: equations, Constants: c, Space: on, Fields: len(c.Fields), Measures: slices.Clone(c.Measures)}
	s.Unknowns = on.Nodes * s.Fields
	s.Weights = s.weights()
	if equations.Exact != nil {
		s.Measures = append(s.Measures, "error")
	}
	if probe := s.clampProbe(); probe != nil {
		s.corners = noslip.FindCorners(on, s.Fields, probe)
	}
	return s
}

// FindWalls returns the sides that leave a field without a condition.
func (s *System) FindWalls() noslip.Walls {
	if probe := s.clampProbe(); probe != nil {
		return noslip.FindWalls(s.Space, s.Fields, probe)
	}
	return noslip.Walls{}
}

// clampProbe returns nil if there can be no clamped sides.
func (s *System) clampProbe() noslip.Probe {
	if s.Fields < 2 || s.Equations.BC == nil {
		return nil
	}
	return newWorker(s).probeClamp
}

func (s *System) weights() []float64 {
	weights := make([]float64, s.Unknowns)
	s.Space.EachNode(func(_, e, node int, frame *space.Frame) {
		if node < s.Space.Ref.Interior {
			for f := range s.Fields {
				weights[s.Unknown(e, node, f)] = frame.Weight / s.Space.Volume
			}
		}
	})
	return weights
}

// Unknown returns the global index of a field at an element's node.
func (s *System) Unknown(e, node, field int) int {
	return int(s.Space.Global(e)[node])*s.Fields + field
}

// Start implements [problem.Problem].
func (s *System) Start(at problem.State) error {
	clear(at.U)
	if s.Equations.Start == nil {
		return nil
	}
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	return work.sweep(at, func(w *worker, e int) {
		clear(w.point.U)
		clear(w.point.Old)
		for node := range s.Space.Size() {
			if s.Space.Owns(e, node) {
				w.place(e, node)
				w.call(startFunction, at.U[s.Unknown(e, node, 0):][:s.Fields])
			}
		}
	})
}

// bounds returns the lowest and the highest nodal value of each field.
func (s *System) bounds(u []float64) (lowest, highest []float64) {
	lowest, highest = make([]float64, s.Fields), make([]float64, s.Fields)
	for f := range s.Fields {
		low, high := math.Inf(1), math.Inf(-1)
		for i := f; i < s.Unknowns; i += s.Fields {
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
