package difference

import "math"

// enough is the relative error of a higher derivative that needs no bettering.
const enough = 1e-7

// Mixed writes the mixed derivative of each output along one to three
// directions. It reports whether those of order 2 or 3 exist.
func (s *Scheme) Mixed(out []float64, directions ...[]float64) (smooth bool) {
	clear(out)
	clear(s.errors)
	clear(s.sum)
	s.scale = math.Inf(1)
	for _, direction := range directions {
		if !s.aim([MaxOrder]float64{1}, direction) {
			return true
		}
		for i, change := range direction[:len(s.sum)] {
			s.sum[i] += math.Abs(change) * math.Sqrt(math.Pi+float64(i))
		}
	}

	// The directions get one length: that over which the function is smooth along
	// a blend of them, in which no terms cancel.
	if len(directions) > 1 {
		s.aim([MaxOrder]float64{1}, s.sum)
	}
	short, long := s.extent()
	for o := range out {
		s.estimates[o] = s.first(o, short, long)
		out[o] = s.estimates[o].value
	}
	if len(directions) == 1 {
		return true
	}
	// Below this step, rounding may lose a quadratic term without a trace.
	floor := enough * s.doubling()
	length := max(s.commonLength(long), floor*ratio*ratio)
	for o := range out {
		// A polynomial has no scale beyond which steps are pointless.
		if e := s.estimate(o, length*ratio*ratio); e.error > enough*e.size && !e.noisy() && s.estimates[o].error < enough*s.estimates[o].size {
			s.scale = length
		}
	}
	lengths := [MaxOrder]float64{length, length, length}

	// Both sides may have the same third derivative and yet differ in the second.
	for order := 2; order <= len(directions); order++ {
		s.aim(lengths, directions[:order]...)
		for o := range out {
			if s.estimates[o], smooth = s.higher(o, long/length); !smooth {
				return false
			}
			if order == len(directions) {
				s.estimates[o] = s.nearest(o, s.estimates[o], max(floor/length, tolerance))
			}
		}
	}
	for o, e := range s.estimates {
		out[o], s.errors[o] = s.balanced(o, e, length, directions)
	}
	return true
}

// Uncertainty bounds the error of an output's derivative of order 2 or 3 in the
// last call of [Scheme.Mixed].
func (s *Scheme) Uncertainty(output int) float64 { return noiseMargin * s.errors[output] }

// aim takes multiples of the directions, and reports whether any input moves.
func (s *Scheme) aim(lengths [MaxOrder]float64, directions ...[]float64) bool {
	s.moves = s.moves[:0]
	for i, in := range s.inputs {
		m := move{at: in.At, vast: in.Vast, reach: math.Inf(1), from: *in.At}
		if !in.Vast && s.scale < math.Inf(1) {
			m.reach = ratio * ratio * max(math.Abs(m.from), 1, ratio*ratio*s.scale*s.sum[i])
		}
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

// commonLength returns about the longest step over which every output keeps its
// slope in s.estimates. A bend that the step long
// cannot show lies further out, and the outputs go there together.
func (s *Scheme) commonLength(long float64) (length float64) {
	for limit := long; limit < long/epsilon; limit *= ratio * ratio {
		length = limit
		for o, e := range s.estimates {
			length = min(length, s.resolving(o, e, long, limit))
		}
		if length < limit {
			return length
		}
	}
	length = long
	for _, e := range s.estimates {
		length = max(length, e.h)
	}
	return length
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
func (s *Scheme) higher(output int, long float64) (best estimate, exists bool) {
	best = s.estimate(output, 1)
	for h, idle := 1.0, 0; h > tolerance && idle < patience && !best.converged() && !best.noisy(); {
		h /= ratio
		if e := s.estimate(output, h); e.error < best.error || math.IsInf(best.error, 1) {
			best, idle = e, 0
		} else {
			idle++
		}
	}
	if math.IsNaN(best.value) || !best.credible() && !best.noisy() && s.singular(output) {
		return best, false
	}
	best = s.ascend(output, best)
	// If nothing shows but rounding, that may have lost a term altogether.
	for h := best.h * ratio * ratio; h < long && (best.size == 0 || !best.credible()) && best.noisy(); h *= ratio * ratio {
		if e := s.estimate(output, h); e.size > 0 && e.credible() {
			best = s.ascend(output, e)
		}
	}
	return best, true
}

// singular reports whether the error follows a power of the step, and does not
// fall with it. That is the mark of a kink or of an infinite derivative: the
// error of a smooth function falls, and rounding is erratic. Two of its ratios may
// agree by chance at one of a mesh's many points, so it takes three in a row.
func (s *Scheme) singular(output int) bool {
	const shrink, regular = 2 * math.E, 0.02
	last, growth, agreed := s.estimate(output, 1), math.NaN(), false
	for range 2*MaxOrder + 1 {
		e := s.estimate(output, last.h/shrink)
		next := e.error / last.error
		if e.noisy() {
			break
		}
		agrees := next > 1-regular && math.Abs(next-growth) < regular*growth && next < s.power(shrink)/(shrink+1)
		if agrees && agreed {
			return true
		}
		last, growth, agreed = e, next, agrees
	}
	return false
}

// nearest checks an estimate against shorter steps, down to the rounding. From
// afar, a weak or bounded term is lost beside a polynomial.
func (s *Scheme) nearest(output int, e estimate, floor float64) estimate {
	for h := min(e.h, 1) / (ratio * ratio); h > floor; h /= ratio * ratio {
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

// balanced returns a higher derivative and its error. If rounding limits its estimate e, some
// direction may be too short beside the others. So each in turn is lengthened, for
// as long as that lessens the error and confirms the value.
func (s *Scheme) balanced(output int, e estimate, length float64, directions [][]float64) (value, miss float64) {
	volume := math.Pow(length, float64(len(directions)))
	value, miss = e.value/volume, e.error/volume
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
	return value, miss
}
