package difference

import "math"

const (
	tolerance   = 1e-11 // the relative error estimate that ends a search
	credibility = 1e-4  // the relative error estimate below which a step resolves the function
	noiseMargin = 8     // an error within so many rounding units is rounding

	ratio    = 8    // of one step of a search to the next
	patience = 2    // the steps without gain that end a search
	maxSteps = 24   // in each direction
	start    = 2e-3 // the first step, relative to the input: near ε^(1/6), the best for order 6

	// Checks take long strides. Across one, half of the digits still overlap.
	stride = 1e8
	// An input that is zero has no scale. Its steps range over this factor
	// either way, which covers a second derivative in any units in use.
	span = 1e40
)

// first writes the first derivatives along the present direction. It returns a
// step that resolves every output, and whether they are all linear.
func (s *Scheme) first(slopes []float64) (length float64, linear bool) {
	long, short := s.extent()
	if s.still(long) && !s.still(long*span) {
		// The input is read, but its term is lost beside larger ones.
		for s.still(long) {
			long *= stride
		}
	}
	length, linear = math.Inf(1), true
	for o := range slopes {
		e, straight := s.secant(o, long)
		resolved := long
		if !straight {
			e, resolved = s.search(o, start*long)
		}
		if h := s.narrowFeature(o, e, short); h > 0 {
			e, resolved = s.search(o, h)
			straight = false
		}
		slopes[o], linear = e.value, linear && straight
		if !straight {
			length = min(length, resolved)
		}
	}
	if linear {
		return long, true
	}
	return length, false
}

// extent returns a step that changes some input by about its size, or by 1 if
// that is more, and the shortest step worth taking. The first is only where the
// searches begin.
func (s *Scheme) extent() (long, short float64) {
	long, short = math.Inf(1), math.Inf(1)
	for _, m := range s.moves {
		size, speed := math.Abs(m.from), math.Abs(m.along[0])
		long, short = min(long, max(size, 1)/speed), min(short, size/speed)
	}
	long *= math.Ln2 // a round step would hide the rounding unit
	return long, max(start*short, long/span)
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

// secant returns the slope over a long step, and whether a short step to the
// other side has the same. Most inputs enter linearly or not at all.
func (s *Scheme) secant(output int, long float64) (e estimate, straight bool) {
	short := start * long
	slope, unit := s.quotient(output, long)
	check, checkUnit := s.quotient(output, -short)
	size := math.Abs(slope)
	mismatch := math.Abs(slope-check) + min(unit, checkUnit)/long
	return estimate{h: short, value: slope, error: mismatch, size: size}, mismatch <= tolerance*size && size-size == 0
}

// search returns the best estimate from the step h downward and then upward,
// and the longest step that was credible.
func (s *Scheme) search(output int, h float64) (best estimate, resolved float64) {
	best = s.estimate(output, h)
	try := func(h float64) (e estimate, gain bool) {
		e = s.estimate(output, h)
		if e.credible() {
			resolved = max(resolved, h)
		}
		// Far beyond a feature the quotients are small, and so is their error.
		if gain = e.error < best.error || e.credible() && !best.credible() && h < best.h; gain {
			best = e
		}
		return e, gain
	}
	e, gain := try(h)
	for steps, idle := 0, 0; steps < maxSteps && idle < patience && !best.converged() && !e.noisy(); steps++ {
		if h /= ratio; !e.credible() {
			h /= ratio * ratio
		}
		if e, gain = try(h); gain || !best.credible() {
			idle = 0
		} else {
			idle++
		}
	}
	h = best.h
	for steps, idle := 0, 0; steps < maxSteps && idle < patience && !best.converged(); steps++ {
		h *= ratio
		before := best
		if e, gain = try(h); gain && (e.credible() || e.noisy() || !before.credible() && e.size < before.size/ratio) {
			idle = 0
		} else {
			best, idle = before, idle+1
		}
	}
	if resolved == 0 {
		resolved = best.h
	}
	return best, resolved
}

// narrowFeature checks a slope against ever shorter steps, since a function may
// look smooth from afar: u + θ·tanh(u/θ) has the slope 2 at 0, however small θ
// is. It returns the step that shows such a feature, or 0.
//
// Short steps also mislead, as in eᵘ − 1, which does not change at all below
// u = 1e-16. But then the same step is as wrong a little way off, where a true
// feature has ended.
func (s *Scheme) narrowFeature(output int, e estimate, shortest float64) float64 {
	for far := e.h; far*start > shortest; far /= stride {
		h := max(far/stride, shortest)
		slope, unit := s.quotient(output, h)
		mismatch := math.Abs(slope - e.value - e.bend*h)
		if !(mismatch > noiseMargin*(e.error+max(unit, epsilon*math.Abs(s.values[output]))/h)) {
			continue
		}
		from, start := s.sample(far)
		to, end := s.sample(far + h)
		beside := (to[output].difference - from[output].difference) / (end - start)
		if math.Abs(beside-e.value-2*e.bend*far) < credibility*mismatch {
			return h
		}
	}
	return 0
}

// higher returns a derivative of order 2 or 3 along directions of a length that
// resolves the function, and whether it exists. Straight tells that the function
// is linear along each direction alone.
func (s *Scheme) higher(output int, straight bool) (value float64, exists bool) {
	at := s.estimate(output, 1)
	samples, _ := s.sample(1)
	negligible := at.noisy() || at.error <= tolerance*samples[output].size
	if straight && negligible && !at.credible() {
		return 0, true
	}
	best, _ := s.search(output, 1)
	vanishes := best.error <= credibility*at.size
	return best.value, negligible || best.credible() || vanishes
}
