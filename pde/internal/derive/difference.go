package derive

import "math"

// The steps of one estimate, as multiples of h. They are in no rational
// proportion, so an oscillation cannot pass for a smooth function.
var offsets = [...]float64{1, offset1, offset2}

const offset1, offset2 = 1.7320508075688772, 2.718281828459045

// An estimate is one output's derivative from one step.
type estimate struct {
	slope, error float64
	step         float64
	rounding     float64 // how much of the error the last bits of the input and output explain
	size         float64 // the larger of the two one-sided slopes
}

// flat reports whether the output did not move at all.
func (e estimate) flat() bool { return e.size == 0 && e.error == 0 }

// roughness is the relative error, and infinite if the estimate says nothing.
func (e estimate) roughness() float64 {
	if r := e.error / e.size; r >= 0 {
		return r
	}
	return math.Inf(1)
}

// difference fills g.trial with central differences, extrapolated to sixth
// order in h. The error is that of the fourth order, plus that of the second
// differences, which alone see a kink, plus the rounding that shows.
func (g *Gradient) difference(in *input, h float64) {
	var inverse [len(offsets)]float64
	for i, t := range offsets {
		up := g.sample(in, t*h, g.samples[2*i])
		inverse[i] = 1 / (up - g.sample(in, -up, g.samples[2*i+1]))
	}
	for o, value := range g.Values {
		var odd, even [len(offsets)]float64
		var rise, fall float64
		for i := range offsets {
			rise, fall = g.samples[2*i][o]-value, g.samples[2*i+1][o]-value
			odd[i] = (rise - fall) * inverse[i]
			even[i] = (rise + fall) * inverse[i] * (1 / offsets[i])
		}
		slope, correction := extrapolate(odd)
		_, kink := extrapolate(even)
		rounding := min(quantum(rise), quantum(fall), quantum(g.samples[0][o]-value)) * inverse[0]
		g.trial[o] = estimate{
			slope:    slope,
			step:     h,
			error:    math.Abs(correction) + math.Abs(kink) + rounding,
			rounding: rounding + 0x1p-52*math.Abs(*in.At*slope)*inverse[0],
			size:     2 * max(math.Abs(rise), math.Abs(fall)) * inverse[2],
		}
	}
}

// extrapolate applies Neville's rule in the squares of the offsets. It returns
// the limit at 0, and the last correction that went into it.
func extrapolate(s [len(offsets)]float64) (limit, correction float64) {
	const t1, t2 = offset1 * offset1, offset2 * offset2
	near := s[0] + (s[0]-s[1])*(1/(t1-1))
	far := s[1] + (s[1]-s[2])*(t1/(t2-t1))
	correction = (near - far) * (1 / (t2 - 1))
	return near + correction, correction
}

// quantum returns the value of the last bit of x that is set. The difference of
// two nearby outputs is a multiple of their rounding unit, even where large
// terms have cancelled inside the function.
func quantum(x float64) float64 {
	x = math.Abs(x)
	bits := math.Float64bits(x)
	if bits<<12 == 0 {
		return x
	}
	return x - math.Float64frombits(bits&(bits-1))
}
