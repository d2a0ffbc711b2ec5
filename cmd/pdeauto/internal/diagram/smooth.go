package diagram

import (
	"math"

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
	h := c.chords()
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

// chords returns the length of each step: the change of time, or else that of
// the free parameters and the norm, each relative to its range.
func (c *Curve) chords() []float64 {
	names := []string{c.X}
	if !c.Time {
		names = append(names, normName)
		for _, i := range c.Free[min(1, len(c.Free)):] {
			names = append(names, c.Parameters[i])
		}
	}
	h := make([]float64, len(c.Steps))
	for _, name := range names {
		values := c.Column(name).Values
		span := sample.Empty()
		if span.Add(values...); span.Flat() || name == normName && span.Hi < 1e-12 {
			continue
		}
		for i := range h {
			h[i] = math.Hypot(h[i], (values[i+1]-values[i])/span.Size())
		}
	}
	for i := range h {
		if !(h[i] > 1e-14) {
			h[i] = 1e-14
		}
	}
	return h
}
