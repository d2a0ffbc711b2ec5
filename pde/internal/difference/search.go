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

// search returns the best first derivative from the step h downward, and then upward.
func (s *Scheme) search(output int, h float64) estimate {
	e := s.estimate(output, h)
	best := e
	for steps, idle := 0, 0; steps < maxSteps && idle < patience && !best.converged(); steps++ {
		// A slope may look like rounding from far beyond a feature.
		if e.noisy() && (best.credible() || e.size == 0) {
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
		case e.credible() || e.error < best.error || e.size == 0 && e.noisy():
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
		gap := math.Abs(e.value - best.value)
		near := last.h == best.h || s.order == 1 && last.error*credibility < best.error
		if near && gap < math.Sqrt(credibility)*best.size && e.bend <= noiseMargin*e.error {
			best.error = max(best.error, gap-e.error) // it may have been small by chance
		}
		if rises++; e.error < last.error/2 || e.error < best.error {
			rises = 0
		}
		// Beyond a feature the error falls again, but about another value.
		if last = e; e.error < best.error && (gap <= ratio*ratio*noiseMargin*best.error || best.size == 0) {
			best = e
		}
		if !(e.error < stride*best.error) {
			break
		}
	}
	return best
}
