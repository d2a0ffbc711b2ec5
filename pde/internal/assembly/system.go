// Package assembly discretizes equations on a space: it calls the user's
// functions at the points of each element, and adds up the results.
//
// Each node has one equation for each field, which depends on the field's form:
//
//	                   collocated      weak                     broken (order 0)
//	collocation point  f               f − ∫flux·∇v / weight    f
//	matching point     Σ weight·∂u/∂n  Σ ∫flux·∇v               u − its extension
//	boundary           g               g                        u − its extension
//
// Here v is the node's function, and the sums are over the elements that meet
// there. On the boundary ∫flux·∇v over the node's weight is the b.Flux that g reads.
//
//	system.go     the discrete system       form.go        the form of each field
//	conditions.go what BC imposes           clamp.go       its no-slip sides
//	gauge.go      the mean of a pressure    bordered.go    solves with that
//	workspace.go  loops over the elements   worker.go      one element and point
//	linear.go     the fixed linear parts    fault.go       panics and NaNs of the user's
//	residual.go   F                         observe.go     output columns
//	inputs.go     what functions read       jacobian.go    first derivatives
//	operator.go   J·v and Jᵀ·w              matrix.go      element matrices
//	frozen.go     J as one table            higher.go      further derivatives, with hessian.go
//	rough.go      jumps within elements     polynomials.go the fields on an element
package assembly

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/noslip"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A System is a set of equations on one space. It never changes, and is safe for
// concurrent use.
type System struct {
	Equations eq.Equations
	Constants *constants.Set
	Space     *space.Space
	Form      Form
	Fields    int
	Unknowns  int
	// Weights and Measures are those of [problem.Shape].
	Weights  []float64
	Measures []string

	weak        *space.Weak // nil if no field has a flux
	weakFields  []int
	projections [][]float64 // by element, if weak and broken fields meet: see [space.Weak.Projection]
	conditions  conditions
	corners     map[int][]noslip.Corner // by element
	probes      []probe
	workspaces  workspacePool
}

// New returns the system of some equations on a space.
func New(equations eq.Equations, c *constants.Set, on *space.Space, form Form) (*System, error) {
	s := &System{Equations: equations, Constants: c, Space: on, Form: form, Fields: len(c.Fields), Measures: slices.Clone(c.Measures)}
	s.Unknowns = on.Nodes * s.Fields
	s.Weights = s.weights()
	for _, p := range c.Probes {
		s.Measures = append(s.Measures, p.Name)
	}
	if equations.Exact != nil {
		s.Measures = append(s.Measures, "error")
	}
	s.prepareWeakForm()
	if err := s.locateProbes(); err != nil {
		return nil, err
	}
	if err := s.findConditions(); err != nil {
		return nil, err
	}
	if probe := s.clampProbe(); probe != nil {
		s.corners = noslip.FindCorners(on, s.Fields, probe, s.vorticityRatio)
	}
	return s, nil
}

func (s *System) prepareWeakForm() {
	for f, weak := range s.Form.Weak {
		if weak {
			s.weakFields = append(s.weakFields, f)
		}
	}
	if s.weakFields == nil {
		return
	}
	s.weak = s.Space.NewWeak()
	if slices.Contains(s.Constants.Orders, 0) && !s.Space.Boxes() {
		s.projections = make([][]float64, s.Space.Elements())
		parallel.Chunks(len(s.projections), 1, func(_, e, _ int) { s.projections[e] = s.weak.Projection(e) })
	}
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

// Start writes the initial guess into at.U.
func (s *System) Start(at problem.State) error {
	clear(at.U)
	if s.Equations.Start == nil {
		return nil
	}
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	return work.sweep(at, func(w *worker) {
		clear(w.point.U)
		clear(w.point.Old)
		defer w.resetFields()
		for node := range s.Space.Size() {
			if s.Space.Owns(w.e, node) {
				w.place(node)
				w.call(hook.Start, at.U[s.Unknown(w.e, node, 0):][:s.Fields])
			}
		}
	})
}

// Bounds returns the lowest and the highest nodal value of each field.
func (s *System) Bounds(u []float64) (lowest, highest []float64) {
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
