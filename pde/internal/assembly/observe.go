package assembly

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// Observe implements [problem.Problem].
func (s *System) Observe(at problem.State, polish bool) (problem.Observation, error) {
	o := problem.Observation{Measures: make([]float64, len(s.Measures))}
	o.Min, o.Max = s.bounds(at.U)
	if polish {
		s.Space.Extremes(at.U, o.Min, o.Max)
	}
	if len(o.Measures) == 0 {
		return o, nil
	}
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	if err := work.sweep(at, (*worker).measure); err != nil {
		return o, err
	}
	integrals := len(s.Constants.Measures)
	work.total(o.Measures[:integrals])
	if s.Equations.Exact != nil {
		for _, sums := range work.sums {
			o.Measures[integrals] = max(o.Measures[integrals], sums[integrals])
		}
	}
	return o, nil
}

// measure adds an element's part of the integrals to the worker's sums, and
// keeps the largest error after them.
func (w *worker) measure(e int) {
	s := w.s
	r, integrals := s.Space.Ref, len(s.Constants.Measures)
	w.enter(e)
	if integrals > 0 {
		for node := range r.Interior {
			w.visit(e, node)
			w.integrate(measureFunction, w.integrands[:integrals])
		}
	}
	if s.Equations.Exact == nil {
		return
	}
	for node := r.Interior; node < len(r.Nodes); node++ {
		if s.Space.Owns(e, node) {
			w.place(e, node)
			w.differentiate(node, &w.values, w.point.U)
			w.call(exactFunction, w.out)
			for f, exact := range w.out {
				w.sums[integrals] = max(w.sums[integrals], math.Abs(w.point.U[f].Val-exact))
			}
		}
	}
}
