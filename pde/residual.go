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
	w.s.space.Frame(e, node, &w.scratch).Flux(&w.jet)
	for f := range w.s.fields {
		w.result[f*w.s.space.Size()+node] = w.applyRow(&w.jet, f, node)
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
