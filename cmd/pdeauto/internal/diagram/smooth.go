package diagram

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// An Ease shapes a column over one step from a to b: it is the cubic Bézier
// curve with the control values a + Out·(b − a) and b − In·(b − a). Both are
// between 0 and 1, so the cubic is monotone: it never overshoots a fold.
type Ease struct{ Out, In float64 }

// At returns the fraction of the way from a to b, at t from 0 to 1.
func (e Ease) At(t float64) float64 {
	s := 1 - t
	return t * (3*s*s*e.Out + 3*s*t*(1-e.In) + t*t)
}

// Eases interpolates a column by monotone cubics in the curve's arclength.
// The slope at a point is that of the parabola through it and its neighbours.
// Where the column bounces off zero, as a norm does, it keeps the corner.
func (c *Curve) Eases(values []float64) []Ease {
	h := c.chords
	span := sample.Empty()
	span.Add(values...)
	secant := func(i int) float64 { return (values[i+1] - values[i]) / h[i] }
	corner := func(i int) bool {
		return i == 0 || i == len(h) || secant(i-1)*secant(i) < 0 && math.Abs(values[i]) < 1e-6*span.Size()
	}
	// reach is the part of Ease for the end of step i that adjoins step j.
	reach := func(i, j int) float64 {
		ratio := secant(j) / secant(i)
		if !(ratio > 0) {
			return 0
		}
		slope := (h[j] + h[i]*ratio) / (h[i] + h[j]) // relative to the secant
		return min(slope/3, ratio, 1)
	}
	eases := make([]Ease, len(h))
	for i := range eases {
		e := Ease{1. / 3, 1. / 3}
		if !corner(i) {
			e.Out = reach(i, i-1)
			e.In = max(0, 2./3-e.Out)
		}
		if !corner(i + 1) {
			e.In = reach(i, i+1)
			if corner(i) {
				e.Out = max(0, 2./3-e.In)
			}
		}
		eases[i] = e
	}
	return eases
}

// chordsOf returns the length of each step: the change of time, or else that of
// the parameters and of the solution's norm and extremes. The solution gets the
// weight that makes all these the smoothest functions of the length.
func chordsOf(c *Curve) []float64 {
	changes := relativeChanges(c, c.X)
	if c.Y != normName {
		changes = append(changes, relativeChanges(c, c.Y)...)
	}
	parameters := len(changes)
	if !c.Time {
		sizes := []string{normName}
		for _, field := range c.Fields {
			sizes = append(sizes, "MAX "+field, "MIN "+field)
		}
		changes = append(changes, relativeChanges(c, sizes...)...)
	}
	var best []float64
	least := math.Inf(1)
	for weight := 1. / 32; weight <= 32; weight *= 2 {
		h := slices.Repeat([]float64{1e-14}, len(c.Steps))
		for k, steps := range changes {
			for i, d := range steps {
				if k >= parameters {
					d *= weight
				}
				h[i] = math.Hypot(h[i], d)
			}
		}
		if r := roughness(changes, h); r < least || best == nil {
			best, least = h, r
		}
	}
	return best
}

// relativeChanges returns the differences along some columns, over the widest
// of their ranges. Rounding errors in a constant column stay small.
func relativeChanges(c *Curve, names ...string) [][]float64 {
	scale := 1e-12
	for _, name := range names {
		span := sample.Empty()
		span.Add(c.Column(name).Values...)
		scale = max(scale, span.Size(), 1e-6*math.Abs(span.Hi))
	}
	changes := make([][]float64, len(names))
	for k, name := range names {
		values := c.Column(name).Values
		for i := range c.Steps {
			changes[k] = append(changes[k], (values[i+1]-values[i])/scale)
		}
	}
	return changes
}

// roughness estimates the error of interpolating by parabolas: it sums the
// third divided differences, each times the cube of its middle step.
func roughness(changes [][]float64, h []float64) (sum float64) {
	for _, d := range changes {
		second := func(i int) float64 { return (d[i+1]/h[i+1] - d[i]/h[i]) / (h[i] + h[i+1]) }
		for i := 1; i+1 < len(h); i++ {
			sum += math.Abs(second(i)-second(i-1)) / (h[i-1] + h[i] + h[i+1]) * h[i] * h[i] * h[i]
		}
	}
	return sum
}
