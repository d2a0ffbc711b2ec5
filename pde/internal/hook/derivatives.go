package hook

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/difference"
	"github.com/pdeauto/pdeauto/pde/twin"
)

// confirmed is the relative error of a first derivative by differences at its
// worst. Where the tape is in doubt but agrees so well, it is the more exact.
const confirmed = 1e-8

// Derivatives differentiates one function by a list of inputs, at its caller's
// point. No method changes the point, or allocates once it has run a few times.
type Derivatives struct {
	// Values holds the outputs, after any method that takes the point.
	Values []float64

	caller *Caller
	fn     Function
	inputs []*float64

	recorder *twin.Recorder // nil if there is no twin
	recorded bool           // whether its tape describes the last point
	scheme   *difference.Scheme

	slopes      []float64 // by input and output
	moved       []bool    // likewise: what differences have shown to be read
	differenced bool      // whether moved has any entry set
	estimates   []float64 // one for each output
	line        *line     // made when first needed
}

// Derivatives prepares to differentiate a function with so many outputs.
func (c *Caller) Derivatives(fn Function, outputs int, inputs []Input) *Derivatives {
	d := &Derivatives{
		Values: padded[float64](outputs), caller: c, fn: fn,
		slopes: padded[float64](outputs * len(inputs)), moved: padded[bool](outputs * len(inputs)),
		estimates: padded[float64](outputs),
	}
	var varied []difference.Input
	for _, in := range inputs {
		d.inputs = append(d.inputs, in.of(&c.Point))
		// The units of a derivative compound those of a field and of length.
		varied = append(varied, difference.Input{At: in.of(&c.Point), Vast: in.Slot != Val || in.Source == NormalFlux})
	}
	d.scheme = difference.New(func(out []float64) { c.probe(fn, out) }, varied, d.Values)
	if f := c.twin(fn); f.Exact() {
		d.recorder = twin.NewRecorder(f, &c.Point, d.inputs, outputs)
	}
	return d
}

// Exact reports whether the function has a twin.
func (d *Derivatives) Exact() bool { return d.recorder != nil }

// take calls the function and its twin, and reports whether the values are finite.
func (d *Derivatives) take() bool {
	d.caller.Call(d.fn, d.Values)
	finite := Finite(d.Values)
	d.recorded = finite && d.recorder != nil && d.recorder.Record(d.Values)
	return finite
}

// Evaluate finds the values and the first derivatives at the point, and reports
// whether they are all finite.
func (d *Derivatives) Evaluate() bool {
	if !d.take() {
		return false
	}
	if d.differenced {
		clear(d.moved)
		d.differenced = false
	}
	var doubts []bool
	if d.recorded {
		d.recorder.Gradient(d.slopes)
		if doubts = d.recorder.Doubts(1); doubts == nil && Finite(d.slopes) {
			return true
		}
	}
	d.differenced = true
	for i := range d.inputs {
		slopes := d.Slopes(i)
		if d.recorded && Finite(slopes) && (doubts == nil || !doubts[i] || d.scheme.Confirms(i, slopes)) {
			continue
		}
		d.scheme.Partial(i, d.estimates)
		for o, estimate := range d.estimates {
			slopes[o] = d.choose(slopes[o], estimate, 0)
			d.moved[i*len(slopes)+o] = d.scheme.Moved(o)
		}
	}
	return Finite(d.slopes)
}

// choose returns a derivative from the tape if an estimate by differences confirms
// it, and the estimate otherwise.
func (d *Derivatives) choose(taped, estimate, uncertainty float64) float64 {
	if d.recorded && math.Abs(taped-estimate) <= uncertainty+confirmed*math.Abs(estimate) {
		return taped
	}
	return estimate
}

// Slopes returns the derivatives of the outputs by one input, after Evaluate.
func (d *Derivatives) Slopes(input int) []float64 {
	n := len(d.Values)
	return d.slopes[input*n:][:n]
}

// Reads reports whether an output depends on an input near the point of the
// last Evaluate. With a twin that is so even where a factor happens to be zero.
func (d *Derivatives) Reads(output, input int) bool {
	return d.moved[input*len(d.Values)+output] || d.recorded && d.recorder.Reads(output)[input]
}

// Directional writes the mixed derivative of each output at the point along one
// to three directions, each with one entry for each input. Its only error is
// [problem.ErrNotSmooth]; if the values are not finite, out is not.
func (d *Derivatives) Directional(out []float64, directions ...[]float64) error {
	out = out[:len(d.Values)]
	if !d.take() {
		copy(out, d.Values)
		return nil
	}
	if d.recorded {
		d.recorder.Directional(out, directions)
		if Finite(out) && d.recorder.Doubts(len(directions)) == nil {
			return nil
		}
	}
	if !d.scheme.Mixed(d.estimates, directions...) {
		return problem.ErrNotSmooth
	}
	for o, estimate := range d.estimates {
		out[o] = d.choose(out[o], estimate, d.scheme.Uncertainty(o))
	}
	return nil
}
