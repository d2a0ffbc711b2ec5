package assembly

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/dense"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// HessianProduct writes the gradient of y·G′v into dst, as [problem.Differentiator] describes.
func (s *System) HessianProduct(at problem.State, y []float64, v problem.Direction, free []int, dst []float64) error {
	h := hessian{weights: s.gaugeWeights(y), direction: v, parameters: movedParameters(free, v)}
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	err := work.assemble(at, dst, h.element)
	work.total(dst[s.Unknowns:][:len(free)])
	return err
}

type hessian struct {
	weights    []float64 // of the equations and the conditions
	direction  problem.Direction
	parameters []int
}

// A hessianPart is the state of a Hessian-vector product on one element.
type hessianPart struct {
	w          *worker
	parameters []int
	change     change
	// The weights of the second derivative of the weak rows, and of their first
	// derivative, which a condition that is not linear in b.Flux brings in.
	second, first []float64
}

func (h hessian) element(w *worker) {
	s, n := w.s, w.s.Space.Size()
	w.enter()
	w.load(h.direction.U, &w.spare.polynomials[0])
	p := hessianPart{w: w, parameters: h.parameters, change: change{fields: &w.spare.polynomials[0], parameters: h.direction.Par}}
	y := w.local(0)
	s.Space.Gather(w.e, h.weights, y)
	for i := range s.corners[w.e] {
		s.corners[w.e][i].ApplyTransposed(y, w.local(2)) // what is linear has no Hessian
	}
	if s.weak != nil {
		p.second, p.first = w.local(2), w.local(3)
		w.addWeakRows(y, p.second)
		if len(w.boundary) > 0 {
			p.change.weakRows = derivative{[]problem.Direction{h.direction}, h.parameters}.weakRows(w, &changes{1: p.change}, 1)
			w.findWeakRows()
		}
	}

	integrals := func(fn hook.Function, node int) {
		if s.integrates(fn) {
			weights := w.out[:s.Constants.Conditions]
			p.add(fn, node, floats.ScaleTo(weights, w.frame.Weight, h.weights[s.Unknowns:][:len(weights)]))
		}
	}
	for node := range s.Space.Ref.Interior {
		w.visit(node)
		weights := w.out[:s.Fields]
		for f := range weights {
			weights[f] = y[f*n+node]
		}
		p.add(hook.PDE, node, weights)
		h.subtractMass(&p, node, y)
		integrals(hook.Integral, node)
	}
	for _, node := range w.boundary {
		w.visitSide(node)
		weights := w.out[:s.conditions.outputs]
		clear(weights)
		for f, entry := range w.entries(node) {
			if entry >= 0 {
				weights[entry] = y[f*n+node]
			}
		}
		p.add(hook.BC, node, weights)
		integrals(hook.BoundaryIntegral, node)
	}
	if s.weak != nil {
		p.addFlux()
	}
}

// add adds the product for a weighted sum of a function's outputs at a node.
func (p *hessianPart) add(fn hook.Function, node int, weights []float64) {
	w := p.w
	d := w.differential(fn, p.parameters)
	w.gather(d, p.change, node, d.vectors[0])
	w.check(d, d.of.Hessian(d.vectors[1], weights, d.vectors[0]))
	w.scatter(d, d.vectors[1], node, w.result, p.first, w.sums)
	if fn.OnBoundary() && w.s.weak != nil {
		w.gradient(fn, p.parameters)
		for i, f := range w.s.weakFields {
			p.second[f*len(w.weights)+node] += floats.Dot(weights, d.byFlux(i)) / w.weights[node]
		}
	}
}

// subtractMass subtracts the product for M·Rate at a collocation point.
func (h hessian) subtractMass(p *hessianPart, node int, y []float64) {
	w, s := p.w, p.w.s
	if s.Equations.Mass == nil {
		return
	}
	weigh := func(rate []float64) []float64 {
		for f := range s.Fields {
			w.out[f] = -y[f*s.Space.Size()+node] * rate[s.Unknown(w.e, node, f)]
		}
		return s.dropGauged(w.out[:s.Fields])
	}
	if w.state.Rate != nil {
		p.add(hook.Mass, node, weigh(w.state.Rate))
	}
	if h.direction.Rate != nil {
		d := w.gradient(hook.Mass, p.parameters)
		w.scatter(d, d.weigh(weigh(h.direction.Rate)), node, w.result, nil, w.sums)
	}
}

// addFlux adds the product for the weak rows.
func (p *hessianPart) addFlux() {
	w, s, weak := p.w, p.w.s, p.w.s.weak
	d := w.differential(hook.Flux, p.parameters)
	lists, firsts := zeros(&w.spare.buffers[0], len(w.fluxes)), zeros(&w.spare.buffers[1], len(w.fluxes))
	w.testFluxes(p.second, w.fluxes)
	w.testFluxes(p.first, firsts)
	curved := dense.Selected().Largest(p.first) != 0
	weights := func(tested []float64, q int) []float64 {
		clear(w.out)
		for _, f := range s.weakFields {
			for a := range s.Space.Ref.Dim {
				w.out[3*f+a] = tested[f*weak.List+(1+a)*weak.Points+q]
			}
		}
		return w.out[:3*s.Fields]
	}
	w.eachQuadraturePoint(func(q int) {
		gradient := d.vectors[1]
		w.gatherSamples(d, p.change, q, d.vectors[0])
		w.check(d, d.of.Hessian(gradient, weights(w.fluxes, q), d.vectors[0]))
		if curved {
			floats.Add(gradient, w.gradient(hook.Flux, p.parameters).weigh(weights(firsts, q)))
		}
		for f := range s.Fields {
			for slot := range d.slots(f) {
				lists[f*weak.List+slot*weak.Points+q] = gradient[d.firsts[f]+slot]
			}
		}
		floats.Add(w.sums[:len(p.parameters)], gradient[d.firstParameter:])
	})
	w.spread(lists, w.result)
}
