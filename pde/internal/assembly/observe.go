package assembly

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// A probe is the place of a [constants.Probe] in the mesh.
type probe struct {
	element int
	local   [3]float64
}

func (s *System) locateProbes() error {
	dim := s.Space.Ref.Dim
	for _, p := range s.Constants.Probes {
		if len(p.At) != dim {
			return problem.Inputf("the probe %q is at %v, but the domain has %d coordinate(s); give as many under probes", p.Name, p.At, dim)
		}
		var x [3]float64
		copy(x[:], p.At)
		e, local, ok := s.Space.Mesh.Locate(x)
		if !ok {
			lo, hi := s.Space.Mesh.Base.Bounds()
			return problem.Inputf("the probe %q is at %s, outside the domain, which reaches from %.6g to %.6g; under probes, give a place inside it or on its boundary", p.Name, s.Space.Describe(x), lo[:dim], hi[:dim])
		}
		s.probes = append(s.probes, probe{e, local})
	}
	return nil
}

// Observe returns the output columns, as [problem.Problem] describes.
func (s *System) Observe(at problem.State, polish bool) (problem.Observation, error) {
	o := problem.Observation{Measures: make([]float64, len(s.Measures))}
	o.Min, o.Max = s.Bounds(at.U)
	if polish {
		s.Space.Extremes(at.U, o.Min, o.Max)
	}
	integrals := len(s.Constants.Measures)
	if s.probes != nil {
		sampler, values := s.Space.NewSampler(at.U[:s.Unknowns]), make([]float64, s.Fields)
		for i, p := range s.probes {
			sampler.At(p.element, p.local, values)
			o.Measures[integrals+i] = values[s.Constants.Probes[i].Field]
		}
	}
	if integrals == 0 && s.Equations.Exact == nil {
		return o, nil
	}
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	if err := work.sweep(at, (*worker).measure); err != nil {
		return o, err
	}
	work.total(o.Measures[:integrals])
	if last := len(o.Measures) - 1; s.Equations.Exact != nil {
		for _, sums := range work.sums {
			o.Measures[last] = max(o.Measures[last], sums[integrals])
		}
	}
	return o, nil
}

// measure adds an element's part of the integrals to the worker's sums, and
// keeps the largest error after them.
func (w *worker) measure() {
	s, measures := w.s, len(w.s.Constants.Measures) > 0
	inside, onBoundary := measures && s.Equations.Measure != nil, measures && s.Equations.BoundaryMeasure != nil && len(w.boundary) > 0
	if !inside && !onBoundary && s.Equations.Exact == nil {
		return
	}
	w.enter()
	for node := 0; node < s.Space.Ref.Interior && inside; node++ {
		w.visit(node)
		w.integrate(w.sums, w.outputs(hook.Measure))
	}
	if onBoundary {
		w.findWeakRows()
		for _, node := range w.boundary {
			w.visitSide(node)
			w.integrate(w.sums, w.outputs(hook.BoundaryMeasure))
		}
	}
	if s.Equations.Exact != nil {
		w.compare(&w.sums[len(s.Constants.Measures)])
	}
}

// compare raises the error to the largest difference from Exact: at the matching
// points or, for a broken field, at the collocation points.
func (w *worker) compare(largest *float64) {
	s, r := w.s, w.s.Space.Ref
	first := r.Interior
	if slices.Contains(s.Constants.Orders, 0) {
		first = 0
	}
	for node := first; node < len(r.Nodes); node++ {
		if !s.Space.Owns(w.e, node) {
			continue
		}
		w.visit(node)
		for f, exact := range w.outputs(hook.Exact) {
			if s.Space.Broken(f) == (node < r.Interior) {
				*largest = max(*largest, math.Abs(w.point.U[f].Val-exact))
			}
		}
	}
}
