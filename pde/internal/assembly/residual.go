package assembly

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// Residual writes F − M·Rate and then Q into f.
func (s *System) Residual(at problem.State, f []float64) error {
	if err := s.ungaugedResidual(at, f); err != nil {
		return err
	}
	s.gauge(f, at.U)
	return nil
}

func (s *System) ungaugedResidual(at problem.State, f []float64) error {
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	err := work.assemble(at, f, (*worker).residual)
	work.total(f[s.Unknowns:][:s.Constants.Conditions])
	return err
}

// residual writes an element's equations into w.result.
func (w *worker) residual() {
	s, n := w.s, w.s.Space.Size()
	w.enter()
	w.findWeakRows()
	w.addWeakRows(w.weakRows, w.result)
	for node := range s.Space.Ref.Interior {
		w.visit(node)
		w.addAt(node, w.outputs(hook.PDE), w.result)
		if w.state.Rate != nil {
			rates := w.state.Rate[s.Unknown(w.e, node, 0):]
			for f, mass := range w.masses() {
				w.result[f*n+node] -= mass * rates[f]
			}
		}
		if s.integrates(hook.Integral) {
			w.integrate(w.sums, w.outputs(hook.Integral))
		}
	}
	for _, node := range w.boundary {
		w.visitSide(node)
		g := w.outputs(hook.BC)
		w.checkConditions(node, g)
		w.addConditions(node, g, w.result)
		if s.integrates(hook.BoundaryIntegral) {
			w.integrate(w.sums, w.outputs(hook.BoundaryIntegral))
		}
	}
	w.finish(&w.values, w.result)
}

// integrates reports whether Integral, or BoundaryIntegral, has a part in the conditions.
func (s *System) integrates(fn hook.Function) bool {
	if fn == hook.Integral {
		return s.Constants.Conditions > 0 && s.Equations.Integral != nil
	}
	return s.Constants.Conditions > 0 && s.Equations.BoundaryIntegral != nil
}

// masses returns the diagonal of M at the point, until the next call.
func (w *worker) masses() []float64 { return w.s.dropGauged(w.outputs(hook.Mass)) }

// findWeakRows writes w.weakRows for the element that was entered.
func (w *worker) findWeakRows() {
	s := w.s
	if s.weak == nil {
		return
	}
	w.eachQuadraturePoint(func(q int) {
		flux := w.outputs(hook.Flux)
		for f, weak := range s.Form.Weak {
			if !weak && (flux[3*f] != 0 || flux[3*f+1] != 0 || flux[3*f+2] != 0) {
				panic(abort{problem.Inputf("Flux gives flux[%d] at %s, but left it at zero where it was first tried; give %q a flux on the whole domain, or none", f, w.where(), s.Constants.Fields[f])})
			}
		}
		s.putFlux(w.fluxes, q, flux)
	})
	w.integrateFluxes(w.fluxes, w.weakRows)
}
