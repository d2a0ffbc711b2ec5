package store

import (
	"math"
	"sort"
)

// An Orbit is a periodic solution, as a polynomial on each interval of a time mesh.
type Orbit struct {
	// Degree is that of the polynomials. Interval k has the phases from number
	// k·Degree to number (k+1)·Degree.
	Degree int
	// Phases are parts of the period, and increase from 0 to 1.
	Phases []float64
	// U and Tangent hold a vector for each phase, laid out as the values of a
	// snapshot. Tangent may be nil.
	U, Tangent [][]float64
	// PeriodRate is the period's entry in the tangent.
	PeriodRate float64
}

// Intervals returns the number of intervals of the time mesh.
func (o *Orbit) Intervals() int { return (len(o.Phases) - 1) / o.Degree }

// Weights returns the interpolation at a phase, which is taken modulo 1: the
// solution there is the sum of weights[i]·U[first+i].
func (o *Orbit) Weights(phase float64) (first int, weights []float64) {
	if phase != 1 {
		phase -= math.Floor(phase)
	}
	first = o.Degree * sort.Search(o.Intervals()-1, func(k int) bool { return phase <= o.Phases[(k+1)*o.Degree] })
	nodes := o.Phases[first:][:o.Degree+1]
	weights = make([]float64, len(nodes))
	for i, at := range nodes {
		weights[i] = 1
		for j, other := range nodes {
			if j != i {
				weights[i] *= (phase - other) / (at - other)
			}
		}
	}
	return first, weights
}

// At returns the solution at a phase, which is taken modulo 1.
func (o *Orbit) At(phase float64) []float64 {
	first, weights := o.Weights(phase)
	u := make([]float64, len(o.U[0]))
	for i, weight := range weights {
		for k, value := range o.U[first+i] {
			u[k] += weight * value
		}
	}
	return u
}

// hasTimeMesh reports whether the degree and the phases make whole intervals.
func (o *Orbit) hasTimeMesh() bool {
	if o.Degree < 1 || len(o.Phases) <= o.Degree || (len(o.Phases)-1)%o.Degree != 0 {
		return false
	}
	for i, phase := range o.Phases[1:] {
		if !(phase > o.Phases[i]) {
			return false
		}
	}
	return true
}
