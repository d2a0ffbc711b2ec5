package interval

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// A hessian accumulates the gradient of weights·G′v.
type hessian struct {
	w       *worker
	weights []float64
	v       direction
	free    []int
	sum     []float64 // by coefficient, and then by free parameter
}

// HessianProduct implements [problem.Differentiator].
func (s *System) HessianProduct(at problem.State, weights []float64, v problem.Direction, free []int, dst []float64) error {
	on := s.Space
	clear(dst[:on.unknowns+len(free)])
	return s.work(at, func(w *worker) {
		h := hessian{w, weights, w.prepare([]problem.Direction{v}, free)[0], free, dst}
		s.eachInside(func(at site) {
			h.addInside(at, h.outputWeights(at, nil), nil)
			if at.fn == hook.PDE && s.form.equations.Mass != nil {
				h.addInertia(site{hook.Mass, at.e, at.point})
			}
		})
		s.eachEnd(h.addEnd)
		on.toCoefficientsTransposed(dst)
	})
}

// outputWeights returns the weight of each output of a site. If rate is not nil,
// each row counts times −rate.
func (h *hessian) outputWeights(at site, rate []float64) []float64 {
	weights := make([]float64, len(h.w.outputs[at.fn]))
	for o := range weights {
		for _, t := range h.w.targetsOf(at, o) {
			if rate != nil {
				t.weight *= -rate[t.row]
			}
			weights[o] += t.weight * h.weights[t.row]
		}
	}
	return weights
}

// addInertia adds the part of −(M′v·du/dt + M·v.rate).
func (h *hessian) addInertia(at site) {
	var second, first []float64
	if rate := h.w.state.Rate; rate != nil {
		second = h.outputWeights(at, rate)
	}
	if h.v.rate != nil {
		first = h.outputWeights(at, h.v.rate)
	}
	h.addInside(at, second, first)
}

// addInside adds the gradient of second·φ′v + first·φ, for the function φ of a site
// within an element. Either list of weights may be nil.
func (h *hessian) addInside(at site, second, first []float64) {
	w, d := h.w, h.w.differentiator(at.fn)
	w.visit(at)
	clear(d.gradient)
	if second != nil {
		w.gather(d.directions[0], d, at, &h.v, nil)
		w.check(d, d.Hessian(d.gradient, second, d.directions[0]))
	}
	if first != nil {
		w.slopes(at.fn)
		for i := range d.gradient {
			d.gradient[i] += floats.Dot(first, d.Slopes(i))
		}
	}
	h.scatter(at, d)
}

// addEnd adds a site on the boundary, with the chain rule through b.Flux.
func (h *hessian) addEnd(at site) {
	w, d, weights := h.w, h.w.differentiator(at.fn), h.outputWeights(at, nil)
	w.gather(d.directions[0], d, at, &h.v, w.endFlux(at, []direction{h.v}))
	w.visitEnd(at)
	w.check(d, d.Hessian(d.gradient, weights, d.directions[0]))
	h.scatter(at, d)

	w.slopes(at.fn)
	second, first := make([]float64, len(w.outputs[hook.Flux])), make([]float64, len(w.outputs[hook.Flux]))
	for i, in := range d.inputs {
		if in.Source == hook.NormalFlux {
			second[3*in.Index], first[3*in.Index] = floats.Dot(weights, d.Slopes(i)), d.gradient[i]
		}
	}
	w.s.eachEndFlux(at, func(at site, weight float64) {
		h.addInside(at, floats.ScaleTo(slices.Clone(second), weight, second), floats.ScaleTo(slices.Clone(first), weight, first))
	})
}

// scatter adds d.gradient, but for its part by b.Flux, to the sum.
func (h *hessian) scatter(at site, d *differentiator) {
	on := h.w.s.Space
	for i, in := range d.inputs {
		if from, ok := h.w.s.source(at, in); ok {
			on.addDerivative(h.sum[from.e*on.size:], from.e, in.Index, &on.basis.jets[from.point], d.orders[i], d.gradient[i])
		} else if k := slices.Index(h.free, in.Index); in.Source == hook.Par && k >= 0 {
			h.sum[on.unknowns+k] += d.gradient[i]
		}
	}
}
