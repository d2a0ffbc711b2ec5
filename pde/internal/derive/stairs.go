package derive

// An output that is straight over very short steps may be so by rounding: in
// (eᵘ − 1) − u near 0, the first term does not move at all. Longer steps tell this
// from a true feature of tiny width. A feature bends the output gradually, while
// rounding makes stairs, so that the roughness leaps in one rung. A lost term
// below the leap, such as the slope of cos u at u = 1e-9, stays lost.
const (
	shortStep = 1e-7  // relative to 1, or to a larger input
	straight  = 1e-12 // the roughness of a straight output
	leap      = 1e-6  // the least roughness of the first stair
	smooth    = 1e-6  // the roughness that shows the stairs to be far below
)

// straight reports whether the output shows no bend beyond its own rounding.
func (e estimate) straight() bool {
	return e.roughness() <= credible && e.error <= straight*e.size+20*e.rounding
}

// What the longer steps have shown of an output.
type ascent int8

const (
	finished ascent = iota
	onStraight
	onStairs
	aboveStairs
)

// climbStairs replaces the estimates that came from within one stair by those of
// steps that span many.
func (g *Gradient) climbStairs(in *input) {
	unit := max(1, in.size())
	h, open := unit, 0
	for o, e := range g.best {
		if g.ascents[o] = finished; e.straight() && e.step < shortStep*unit {
			g.ascents[o], h = onStraight, min(h, e.step)
			open++
		}
	}
	for h *= ladder; open > 0 && h < 1e9*unit; h *= ladder {
		g.difference(in, h)
		for o, e := range g.trial {
			if g.ascents[o] == finished || h <= g.best[o].step {
				continue
			}
			if g.ascents[o] = g.ascend(in, o, e); g.ascents[o] == finished {
				open--
			}
		}
	}
}

// ascend takes an output's estimate from the next longer step.
func (g *Gradient) ascend(in *input, o int, e estimate) ascent {
	e.size = max(e.size, g.best[o].size) // the lost term may cancel the one that was seen
	switch was, r := g.ascents[o], e.roughness(); {
	case was == onStraight && e.straight() && e.step < firstStep:
		return onStraight
	case was == onStraight && r > leap, was == onStairs && r > smooth && e.step < 1e3*max(1, in.size()):
		return onStairs
	case was == onStairs && r <= smooth, was == aboveStairs && e.error < g.best[o].error:
		g.best[o], in.step = e, e.step
		return aboveStairs
	case was == aboveStairs && r <= credible && g.best[o].roughness() > straight:
		return aboveStairs // rounding errors fall unevenly
	}
	return finished
}
