package arc

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// stagnant is the relative size below which an iteration with fresh factors
	// can only have stalled on rounding error.
	stagnant = 1e-6
	// noisiest is the largest relative error that is accepted as rounding, in a
	// component that counts in the metric and is not all rounding error.
	noisiest = 1e-4
	// magnification is how many updates away the equations must still be linear.
	magnification = 1e3
	// noiseMargin is the factor by which rounding errors may exceed those seen.
	noiseMargin = 10
)

// rounding returns the relative error that a well-conditioned solve may have.
func (c *Corrector) rounding() float64 { return 1e-15 * float64(100+c.System.N) }

// stagnation returns the largest update at which a stalled iteration is accepted.
func (c *Corrector) stagnation() float64 {
	return max(stagnant, min(c.limits.SolutionTolerance, asymptotic))
}

// atRounding reports whether two updates in a row, which do not contract, are
// rounding error. If so, the gauge learns their size.
//
// A field that is zero but for rounding has no size to compare with. The test is
// then that the factors undo a far larger move along the update: the equations
// are linear there, so only noise can have kept the iteration from converging.
func (c *Corrector) atRounding(x, d, next []float64, plan Plan, fresh bool) bool {
	g := c.gauge
	seen := g.sizes(make([]float64, len(g.step)), next)
	size := g.size(d, x)
	allNoise := true
	for i, step := range g.step {
		seen[i] = max(seen[i], step)
		allNoise = allNoise && (g.typical(i) <= noiseMargin*seen[i] || seen[i] <= max(noisiest*g.typical(i), g.noise[i]))
	}
	plausible := allNoise || c.Metric.Norm(d) <= secantFloor*magnification*c.Metric.Norm(x)
	if small := size < c.rounding() || fresh && size < c.stagnation(); !small && (!plausible || !c.linearAlong(x, d, seen, plan)) {
		return false
	}
	for i, step := range seen {
		g.noise[i] = max(g.noise[i], noiseMargin*step)
	}
	return true
}

// linearAlong reports whether an update from far along d leads back, in each
// component to a small part of the way.
func (c *Corrector) linearAlong(x, d, sizes []float64, plan Plan) bool {
	far, back := floats.AddScaledTo(c.System.Vector(), x, magnification, d), c.System.Vector()
	if c.update(back, far, plan) != nil {
		return false
	}
	floats.AddScaled(back, magnification-1, d)
	if length := c.Metric.Norm(d); length <= c.rounding()*c.Metric.Norm(x) && c.Metric.Norm(back) <= slow/2*magnification*length {
		// A component may be the square of the noise in another, and is then not linear by itself.
		return true
	}
	for i, miss := range c.gauge.sizes(slices.Clone(sizes), back) {
		if !(miss <= slow/2*magnification*max(sizes[i], c.gauge.noise[i], c.rounding()*c.gauge.typical(i))) {
			return false
		}
	}
	return true
}

// UpdateSizes returns the size in each field of the Newton update at a node, which is its rounding error.
func (c *Corrector) UpdateSizes(node Node) []float64 {
	d, sizes := c.System.Vector(), make([]float64, len(c.gauge.step))
	if row := c.Metric.Dual(node.T); c.Factor(node.X, row) == nil && c.update(d, node.X, Plan{Row: row}) == nil {
		c.gauge.sizes(sizes, d)
	}
	return sizes
}
