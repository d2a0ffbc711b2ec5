package pde

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/element"
)

// Residual implements [problem.Problem].
func (s *system) Residual(at problem.State, f []float64) error {
	crew := s.crews.take(s)
	defer s.crews.give(crew)
	err := crew.assemble(at, f, (*worker).residual)
	crew.total(f[s.shape.Unknowns:][:s.shape.Conditions])
	return err
}

// residual writes an element's equations into w.result.
func (w *worker) residual(e int) {
	s := w.s
	r, n := s.space.Ref, s.space.Size()
	w.enter(e)
	for node := range n {
		if s.space.Point(e, node) < 0 {
			w.flux(e, node)
			continue
		}
		w.visit(e, node)
		fn := pdeFunction
		if node >= r.Interior {
			fn = bcFunction
		}
		w.call(fn, w.out)
		for f, value := range w.out {
			w.result[f*n+node] = value
		}
		if fn == bcFunction {
			continue
		}
		if w.state.Rate != nil {
			w.call(massFunction, w.out)
			for f, mass := range w.out {
				w.result[f*n+node] -= mass * w.state.Rate[s.unknown(e, node, f)]
			}
		}
		if s.shape.Conditions > 0 {
			w.integrate(integralFunction, w.integrands[:s.shape.Conditions])
		}
	}
	for i := range s.corners[e] {
		s.corners[e][i].apply(w.result, w.values.nodal)
	}
}

// flux writes this element's side of the matching condition at a node.
func (w *worker) flux(e, node int) {
	r := w.s.space.Ref
	c0, c1, c2 := w.s.space.Flux(e, node)
	for f := range w.s.fields {
		d := r.DerivativesOf(node, w.values.derivatives[f*r.Derivatives():])
		sum := c0 * d[0]
		if len(d) > 1 {
			sum += c1 * d[1]
		}
		if len(d) > 2 {
			sum += c2 * d[2]
		}
		w.result[f*len(r.Nodes)+node] = sum
	}
}

// addRow adds weight·Σ cᵢ·Dᵢ to a row of a matrix.
func addRow(stencils []element.Stencil, c *element.Jet, weight float64, row []float64) {
	for slot := range stencils {
		if c[slot] != 0 {
			stencils[slot].AddTo(row, weight*c[slot])
		}
	}
}
