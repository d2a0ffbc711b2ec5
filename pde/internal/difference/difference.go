// Package difference differentiates a function that can only be called.
//
// There is one scheme, for the orders 1 to 3. The forward and the backward
// difference quotient are taken at three steps. Their mean is extrapolated to
// the step 0 by Richardson's method, and their disagreement shows a kink
// (estimate.go). The step moves along a geometric sequence until the error
// estimate is least (search.go), and checks rule out that rounding has lost a
// term (first.go). Several directions are balanced against each other (mixed.go).
// So no scale of the inputs is assumed. Nothing is carried from one point to the
// next.
package difference

import (
	"math"
	"slices"
)

// MaxOrder is the highest order of a derivative.
const MaxOrder = 3

// A Scheme differentiates one function. It is not safe for concurrent use.
type Scheme struct {
	f      func(out []float64)
	inputs []Input
	values []float64 // of f at the point

	order int
	moves []move
	steps []step    // those taken along the present directions
	table []sample  // by step and output
	out   []float64 // of the last call

	sum       []float64  // a direction
	scale     float64    // the multiple of sum over which the function is smooth, once known
	errors    []float64  // one for each output
	estimates []estimate // one for each output
}

// An Input is a number that the function reads.
type Input struct {
	At *float64
	// Vast allows steps of any length on a mere suspicion. Others are spared
	// them, since a loop in the function may never end at such an argument.
	Vast bool
}

// A move is an input that the present directions change.
type move struct {
	at    *float64
	vast  bool
	reach float64 // the largest change allowed
	from  float64
	along [MaxOrder]float64
}

// A step is one as it was asked for, and as the inputs rounded it.
type step struct{ asked, taken float64 }

// A sample is the numerator of a difference quotient.
type sample struct {
	difference float64
	size       float64 // the largest change of the output that went into it
}

// New returns the scheme for f, which reads the inputs and writes its outputs.
// It gives NaN where it is not defined. The caller keeps the outputs at the
// present inputs in values.
func New(f func(out []float64), inputs []Input, values []float64) *Scheme {
	return &Scheme{
		f: f, inputs: inputs, values: values, out: make([]float64, len(values)),
		sum: make([]float64, len(inputs)), errors: make([]float64, len(values)), estimates: make([]estimate, len(values)),
	}
}

// Partial writes the derivative of each output by one input. At a kink that is
// the mean of the two sides, and where the slope is infinite it is a secant's.
// It is NaN only if the function is not finite on either side.
func (s *Scheme) Partial(input int, slopes []float64) {
	s.aimAt(input)
	short, long := s.extent()
	for o := range slopes {
		slopes[o] = s.first(o, short, long).value
	}
}

// From writes the derivative of each output by one input whose scale is roughly
// known, and its error. The search starts at the step h.
func (s *Scheme) From(input int, h float64, slopes, errors []float64) {
	s.aimAt(input)
	for o := range slopes {
		e := s.search(o, h)
		slopes[o], errors[o] = e.value, noiseMargin*e.error
	}
}

// Confirms reports whether one estimate, at an ordinary step, bears out the
// derivatives by an input. That is far cheaper than [Scheme.Partial].
func (s *Scheme) Confirms(input int, slopes []float64) bool {
	s.aimAt(input)
	h := start * max(math.Abs(s.moves[0].from), 1)
	for o, slope := range slopes {
		e := s.estimate(o, h)
		if !(e.credible() || e.size == 0) || !(math.Abs(e.value-slope) <= noiseMargin*e.error) {
			return false
		}
	}
	return true
}

func (s *Scheme) aimAt(input int) {
	in := s.inputs[input]
	s.moves = append(s.moves[:0], move{in.At, in.Vast, math.Inf(1), *in.At, [MaxOrder]float64{1}})
	s.begin(1)
}

// Moved reports whether an output changed in the last call of [Scheme.Partial].
func (s *Scheme) Moved(output int) bool {
	for i := output; i < len(s.table); i += len(s.values) {
		if math.Abs(s.table[i].difference) > 0 {
			return true
		}
	}
	return false
}

func (s *Scheme) begin(order int) { s.order, s.steps, s.table = order, s.steps[:0], s.table[:0] }

// sample returns the forward differences of the outputs at the step h, which
// may be negative, and the step as it was rounded.
func (s *Scheme) sample(h float64) (samples []sample, taken float64) {
	n := len(s.values)
	for i, step := range s.steps {
		if step.asked == h {
			return s.table[i*n:][:n], step.taken
		}
	}
	taken = h
	if m := &s.moves[0]; s.order == 1 && len(s.moves) == 1 {
		taken = (m.from + h*m.along[0] - m.from) / m.along[0]
	}
	s.steps = append(s.steps, step{h, taken})
	for range n {
		s.table = append(s.table, sample{})
	}
	samples = s.table[len(s.table)-n:]
	// The corners of a parallelepiped, with alternating signs.
	for corner := 1; corner < 1<<s.order; corner++ {
		sign := s.call(corner, taken)
		for o, value := range s.values {
			change := s.out[o] - value
			samples[o].difference += sign * change
			samples[o].size = max(samples[o].size, math.Abs(change))
		}
	}
	return samples, taken
}

// call evaluates the function at h times the sum of the directions whose bits
// are set in corner. It returns -1 if an odd number of them is left out.
func (s *Scheme) call(corner int, h float64) (sign float64) {
	sign = 1
	for k := range s.order {
		if corner>>k&1 == 0 {
			sign = -sign
			continue
		}
		for i := range s.moves {
			*s.moves[i].at += h * s.moves[i].along[k]
		}
	}
	if slices.ContainsFunc(s.moves, func(m move) bool { return math.Abs(*m.at-m.from) > m.reach }) {
		for o := range s.out {
			s.out[o] = math.NaN()
		}
	} else {
		s.f(s.out)
	}
	for i := range s.moves {
		*s.moves[i].at = s.moves[i].from
	}
	return sign
}
