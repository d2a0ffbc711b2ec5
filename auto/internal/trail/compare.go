package trail

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
)

const (
	// samePeriod is the relative difference within which the periods of one branch lie in a step.
	samePeriod = 0.25
	// bulgeError and chordError bound the error of the cubic between two marks.
	bulgeError, chordError = 1e-2, 1e-3
	// vanishing is the part of a step within which fields that are zero agree.
	vanishing = 1e-13
)

// ForkSlack is how many times less well than [Slack] two tracings agree at a branch point.
const ForkSlack = 100

// Slack returns the relative difference between the marks of one solution in one run.
func Slack(set *constants.Set) float64 {
	if set.AdaptEvery > 0 || set.Task == constants.Periodic || slices.Contains(set.FollowTypes, "HB") {
		return max(1e-4, 10*set.Tolerance)
	}
	return max(1e-7, 10*set.Newton.SolutionTolerance)
}

// A view is marks as vectors that can be compared: the moments, then the parameters.
type view struct {
	at, along [][]float64
	moments   int
	// slack allows for copies that lie differently on the mesh.
	slack float64
}

// copySlack is the relative difference between the moments of shifted copies.
const copySlack = 1e-4

// newView returns the marks in the metric of the last, or false if they are of different families.
func newView(slack float64, marks ...Mark) (v view, ok bool) {
	last := marks[len(marks)-1]
	shifts := slices.ContainsFunc(marks, func(m Mark) bool { return m.shifts })
	if v.slack = slack; shifts {
		v.slack = max(slack, copySlack)
	}
	for _, m := range marks {
		if math.Abs(m.period-last.period) > samePeriod*max(m.period, last.period) {
			return v, false
		}
		fields := m.waves
		if shifts {
			fields = m.invariants
		}
		var at, along []float64
		for f, moments := range fields {
			factor := 1.0
			if f < len(last.factors) {
				factor = last.factors[f]
			}
			for _, x := range moments {
				at, along = append(at, factor*x.at), append(along, factor*x.along)
			}
		}
		v.moments = len(at)
		for _, x := range m.parameters {
			at, along = append(at, x.at), append(along, x.along)
		}
		if length := floats.Norm(along, 2); length > 0 {
			floats.Scale(1/length, along)
		}
		v.at, v.along = append(v.at, at), append(v.along, along)
	}
	return v, true
}

// within reports whether a miss is within an allowance, which is a function of
// the norm to use. Fields and parameters have different units, so each must agree by itself.
func (v view) within(miss []float64, allowed func(norm func([]float64) float64) float64) bool {
	for _, part := range [...][2]int{{0, v.moments}, {v.moments, len(miss)}} {
		norm := func(x []float64) float64 { return floats.Norm(x[part[0]:part[1]], 2) }
		if norm(miss) > allowed(norm) {
			return false
		}
	}
	return true
}

// Near reports whether two marks differ by at most the relative slack, or by that part
// of a step where they vanish.
func (m Mark) Near(other Mark, slack float64) bool {
	v, ok := newView(slack, other, m)
	if !ok {
		return false
	}
	miss, step := floats.SubTo(make([]float64, len(v.at[0])), v.at[0], v.at[1]), max(m.step, other.step)
	return v.within(miss, func(norm func([]float64) float64) float64 {
		moved := step * max(norm(v.along[0]), norm(v.along[1]))
		return v.slack*max(norm(v.at[0]), moved) + vanishing*step + max(m.gap, other.gap)*moved/max(step, math.SmallestNonzeroFloat64)
	})
}

// Cosine returns that of the angle between the directions of two marks.
func (m Mark) Cosine(other Mark) float64 {
	v, ok := newView(0, other, m)
	if !ok {
		return 0
	}
	return floats.Dot(v.along[0], v.along[1])
}

// Between reports whether the branch from a to b passes through m. The slack is
// the relative difference to allow between meshes. It returns the fraction of
// the way, and the cosine between the branch there and the direction of m.
func (m Mark) Between(a, b Mark, slack float64) (fraction, cosine float64, ok bool) {
	if lo, hi := a.parameters[0].at, b.parameters[0].at; a.parameters[0].along*b.parameters[0].along > 0 {
		if p, margin := m.parameters[0].at, math.Abs(hi-lo)+slack*math.Abs(lo); p < min(lo, hi)-margin || p > max(lo, hi)+margin {
			return 0, 0, false
		}
	}
	v, ok := newView(slack, m, a, b)
	if !ok {
		return 0, 0, false
	}
	length := floats.Distance(v.at[1], v.at[2], 2)
	if length == 0 || floats.Distance(v.at[1], v.at[0], 2) > 1.1*length || floats.Distance(v.at[2], v.at[0], 2) > 1.1*length {
		return 0, 0, false
	}
	turn := floats.Distance(v.along[1], v.along[2], 2)
	length *= 1 + turn*turn/16 // the length of tangents that best draws a circle
	size := len(v.at[0])
	miss, slope, chord, bulge := make([]float64, size), make([]float64, size), make([]float64, size), make([]float64, size)
	floats.SubTo(chord, v.at[2], v.at[1])
	floats.Scale(length, floats.SubTo(bulge, v.along[2], v.along[1]))
	f := 0.5
	for range 8 {
		g := 1 - f
		for i := range miss {
			from, to := length*v.along[1][i], length*v.along[2][i]
			miss[i] = v.at[0][i] - v.at[1][i] - f*f*(3-2*f)*chord[i] - f*g*(g*from-f*to)
			slope[i] = 6*f*g*chord[i] + g*(1-3*f)*from + f*(3*f-2)*to
		}
		fraction = f
		f = max(0, min(1, f+floats.Dot(miss, slope)/floats.Dot(slope, slope)))
	}
	// Where a branch turns back, its parameter may change too little for the cubic to follow.
	for i := v.moments; i < size; i++ {
		miss[i] = max(0, math.Abs(miss[i])-chordError*length)
	}
	ok = v.within(miss, func(norm func([]float64) float64) float64 {
		return bulgeError*norm(bulge) + chordError*norm(chord) + v.slack*norm(v.at[0]) + vanishing*length
	})
	return fraction, floats.Dot(slope, v.along[0]) / floats.Norm(slope, 2), ok
}
