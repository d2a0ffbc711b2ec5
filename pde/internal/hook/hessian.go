package hook

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/difference"
)

// Hessian writes the Hessian-vector product of Σ weights[o]·output[o] with a
// direction at the point: one entry for each input. Its only error is
// [problem.ErrNotSmooth]. The caller checks that Values are finite.
func (d *Derivatives) Hessian(out, weights, direction []float64) error {
	out = out[:len(d.inputs)]
	if !d.take() {
		clear(out)
		return nil
	}
	if d.recorded {
		d.recorder.Hessian(out, weights, direction)
		if Finite(out) && d.recorder.Doubts(2) == nil {
			return nil
		}
	}
	if !d.scheme.Mixed(d.estimates, direction, direction) {
		return problem.ErrNotSmooth
	}
	if d.line == nil {
		d.line = newLine(d)
	}
	d.line.differentiate(weights, direction)
	for i, estimate := range d.line.slopes {
		out[i] = d.choose(out[i], estimate, d.line.errors[i])
	}
	if !Finite(out) {
		return problem.ErrNotSmooth
	}
	return nil
}

// firstStep is where the search along a line starts, as a part of its direction.
const firstStep = math.Ln2 / 64

// A line takes differences of a weighted gradient along a direction. Each entry
// of the gradient finds its own step, so the inputs' units do not matter.
type line struct {
	of                 *Derivatives
	weights, direction []float64
	t                  float64 // the place on the line
	scheme             *difference.Scheme

	// These have an entry for each input.
	origin, gradient, slopes, errors []float64
	steady                           []bool // whether the gradient's entry is constant
}

func newLine(d *Derivatives) *line {
	vector := func() []float64 { return padded[float64](len(d.inputs)) }
	l := &line{of: d, origin: vector(), gradient: vector(), slopes: vector(), errors: vector(), steady: padded[bool](len(d.inputs))}
	l.scheme = difference.New(l.evaluate, []difference.Input{{At: &l.t}}, l.gradient)
	return l
}

// evaluate writes the gradient at t, with 0 for the steady inputs.
func (l *line) evaluate(gradient []float64) {
	d := l.of
	for i, at := range d.inputs {
		*at = l.origin[i] + l.t*l.direction[i]
	}
	d.caller.probe(d.fn, d.Values)
	for i := range gradient {
		if gradient[i] = 0; !l.steady[i] {
			d.scheme.Partial(i, d.estimates)
			for o, weight := range l.weights {
				gradient[i] += weight * d.estimates[o]
			}
		}
	}
}

// differentiate fills in slopes and errors, and leaves the point as it was.
func (l *line) differentiate(weights, direction []float64) {
	const same = 1e-12 // the accuracy of a linear input's slope
	l.weights, l.direction = weights, direction
	for i, at := range l.of.inputs {
		l.origin[i], l.steady[i] = *at, false
	}
	// Most inputs enter linearly or not at all, as three places show.
	for k, gradient := range [...][]float64{l.slopes, l.errors, l.gradient} {
		l.t = [...]float64{math.Ln2, -firstStep, 0}[k]
		l.evaluate(gradient)
	}
	for i, g := range l.gradient {
		if l.steady[i] = math.Abs(l.slopes[i]-g)+math.Abs(l.errors[i]-g) <= same*math.Abs(g); l.steady[i] {
			l.gradient[i] = 0
		}
	}
	l.scheme.From(0, firstStep, l.slopes, l.errors)
	for i, at := range l.of.inputs {
		*at = l.origin[i]
	}
	l.of.caller.Call(l.of.fn, l.of.Values)
}
