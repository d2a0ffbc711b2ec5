package pde

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// Observe implements [problem.Problem].
func (s *system) Observe(at problem.State, polish bool) (problem.Observation, error) {
	o := problem.Observation{Measures: make([]float64, len(s.shape.Measures))}
	o.Min, o.Max = s.bounds(at.U)
	if polish {
		s.space.Extremes(at.U, o.Min, o.Max)
	}
	if len(o.Measures) == 0 {
		return o, nil
	}
	crew := s.crews.take(s)
	defer s.crews.give(crew)
	if err := crew.sweep(at, (*worker).measure); err != nil {
		return o, err
	}
	integrals := len(s.constants.Measures)
	crew.total(o.Measures[:integrals])
	if s.equations.Exact != nil {
		for _, sums := range crew.sums {
			o.Measures[integrals] = max(o.Measures[integrals], sums[integrals])
		}
	}
	return o, nil
}

// measure adds an element's part of the integrals to the worker's sums, and
// keeps the largest error after them.
func (w *worker) measure(e int) {
	s := w.s
	r, integrals := s.space.Ref, len(s.constants.Measures)
	w.enter(e)
	if integrals > 0 {
		for node := range r.Interior {
			w.visit(e, node)
			w.integrate(measureFunction, w.integrands[:integrals])
		}
	}
	if s.equations.Exact == nil {
		return
	}
	for node := r.Interior; node < len(r.Nodes); node++ {
		if s.space.Owns(e, node) {
			w.place(e, node)
			w.differentiate(node, &w.values, w.point.U)
			w.call(exactFunction, w.out)
			for f, exact := range w.out {
				w.sums[integrals] = max(w.sums[integrals], math.Abs(w.point.U[f].Val-exact))
			}
		}
	}
}
