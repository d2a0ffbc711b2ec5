package arc

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/scale"
)

// A gauge measures updates against the solution, one component at a time, so
// that neither the units nor a large field beside a small one matter. The
// components are the fields and then the free parameters.
type gauge struct {
	unknowns, fields int
	// parameterWeight is EPSU/EPSL.
	parameterWeight float64
	// peak is the largest size of each component on the branch, and guess its
	// size at the start of the current correction.
	peak, guess []float64
	// noise is the size of the rounding error in each, where that has been seen.
	noise []float64
	// value and step are the sizes in the last solution and update that were measured.
	value, step []float64
}

func newGauge(s *System, parameterWeight float64) *gauge {
	g := &gauge{unknowns: s.N, fields: s.Shape.Fields, parameterWeight: parameterWeight}
	for _, v := range [...]*[]float64{&g.peak, &g.guess, &g.noise, &g.value, &g.step} {
		*v = make([]float64, g.fields+len(s.Free))
	}
	return g
}

// sizes writes the largest magnitude of each component of v, and returns dst.
func (g *gauge) sizes(dst, v []float64) []float64 {
	scale.Largest(dst[:g.fields], v[:g.unknowns])
	for k, p := range v[g.unknowns:] {
		dst[g.fields+k] = math.Abs(p)
	}
	return dst
}

// typical returns the size against which component i is measured.
func (g *gauge) typical(i int) float64 { return scale.Typical(g.value[i], max(g.peak[i], g.guess[i])) }

// size returns the largest relative change that the update d makes to a
// component of x. What is within the known rounding error does not count.
func (g *gauge) size(d, x []float64) (size float64) {
	g.sizes(g.value, x)
	for i, step := range g.sizes(g.step, d) {
		if step <= g.noise[i] {
			continue
		}
		relative := step / max(g.typical(i), step)
		if i >= g.fields {
			relative *= g.parameterWeight
		}
		size = max(size, relative)
	}
	return size
}

// norm returns the root of the summed squares of the relative sizes of d, where
// the scales are those of the last update that was measured.
func (g *gauge) norm(d, weights []float64) float64 {
	sum := 0.0
	for c := range g.step {
		unit := max(g.typical(c), g.step[c])
		if unit == 0 || g.step[c] <= g.noise[c] {
			continue
		}
		if c >= g.fields {
			relative := d[g.unknowns+c-g.fields] / unit
			sum += relative * relative
			continue
		}
		for i := c; i < g.unknowns; i += g.fields {
			relative := d[i] / unit
			sum += weights[i] * relative * relative
		}
	}
	return math.Sqrt(sum)
}

// Remember notes an accepted point: its sizes, and that rounding errors may have
// become smaller since they were seen, unless they are a good part of their component.
func (c *Corrector) Remember(x []float64) {
	g := c.gauge
	for i, size := range g.sizes(g.value, x) {
		if g.peak[i] = max(g.peak[i], size); noisiest*g.typical(i) > g.noise[i] {
			g.noise[i] /= 2
		}
	}
}

// Inherit takes over what a corrector on another mesh knows of the sizes.
func (c *Corrector) Inherit(from *Corrector) {
	if len(from.gauge.peak) == len(c.gauge.peak) {
		copy(c.gauge.peak, from.gauge.peak)
		copy(c.gauge.noise, from.gauge.noise)
	}
}

// Scales returns the typical sizes at x.
func (c *Corrector) Scales(x []float64) scale.Scales {
	g := c.gauge
	s := scale.Of(c.System.Shape, c.System.State(x))
	for f, size := range s.Fields {
		s.Fields[f] = scale.Typical(size, g.peak[f])
	}
	for k, i := range c.System.Free {
		s.Parameters[i] = scale.Typical(s.Parameters[i], g.peak[g.fields+k])
	}
	return s
}

// Noise returns the rounding error that has been seen in each field and then in
// each free parameter, or 0. It must not be changed.
func (c *Corrector) Noise() []float64 { return c.gauge.noise }

// SetNoise puts back what [Corrector.Noise] was.
func (c *Corrector) SetNoise(noise []float64) { copy(c.gauge.noise, noise) }

// Peaks is like Noise for the largest sizes so far.
func (c *Corrector) Peaks() []float64 { return c.gauge.peak }
