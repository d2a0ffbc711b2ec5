package difference

import "math"

// The steps of one estimate, as multiples of h. They are in no rational
// proportion, so an oscillation cannot pass for a smooth function.
var offsets = [3]float64{1, 1.7320508075688772, math.E}

const epsilon = 0x1p-52

// An estimate is one output's derivative from the steps near h.
type estimate struct {
	h, value float64
	error    float64 // infinite if the function is not finite on either side
	rounding float64 // the part of the error that the output's last bits explain
	size     float64 // the largest difference quotient
	bend     float64 // the difference of the two sides
}

func (e estimate) converged() bool { return e.error <= tolerance*e.size }
func (e estimate) credible() bool  { return e.error <= credibility*e.size }
func (e estimate) noisy() bool     { return e.error <= noiseMargin*e.rounding }

// estimate extrapolates the difference quotients of an output. Their mean is a
// series in h², and so is their disagreement over h unless there is a kink. The
// error is the last correction of each, plus the rounding.
func (s *Scheme) estimate(output int, h float64) estimate {
	e := estimate{h: h}
	var forward, backward [3]float64
	unit := math.Inf(1)
	for i, offset := range offsets {
		var up, down float64
		forward[i], up = s.quotient(output, offset*h)
		backward[i], down = s.quotient(output, -offset*h)
		unit = least(least(unit, up), down)
	}
	if math.IsInf(unit, 1) {
		unit = epsilon * math.Abs(s.values[output])
	}
	e.rounding = unit / s.power(h)

	if !finite(forward) {
		forward, backward = backward, forward
	}
	switch {
	case !finite(forward):
		return estimate{h: h, value: math.NaN(), error: math.Inf(1)}
	case !finite(backward): // the edge of the function's domain
		e.value, e.error = extrapolate(forward, offsets[1], offsets[2])
		backward = forward
	default:
		var mean, jump [3]float64
		for i, offset := range offsets {
			mean[i], jump[i] = (forward[i]+backward[i])/2, (forward[i]-backward[i])/(2*offset)
		}
		t1, t2 := offsets[1]*offsets[1], offsets[2]*offsets[2]
		_, kink := extrapolate(jump, t1, t2)
		e.value, e.error = extrapolate(mean, t1, t2)
		e.error += kink
	}
	e.error += e.rounding
	e.bend = math.Abs(forward[0] - backward[0])
	e.size = max(math.Abs(forward[0]), math.Abs(backward[0]), math.Abs(forward[2]), math.Abs(backward[2]))
	return e
}

// quotient returns an output's difference quotient at one step, and the
// rounding unit of its numerator, which is 0 if the output did not change.
func (s *Scheme) quotient(output int, h float64) (quotient, unit float64) {
	samples, taken := s.sample(h)
	at := samples[output]
	if at.size > 0 {
		unit = max(lastBit(at.difference), epsilon*(math.Abs(s.values[output])+at.size))
	}
	return at.difference / s.power(taken), unit
}

// power returns the denominator of a difference quotient.
func (s *Scheme) power(h float64) float64 {
	power := h
	for range s.order - 1 {
		power *= h
	}
	return power
}

// least returns the smaller of a and b, unless b is not positive.
func least(a, b float64) float64 {
	if b > 0 && b < a {
		return b
	}
	return a
}

func finite(v [3]float64) bool { return v[0]-v[0] == 0 && v[1]-v[1] == 0 && v[2]-v[2] == 0 }

// extrapolate applies Neville's rule to values at 1, t1 and t2. It returns the
// limit at 0, and the size of the last correction that went into it.
func extrapolate(v [3]float64, t1, t2 float64) (limit, correction float64) {
	near := v[0] + (v[0]-v[1])/(t1-1)
	far := v[1] + (v[1]-v[2])*t1/(t2-t1)
	correction = (near - far) / (t2 - 1)
	return near + correction, math.Abs(correction)
}

// lastBit returns the value of the last bit of x that is set. The difference of
// two nearby outputs is a multiple of their rounding unit, even where large
// terms have cancelled inside the function.
func lastBit(x float64) float64 {
	x = math.Abs(x)
	bits := math.Float64bits(x)
	if bits<<12 == 0 {
		return x
	}
	return x - math.Float64frombits(bits&(bits-1))
}
