package difference

import "math"

const (
	tolerance   = 1e-11 // the relative error estimate that ends a search
	credibility = 1e-4  // the relative error estimate below which a step resolves the function
	noiseMargin = 8     // an error within so many rounding units is rounding

	// start is the first step, relative to the input. It is near ε^(1/6), the best
	// for order 6, and irrational, or stairs of rounding would fit it.
	start = math.Pi / 1500

	ratio    = 8  // of one step of a search to the next
	patience = 2  // the steps without gain that end a search
	maxSteps = 24 // of a search, in each direction
)

// search returns the best estimate from the step h downward, and then upward.
func (s *Scheme) search(output int, h float64) estimate {
	e := s.estimate(output, h)
	best := e
	for steps, idle := 0, 0; steps < maxSteps && idle < patience && !best.converged(); steps++ {
		// A first derivative may look like rounding from far beyond a feature.
		if e.noisy() && (best.credible() || e.size == 0 || s.order > 1) {
			break
		}
		if h /= ratio; !(e.error < math.Sqrt(credibility)*e.size) {
			h /= ratio
		}
		// Far beyond a feature the quotients are small, and so is their error.
		// So the shorter step is preferred until one is credible.
		e = s.estimate(output, h)
		switch {
		case best.credible() && !(e.credible() && e.error < best.error):
			idle++
		case e.credible() || e.error < best.error || e.size == 0 && e.noisy() && s.order == 1:
			best, idle = e, 0
		}
	}
	if best.size == 0 {
		return best
	}
	return s.ascend(output, best)
}

// ascend lengthens the step until the truncation error outgrows the rounding.
// Rounding errors fall unevenly, so a slight rise of the error does not end it.
func (s *Scheme) ascend(output int, best estimate) estimate {
	last, settled := best, false
	for steps, rises := 0, 0; steps < maxSteps && rises <= patience; steps++ {
		// Where the function looks straight, stairs of rounding may line up by chance.
		if best.converged() && (best.error < credibility*best.bend || settled) {
			break
		}
		settled = best.converged()
		e := s.estimate(output, last.h*ratio)
		if gap := math.Abs(e.value - best.value); gap < math.Sqrt(credibility)*best.size && e.bend <= noiseMargin*e.error {
			best.error = max(best.error, gap-e.error) // it may have been small by chance
		}
		if rises++; e.error < last.error/2 || e.error < best.error {
			rises = 0
		}
		if last = e; e.error < best.error {
			best = e
		}
		if !(e.error < stride*best.error) {
			break
		}
	}
	return best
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
// resolves the function, and whether it exists. Straight tells that the function
// is linear along each direction alone.
func (s *Scheme) higher(output int, straight bool) (value float64, exists bool) {
	at := s.estimate(output, 1)
	samples, _ := s.sample(1)
	negligible := at.noisy() || at.error <= tolerance*samples[output].size
	if straight && negligible && !at.credible() {
		return 0, true
	}
	if negligible {
		return s.ascend(output, at).value, true
	}
	best := s.search(output, 1)
	if !best.credible() && at.error < best.error {
		best = at
	}
	vanishes := best.h < at.h && best.error <= credibility*at.size
	// A much longer step would hide a singular term behind a smooth one.
	resolved := best.h <= ratio*ratio && (best.credible() || best.h > at.h && best.error <= math.Sqrt(credibility)*best.size)
	return best.value, resolved || vanishes || at.credible()
}
