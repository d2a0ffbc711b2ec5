package difference

import "math"

// enough is the relative error of a higher derivative that needs no bettering.
const enough = 1e-7

// Mixed writes the mixed derivative of each output along one to three
// directions. It reports whether those of order 2 or 3 exist.
func (s *Scheme) Mixed(out []float64, directions ...[]float64) (smooth bool) {
	clear(out)
	clear(s.sum)
	for k, direction := range directions {
		if !s.aim([MaxOrder]float64{1}, direction) {
			return true
		}
		for i, change := range direction[:len(s.sum)] {
			s.sum[i] += offsets[k] * change
		}
	}
	if !s.aim([MaxOrder]float64{1}, s.sum) {
		s.aim([MaxOrder]float64{1}, directions[0])
	}

	// The directions get one length: that over which the function is smooth along
	// their sum. A bend that the step long cannot show lies further out.
	short, long := s.extent()
	length, linear := long/epsilon, long
	for o := range out {
		e := s.first(o, short, long)
		if out[o] = e.value; len(directions) > 1 {
			length, linear = s.resolving(o, e, long, length), max(linear, e.h)
		}
	}
	if length == long/epsilon {
		length = linear
	}
	lengths := [MaxOrder]float64{length, length, length}

	// Both sides may have the same third derivative and yet differ in the second.
	for order := 2; order <= len(directions); order++ {
		s.aim(lengths, directions[:order]...)
		for o := range out {
			if s.estimates[o], smooth = s.higher(o); !smooth {
				return false
			}
			if order == len(directions) {
				s.estimates[o] = s.nearest(o, s.estimates[o])
			}
		}
	}
	for o, e := range s.estimates {
		if len(directions) > 1 {
			out[o] = s.balanced(o, e, length, directions)
		}
	}
	return true
}

// aim takes multiples of the directions, and reports whether any input moves.
func (s *Scheme) aim(lengths [MaxOrder]float64, directions ...[]float64) bool {
	s.moves = s.moves[:0]
	for i, at := range s.inputs {
		m := move{at: at, from: *at}
		for k, direction := range directions {
			m.along[k] = lengths[k] * direction[i]
		}
		if m.along != [MaxOrder]float64{} {
			s.moves = append(s.moves, m)
		}
	}
	s.begin(len(directions))
	return len(s.moves) > 0
}

// resolving returns about the longest step, below limit, over which an output
// keeps the slope of e. If that is zero, the output has no such scale as far as
// it is a polynomial, and the step ends at long.
func (s *Scheme) resolving(output int, e estimate, long, limit float64) float64 {
	level := !(math.Abs(e.value) > credibility*e.size)
	for h := e.h; h < limit; h *= ratio * ratio {
		next := s.estimate(output, h*ratio*ratio)
		same := next.credible() && math.Abs(next.value-e.value) <= noiseMargin*noiseMargin*(next.error+e.error+tolerance*next.size)
		bent := next.size > 2*math.Abs(e.value) && (!level || next.h > long)
		if (!same || bent) && (next.size != 0 || math.IsNaN(next.value)) {
			return h
		}
	}
	return limit
}

// higher returns a derivative of order 2 or 3 along directions of a length that
// resolves the function, and whether it exists.
func (s *Scheme) higher(output int) (best estimate, exists bool) {
	at := s.estimate(output, 1)
	samples, _ := s.sample(1)
	share := at.error / samples[output].size // of the output's change
	if at.noisy() || share <= tolerance || share <= enough && !at.credible() && s.steadyNoise(output) {
		return s.ascend(output, at), true
	}
	best = s.search(output, 1)
	if !best.credible() && at.error < best.error {
		best = at
	}
	vanishes := best.h < at.h && best.error <= credibility*at.size
	// A much longer step would hide a singular term behind a smooth one.
	resolved := best.h <= ratio*ratio && (best.credible() || best.h > at.h && best.error <= math.Sqrt(credibility)*best.size)
	return best, resolved || vanishes || at.credible()
}

// nearest checks an estimate against shorter steps, down to the rounding. From
// afar, a weak or bounded term is lost beside a polynomial.
func (s *Scheme) nearest(output int, e estimate) estimate {
	for h := min(e.h, 1); h > tolerance; {
		h /= ratio * ratio
		shorter := s.estimate(output, h)
		if shorter.noisy() {
			break
		}
		gap := math.Abs(shorter.value - e.value)
		if shorter.credible() && gap > noiseMargin*noiseMargin*shorter.error &&
			math.Abs(s.estimate(output, h*math.Ln2).value-shorter.value) < gap/noiseMargin {
			e = shorter
		}
	}
	return e
}

// steadyNoise reports whether the error of the differences is rounding that the
// function hides. That stays the same as the step grows, unlike that of a kink.
func (s *Scheme) steadyNoise(output int) bool {
	noise := func(h float64) float64 { return s.estimate(output, h).error * s.power(h) }
	return noise(1/credibility) <= noiseMargin*noiseMargin*max(noise(1), noise(math.Ln2))
}

// balanced returns a higher derivative. If rounding limits its estimate e, some
// direction may be too short beside the others. So each in turn is lengthened, for
// as long as that lessens the error and confirms the value.
func (s *Scheme) balanced(output int, e estimate, length float64, directions [][]float64) float64 {
	volume := math.Pow(length, float64(len(directions)))
	value, miss := e.value/volume, e.error/volume
	lengths := [MaxOrder]float64{length * e.h, length * e.h, length * e.h}
	for _, factor := range [...]float64{1 / credibility, ratio * ratio, ratio} {
		for gained, rounds := true, 0; gained && rounds < ratio && miss > enough*math.Abs(value); rounds++ {
			gained = false
			for k := range directions {
				longer := lengths
				longer[k] *= factor
				s.aim(longer, directions...)
				e, volume := s.estimate(output, 1), 1.0
				for _, l := range longer[:len(directions)] {
					volume *= l
				}
				if e.error/volume < miss && (e.noisy() || e.credible() || math.Abs(e.value) < noiseMargin*e.error && e.error <= tolerance*s.table[output].size) &&
					math.Abs(e.value/volume-value) <= noiseMargin*noiseMargin*miss {
					lengths, value, miss, gained = longer, e.value/volume, e.error/volume, true
				}
			}
		}
	}
	return value
}
