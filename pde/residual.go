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
		s.corners[e][i].apply(w.result, w.values)
	}
}

// flux writes this element's side of the matching condition at a node.
func (w *worker) flux(e, node int) {
	r, n := w.s.space.Ref, w.s.space.Size()
	var c element.Jet
	w.s.space.Frame(e, node, &w.scratch).Flux(&c)
	for f := range w.s.fields {
		w.result[f*n+node] = applyRow(r.Stencils[node], &c, w.values[f*n:(f+1)*n], node)
	}
}

// applyRow returns Σ cᵢ·Dᵢv, where Dᵢ are the stencils of a node.
func applyRow(stencils []element.Stencil, c *element.Jet, values []float64, node int) float64 {
	sum := c[0] * values[node]
	for slot := 1; slot < len(stencils); slot++ {
		if c[slot] != 0 {
			sum += c[slot] * stencils[slot].Apply(values, values[node])
		}
	}
	return sum
}

// addRow adds weight·Σ cᵢ·Dᵢ to a row of a matrix.
func addRow(stencils []element.Stencil, c *element.Jet, weight float64, row []float64) {
	for slot := range stencils {
		if c[slot] != 0 {
			stencils[slot].AddTo(row, weight*c[slot])
		}
	}
}
