package hook

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/difference"
)

// Derivatives differentiates one function by a list of inputs, at its caller's
// point. No method changes the point, or allocates once it has run a few times.
type Derivatives struct {
	// Values holds the outputs, after any method that takes the point.
	Values []float64

	caller *Caller
	fn     Function
	inputs []*float64
	slopes []float64 // by input and output
	reads  []bool    // likewise
	scheme *difference.Scheme
	unit   []float64 // a direction
	second []float64 // one for each output
}

// Derivatives prepares to differentiate a function with so many outputs.
func (c *Caller) Derivatives(fn Function, outputs int, inputs []Input) *Derivatives {
	d := &Derivatives{
		Values: padded[float64](outputs), caller: c, fn: fn,
		slopes: padded[float64](outputs * len(inputs)), reads: padded[bool](outputs * len(inputs)),
		unit: padded[float64](len(inputs)), second: padded[float64](outputs),
	}
	for _, in := range inputs {
		d.inputs = append(d.inputs, in.of(&c.Point))
	}
	d.scheme = difference.New(func(out []float64) { c.probe(fn, out) }, d.inputs, d.Values)
	return d
}

// Evaluate finds the values and the first derivatives at the point, and reports
// whether they are all finite.
func (d *Derivatives) Evaluate() bool {
	if d.caller.Call(d.fn, d.Values); !Finite(d.Values) {
		return false
	}
	for i := range d.inputs {
		d.scheme.Partial(i, d.Slopes(i))
		for o := range d.Values {
			d.reads[i*len(d.Values)+o] = d.scheme.Moved(o)
		}
	}
	return Finite(d.slopes)
}

// Slopes returns the derivatives of the outputs by one input, after Evaluate.
func (d *Derivatives) Slopes(input int) []float64 {
	n := len(d.Values)
	return d.slopes[input*n:][:n]
}

// Reads reports whether an output depends on an input near the point of the
// last Evaluate. With a twin that is so even where a factor happens to be zero.
func (d *Derivatives) Reads(output, input int) bool { return d.reads[input*len(d.Values)+output] }

// Directional writes the mixed derivative of each output at the point along one
// to three directions, each with one entry for each input. Its only error is
// [problem.ErrNotSmooth]; if the values are not finite, out is not.
func (d *Derivatives) Directional(out []float64, directions ...[]float64) error {
	if d.caller.Call(d.fn, d.Values); !Finite(d.Values) {
		copy(out, d.Values)
		return nil
	}
	if !d.scheme.Mixed(out, directions...) {
		return problem.ErrNotSmooth
	}
	return nil
}

// Hessian writes the Hessian-vector product of Σ weights[o]·output[o] with a
// direction at the point: one entry for each input. Its only error is
// [problem.ErrNotSmooth]. The caller checks that Values are finite.
func (d *Derivatives) Hessian(out, weights, direction []float64) error {
	clear(out)
	if d.caller.Call(d.fn, d.Values); !Finite(d.Values) {
		return nil
	}
	for i := range d.inputs {
		d.unit[i] = 1
		smooth := d.scheme.Mixed(d.second, d.unit, direction)
		if d.unit[i] = 0; !smooth {
			return problem.ErrNotSmooth
		}
		for o, weight := range weights {
			out[i] += weight * d.second[o]
		}
	}
	return nil
}
