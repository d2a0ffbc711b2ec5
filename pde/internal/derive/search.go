package derive

import (
	"math"
	"slices"
)

const (
	firstStep = 1.0123456789e-3 // of an input's size
	longStep  = 0.7123456789
	ladder    = 7.3  // the ratio of one step of a search to the next
	rungs     = 32   // the most steps tried each way
	credible  = 1e-4 // the roughness below which an estimate means something
)

// search finds the derivatives with respect to one input from nothing. It
// reports whether they are finite.
func (g *Gradient) search(in *input) bool {
	// Zero has no scale, so its search starts from a very short step. And an
	// output that ignores one step may yet respond to a longer one: the field
	// may be rounding noise.
	usual := firstStep * in.size()
	starts := []float64{usual * 1e-12, usual * 1e-8, usual * 1e-4, usual, longStep}
	if *in.At != 0 {
		starts = starts[3:]
	}
	for o := range g.best {
		g.best[o] = estimate{error: math.Inf(1)}
	}
	in.kind, in.step = curved, usual
	g.explore(in, starts[0])
	for _, h := range starts[1:] {
		if h > starts[0] && g.respondsAnew(in, h) {
			g.explore(in, h)
		}
	}
	g.climbStairs(in)

	for o, e := range g.best {
		if in.slopes[o] = e.slope; math.IsInf(e.error, 1) {
			in.slopes[o] = g.oneSided(in, o)
		}
	}
	if !Finite(in.slopes) {
		return false
	}
	g.classify(in)
	return true
}

// respondsAnew reports whether a step moves outputs that were flat so far, and
// forgets their estimates.
func (g *Gradient) respondsAnew(in *input, h float64) (responds bool) {
	if !slices.ContainsFunc(g.best, estimate.flat) {
		return false
	}
	g.sample(in, h, g.predicted)
	for o, e := range g.best {
		if e.flat() && g.predicted[o] != g.Values[o] {
			g.best[o], responds = estimate{error: math.Inf(1)}, true
		}
	}
	return responds
}

// explore tries the step h, then shorter ones and then longer ones, until the
// estimates settle or stop improving.
func (g *Gradient) explore(in *input, start float64) {
	g.difference(in, start)
	g.keepBest(in, start, true)
	for _, ratio := range []float64{1 / ladder, ladder} {
		h, idle := start, 0
		for range rungs {
			if h *= ratio; g.settled(in) || *in.At+h == *in.At {
				break
			}
			g.difference(in, h)
			if idle++; g.keepBest(in, h, ratio < 1) {
				idle = 0
			}
			if idle >= 2 && !g.lost(ratio < 1) {
				break
			}
		}
	}
}

// lost reports whether a search should go on although it gains nothing. It
// does while an output has no credible estimate, unless longer steps are plainly
// worse. It also goes on while the trials are credible, since a feature much
// narrower than the step looks like noise, and noise may be small by chance.
func (g *Gradient) lost(downward bool) bool {
	for o, e := range g.trial {
		switch best := g.best[o]; {
		case best.flat():
		case best.roughness() > credible && (downward || e.error < best.error/2):
			return true
		case best.roughness() > tolerance/20 && (e.roughness() <= credible || !downward && e.step < shortStep):
			return true
		}
	}
	return false
}

// keepBest records, for each output, the trial if it is the best so far, and
// reports whether any was clearly so. Until there is a credible estimate, short
// steps compete by their absolute error: so the slope beside a kink is found
// flat, and that of u·|u| at 0 tends to 0.
func (g *Gradient) keepBest(in *input, h float64, short bool) (gained bool) {
	for o, e := range g.trial {
		best := &g.best[o]
		if e.roughness() <= credible && (e.error < best.error || best.roughness() > credible) {
			gained = gained || e.error < best.error/2 || best.roughness() > credible
			*best, in.step = e, h
		} else if short && best.roughness() > credible && e.error < best.error {
			*best = e
		}
	}
	return gained
}

// settled reports whether every output is known well enough, with a margin that
// lets the step serve the next points too.
func (g *Gradient) settled(in *input) bool {
	for o, e := range g.best {
		if !g.accurate(in, o, e, tolerance/20) {
			return false
		}
	}
	return true
}

// oneSided returns a second-order difference on whichever side the output is
// finite, for an input on the edge of the function's domain, as in u^1.5 at 0.
func (g *Gradient) oneSided(in *input, o int) (slope float64) {
	for _, sign := range []float64{1, -1} {
		h := g.sample(in, sign*1e-7*in.size(), g.samples[0])
		g.sample(in, 2*h, g.samples[1])
		if slope = (4*g.samples[0][o] - g.samples[1][o] - 3*g.Values[o]) / (2 * h); slope-slope == 0 {
			break
		}
	}
	return slope
}

// classify tests whether the input enters linearly over a long stride, with
// the slopes just found.
func (g *Gradient) classify(in *input) {
	in.stride = max(in.step/firstStep, in.size()) * longStep
	unread := true
	for _, e := range g.best {
		unread = unread && e.flat()
	}
	if unread {
		in.stride = max(in.stride, longStep)
	}
	found := g.predicted
	copy(found, in.slopes)
	if !g.tryLinear(in) {
		return
	}
	for o, e := range g.best {
		if math.Abs(in.slopes[o]-found[o]) > 10*(e.error+exactness*e.size) {
			in.kind = curved
			copy(in.slopes, found)
			return
		}
	}
}
