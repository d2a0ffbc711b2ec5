package interval

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

func (s *System) checkProbes() error {
	on := s.Space
	for _, p := range s.form.constants.Probes {
		if len(p.At) != 1 {
			return problem.Inputf("the probe %q is at %v, but an interval has one coordinate; give only x under probes", p.Name, p.At)
		}
		if _, _, ok := on.Mesh.Locate([3]float64{p.At[0]}); !ok {
			return problem.Inputf("the probe %q is at x = %.6g, outside the domain, which reaches from %.6g to %.6g; under probes, give a place inside it or on its boundary",
				p.Name, p.At[0], on.starts[0], on.starts[on.elements()])
		}
	}
	return nil
}

// Observe implements [problem.Problem].
func (s *System) Observe(at problem.State, polish bool) (o problem.Observation, err error) {
	on, c := s.Space, s.form.constants
	o.Min, o.Max = on.bounds(at.U)
	o.Measures = make([]float64, len(s.shape.Measures))
	if !polish && len(o.Measures) == 0 {
		return o, nil
	}
	err = s.work(at, func(w *worker) {
		p, values := &Sampler{on, w.now, newJet(len(on.basis.nodes))}, make([]float64, on.fields)
		if polish {
			p.widen(o.Min, o.Max)
		}
		if len(c.Measures) > 0 {
			w.integrate(o.Measures[:len(c.Measures)])
		}
		for i, probe := range c.Probes {
			p.AtPlace(probe.At[0], values)
			o.Measures[len(c.Measures)+i] = values[probe.Field]
		}
		if s.form.equations.Exact != nil {
			o.Measures[len(o.Measures)-1] = w.largestError()
		}
	})
	return o, err
}

// integrate adds up the measures.
func (w *worker) integrate(sums []float64) {
	on := w.s.Space
	for e, width := range on.widths {
		for point, weight := range on.basis.weights {
			floats.AddScaled(sums, weight*width, w.inside(site{hook.Measure, e, point}, nil))
		}
	}
	for side := 0; side < 2 && !on.periodic && w.s.form.equations.BoundaryMeasure != nil; side++ {
		floats.Add(sums, w.atEnd(w.s.endSite(hook.BoundaryMeasure, side), nil))
	}
}

// largestError compares with Exact at the mesh points or, for a field of order 0, at
// the collocation points.
func (w *worker) largestError() (largest float64) {
	on := w.s.Space
	compare := func(e, point int) {
		for f, exact := range w.inside(site{hook.Exact, e, point}, nil) {
			if (on.orders[f] == 0) == (point < on.basis.k) {
				largest = max(largest, math.Abs(w.point.U[f].Val-exact))
			}
		}
	}
	for e := range on.elements() {
		compare(e, on.basis.end(0))
		for point := 0; point < on.basis.k && slices.Contains(on.orders, 0); point++ {
			compare(e, point)
		}
	}
	compare(on.elements()-1, on.basis.end(1))
	return largest
}

// widen extends the bounds of each field to those of its polynomials.
func (p *Sampler) widen(lowest, highest []float64) {
	on := p.space
	for e := range on.elements() {
		for f, offsets := range on.offsets {
			// No Legendre polynomial exceeds 1 in size.
			a, spread := p.coefficients[e*on.size:], 0.0
			for _, place := range offsets[1:] {
				spread += math.Abs(a[place])
			}
			if mean := a[offsets[0]]; mean-spread < lowest[f] || mean+spread > highest[f] {
				p.eachExtremum(e, f, func(value float64) { lowest[f], highest[f] = min(lowest[f], value), max(highest[f], value) })
			}
		}
	}
}

// eachExtremum visits the values of a field where its slope changes sign in an
// element, and at the right end of one of order 0, which is no node.
func (p *Sampler) eachExtremum(e, f int, visit func(value float64)) {
	const halvings = 26 // the value is of second order in the error of the place
	on := p.space
	at := func(t float64, order int) float64 {
		p.at.set(t, order)
		return on.derivative(p.coefficients, e, f, &p.at, order)
	}
	steps := 4 * len(on.offsets[f])
	for i := range steps {
		lo, hi := float64(i)/float64(steps), float64(i+1)/float64(steps)
		rising := at(lo, 1) > 0
		if rising == (at(hi, 1) > 0) {
			continue
		}
		for range halvings {
			if middle := (lo + hi) / 2; (at(middle, 1) > 0) == rising {
				lo = middle
			} else {
				hi = middle
			}
		}
		visit(at(lo, 0))
	}
	if on.orders[f] == 0 {
		visit(at(1, 0))
	}
}
