package assembly

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/element"
)

// Residual implements [problem.Problem].
func (s *System) Residual(at problem.State, f []float64) error {
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	err := work.assemble(at, f, (*worker).residual)
	work.total(f[s.Unknowns:][:s.Constants.Conditions])
	return err
}

// residual writes an element's equations into w.result.
func (w *worker) residual(e int) {
	s := w.s
	r, n := s.Space.Ref, s.Space.Size()
	w.enter(e)
	for node := range n {
		if s.Space.Point(e, node) < 0 {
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
				w.result[f*n+node] -= mass * w.state.Rate[s.Unknown(e, node, f)]
			}
		}
		if s.Constants.Conditions > 0 {
			w.integrate(integralFunction, w.integrands[:s.Constants.Conditions])
		}
	}
	for i := range s.corners[e] {
		s.corners[e][i].Apply(w.result, w.values.nodal)
	}
}

// flux writes this element's side of the matching condition at a node.
func (w *worker) flux(e, node int) {
	r := w.s.Space.Ref
	c0, c1, c2 := w.s.Space.Flux(e, node)
	for f := range w.s.Fields {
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
