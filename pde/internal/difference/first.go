package difference

import "math"

const (
	// An input that is zero has no scale. Its steps range over this factor on
	// either side of 1, which covers a second derivative in any units in use.
	span = 1e40
	// stride is the ratio of the steps of the checks that cross that range.
	stride = 1e6
)

// extent returns the step at which a search starts, and the longest of the
// checks: one that changes an input by about its size, or by 1 if that is more.
func (s *Scheme) extent() (short, long float64) {
	short, long = math.Inf(1), math.Inf(1)
	for _, m := range s.moves {
		size, speed := math.Abs(m.from), math.Abs(m.along[0])
		long = min(long, max(size, 1)/speed)
		short = least(short, start*size/speed)
	}
	if short > long || short < long/span {
		short = long / span
	}
	short = max(short, tolerance*s.doubling())
	// A round step would hide the rounding unit.
	short, long = short*math.Ln2, long*math.Ln2
	if len(s.moves) == 1 && s.moves[0].vast && s.still(long) && !s.still(long*span) {
		// The input is read, but its term is lost beside larger ones.
		for limit := long * span; long < limit && s.still(long); {
			long *= stride
		}
	}
	return short, long
}

// doubling returns the step that changes by its own size each input that the
// direction moves appreciably. An input that is mere noise must not make a step
// too short for those.
func (s *Scheme) doubling() (step float64) {
	for _, m := range s.moves {
		if own := math.Abs(m.from / m.along[0]); own*credibility <= 1 {
			step = max(step, own)
		}
	}
	return step
}

// still reports whether a step leaves every output as it is.
func (s *Scheme) still(h float64) bool {
	samples, _ := s.sample(h)
	for _, at := range samples {
		if at.difference != 0 {
			return false
		}
	}
	return true
}

// first returns a first derivative.
func (s *Scheme) first(output int, short, long float64) estimate {
	if slope, linear := s.linear(output, short, long); linear {
		return estimate{h: long, value: slope}
	}
	e := s.search(output, short)
	if e.error > credibility*credibility*e.size && e.size > 0 {
		// The descent may have been drawn into the rounding.
		if above := s.overNoise(output, short); above.credible() && above.error/above.size < e.error/e.size {
			return above
		}
	}
	if !e.credible() && !e.noisy() && s.estimate(output, e.h/ratio).size > math.Sqrt2*e.size {
		// The slope is infinite. A secant lets Newton's method leave the point.
		if secant := s.estimate(output, start*long); secant.error < math.Inf(1) {
			return secant
		}
	}
	return s.pastRounding(output, e, short, long)
}

// linear returns the slope over a long step, and whether every shorter step to
// the other side has the same. Most inputs enter linearly or not at all.
func (s *Scheme) linear(output int, short, long float64) (slope float64, linear bool) {
	slope, unit := s.quotient(output, long)
	h := start * long
	check, checkUnit := s.quotient(output, -h)
	if !(math.Abs(slope-check)+min(unit, checkUnit)/long <= tolerance*math.Abs(slope)) || math.IsInf(slope, 0) {
		return 0, false
	}
	for h*start > short {
		h = max(h/stride, short)
		check, unit = s.quotient(output, -h)
		unit = max(unit, epsilon*math.Abs(s.values[output]))
		if !(math.Abs(slope-check) <= tolerance*math.Abs(slope)+noiseMargin*unit/h) {
			return 0, false
		}
	}
	return slope, true
}

// overNoise returns the best estimate above a step that shows little but
// rounding. There the error estimates are erratic, so it may start again higher.
func (s *Scheme) overNoise(output int, h float64) estimate {
	e := s.ascend(output, s.estimate(output, h))
	if !e.credible() {
		return s.ascend(output, s.estimate(output, h/credibility))
	}
	return e
}

// pastRounding corrects a slope from steps so short that rounding has lost a
// term, as eᵘ − 1 does not change at all below u = 1e-16. Longer steps then have
// another slope. So they do if the function bends, but there the slope of short
// steps changes on the way, and on a staircase of rounding it does not.
func (s *Scheme) pastRounding(output int, e estimate, short, long float64) estimate {
	for h := e.h; h < long; {
		below, tread := h, max(h*start, min(h/ratio, short/stride))
		h = min(h*stride, long)
		secant, unit := s.quotient(output, h)
		mismatch := math.Abs(secant - e.value)
		if e.size == 0 && secant == 0 {
			e.h, e.error = h, epsilon*math.Abs(s.values[output])/h
		} else if e.size == 0 && e.error > 0 {
			// The output has begun to move. Its own rounding may have hidden a slope.
			if above := s.overNoise(output, below); above.credible() && math.Abs(above.value) <= noiseMargin*e.error && above.size > 0 {
				e, h = above, max(h, above.h) // another term may still be lost
				continue
			}
		}
		switch {
		case mismatch <= tolerance*math.Abs(secant) || e.size > 0 && mismatch <= noiseMargin*e.error+unit/h && unit < credibility*math.Abs(secant)*h:
		case s.onStairs(output, e, h, tread) || s.onStairs(output, e, h, below/(ratio*ratio)):
			if above := s.overNoise(output, h); above.credible() && above.size > 0 {
				return above
			}
		default:
			if outer, found := s.pastDeadZone(output, e, below, h, long); found {
				return outer
			}
			if !(math.Abs(e.value) <= credibility*math.Abs(secant)) {
				return e
			}
		}
	}
	return e
}

// onStairs reports whether, at most of three places from far on, a short
// step still has the slope of e although the secant to there has not.
func (s *Scheme) onStairs(output int, e estimate, far, short float64) bool {
	misses := 0
	for _, offset := range offsets {
		from, begin := s.sample(far * offset)
		to, end := s.sample(far*offset + short)
		rise := from[output].difference
		local := (to[output].difference - rise) / (end - begin)
		change := math.Abs(local-e.value) + epsilon*math.Abs(rise)/short
		if !(change < credibility*math.Abs(rise/begin-e.value)) {
			if misses++; misses > 1 {
				return false
			}
		}
	}
	return true
}

// pastDeadZone corrects a slope from within the tolerance of an iteration, which
// returns its first guess there, or within a guard such as |u| < 1e-9. Between
// the steps low and high the secant then jumps, on both sides of the point, to
// that of a function whose own scale is far longer.
func (s *Scheme) pastDeadZone(output int, e estimate, low, high, long float64) (outer estimate, found bool) {
	straight := false
	for high > (1+start)*low {
		middle := math.Sqrt(low) * math.Sqrt(high)
		secant, unit := s.quotient(output, middle)
		switch mismatch := math.Abs(secant - e.value); {
		case mismatch <= noiseMargin*(e.error+unit/middle):
			low, straight = middle, true
		case mismatch > math.Sqrt(credibility)*math.Abs(secant):
			high = middle
		default: // the slope changes gradually
			return e, false
		}
	}
	if !straight {
		return e, false
	}
	if outer = s.ascend(output, s.estimate(output, high*ratio)); !outer.credible() {
		return e, false
	}
	scale := s.resolving(output, outer, long, long/epsilon)
	return outer, high < credibility*scale && scale < long/epsilon
}
