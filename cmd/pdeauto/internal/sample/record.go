package sample

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/store"
)

// A Record offers all that is stored at a label as functions of place.
type Record struct {
	Stored *store.Record
	Period float64 // of an orbit
	// Function returns the fields that have the given values on the record's mesh.
	Function func(u []float64) Solution
}

// Solution returns the solution, which for an orbit is its phase 0.
func (r Record) Solution() Solution { return r.Function(r.Stored.Snapshot.U) }

// Phase returns an orbit at a part of its period.
func (r Record) Phase(phase float64) Solution { return r.Function(r.Stored.Orbit.At(phase)) }

// Mode returns the eigenfunction with an index. A complex one has two fields for
// each of the solution's, as "Re u" and "Im u".
func (r Record) Mode(i int) Solution {
	m := r.Stored.Modes[i]
	re := r.Function(m.Re)
	if m.Im == nil {
		return re
	}
	c := &complexSolution{Solution: re, imaginary: r.Function(m.Im), re: make([]float64, len(re.Fields())), im: make([]float64, len(re.Fields()))}
	for _, name := range re.Fields() {
		c.names = append(c.names, PartsOf(name)...)
	}
	return c
}

// PartsOf returns the names of the two parts of a complex field.
func PartsOf(name string) []string { return []string{"Re " + name, "Im " + name} }

// A complexSolution is a Solution, its real part, with an imaginary part.
type complexSolution struct {
	Solution
	imaginary Solution
	names     []string
	re, im    []float64
}

func (c *complexSolution) Fields() []string { return c.names }

func (c *complexSolution) At(x [3]float64, u []float64) bool {
	inside := c.Solution.At(x, c.re) && c.imaginary.At(x, c.im)
	c.interleave(u)
	return inside
}

func (c *complexSolution) Sample(element int, ref [3]float64, u []float64) [3]float64 {
	c.imaginary.Sample(element, ref, c.im)
	x := c.Solution.Sample(element, ref, c.re)
	c.interleave(u)
	return x
}

func (c *complexSolution) interleave(u []float64) {
	for f := range c.re {
		u[2*f], u[2*f+1] = c.re[f], c.im[f]
	}
}

// History returns an orbit on an interval as a solution in the plane, whose second
// coordinate is the time within one period.
func (r Record) History() Solution {
	h := &history{Solution: r.Solution(), orbit: r.Stored.Orbit, period: r.Period, phase: math.NaN()}
	for _, u := range h.orbit.U {
		h.nodes = append(h.nodes, r.Function(u))
	}
	h.term = make([]float64, len(h.Fields()))
	return h
}

// A history has an element for each element of the interval and each interval of time.
type history struct {
	Solution
	orbit  *store.Orbit
	period float64
	nodes  []Solution // at each of the orbit's phases
	term   []float64

	// The interpolation at the latest phase.
	phase   float64
	first   int
	weights []float64
}

// interpolate writes the fields at a phase, given a way to evaluate them at a node.
func (h *history) interpolate(phase float64, u []float64, evaluate func(node Solution)) {
	if phase != h.phase {
		h.phase = phase
		h.first, h.weights = h.orbit.Weights(phase)
	}
	clear(u)
	for i, weight := range h.weights {
		if weight != 0 {
			evaluate(h.nodes[h.first+i])
			floats.AddScaled(u, weight, h.term)
		}
	}
}

func (h *history) Dim() int { return 2 }

func (h *history) Bounds() (lo, hi [3]float64) {
	lo, hi = h.Solution.Bounds()
	lo[1], hi[1] = 0, h.period
	return lo, hi
}

func (h *history) Elements() int { return h.Solution.Elements() * h.orbit.Intervals() }

func (h *history) At(x [3]float64, u []float64) (inside bool) {
	h.interpolate(x[1]/h.period, u, func(node Solution) { inside = node.At([3]float64{x[0]}, h.term) })
	return inside && Span{Hi: h.period}.Has(x[1])
}

func (h *history) Sample(element int, ref [3]float64, u []float64) (x [3]float64) {
	across := h.Solution.Elements()
	ends := h.orbit.Phases[element/across*h.orbit.Degree:]
	phase := Span{ends[0], ends[h.orbit.Degree]}.At(ref[1])
	h.interpolate(phase, u, func(node Solution) { x = node.Sample(element%across, [3]float64{ref[0]}, h.term) })
	return [3]float64{x[0], phase * h.period}
}

// OnBoundary is false, since the picture fills its box, as a periodic domain does.
func (h *history) OnBoundary(int, int) bool { return false }
