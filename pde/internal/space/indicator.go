package space

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
)

// A Pressure is a broken field that drives others.
type Pressure struct {
	Field int
	// Compliances holds, for each field, the gradient that a pressure of 1 gives it:
	// the reciprocal of the viscosity for a velocity, and otherwise 0.
	Compliances []float64
}

// Indicate raises each element's entry of errors to its error indicator for
// some vectors together, which depends only on their span if they are
// orthonormal.
//
// The indicator is the size of the first degree that the element lacks,
// relative to the field's root mean square, over the domain or over the
// element, whichever is larger. A field counts as no smaller than the share
// of the largest field, or than its floor, lest rounding noise be resolved.
//
// A pressure has no indicator, since it is infinite at a re-entrant corner. Its error
// shows in the velocity, even in a fluid at rest. So a velocity counts as no smaller
// than what the pressure's variation would drive between an element's nodes.
func (s *Space) Indicate(errors []float64, vectors [][]float64, share float64, floors []float64, pressures []Pressure) {
	fields, n := len(vectors[0])/s.Nodes, s.Size()
	least := s.meanSquares(vectors, fields)
	for _, p := range pressures {
		least[p.Field] = 0
	}
	largest := slices.Max(least)
	for f, floor := range floors {
		least[f] = max(least[f], share*share*largest, floor*floor)
	}
	for _, p := range pressures {
		least[p.Field] = math.Inf(1)
	}

	parallel.Chunks(s.Elements(), s.Chunk(), func(_, first, end int) {
		local, sizes := make([]float64, len(vectors)*fields*n), make([]float64, fields)
		for e := first; e < end; e++ {
			for i, v := range vectors {
				s.polynomials(e, v, local[i*fields*n:][:fields*n])
			}
			copy(sizes, least)
			for _, p := range pressures {
				_, _, variance := s.moments(local, fields, p.Field)
				reach := s.Thickness(e) / float64(s.Ref.Order*s.Ref.Order)
				for f, compliance := range p.Compliances {
					sizes[f] = max(sizes[f], variance*reach*reach*compliance*compliance)
				}
			}
			for f := range fields {
				tail, square, _ := s.moments(local, fields, f)
				if size := max(square, sizes[f]); size > 0 {
					errors[e] = max(errors[e], tail.Error()/math.Sqrt(size))
				}
			}
		}
	})
}

// moments returns the tail, the mean square and the variance of one field in an
// element, summed over several local vectors.
func (s *Space) moments(locals []float64, fields, field int) (tail element.Tail, square, variance float64) {
	r, n := s.Ref, s.Size()
	for local := range slices.Chunk(locals, fields*n) {
		values, weights := local[field*n:][:n], r.Weights[:r.Interior]
		if s.Broken(field) {
			r.AddExtendedTail(&tail, values)
		} else {
			r.AddTail(&tail, values)
		}
		mean := floats.Dot(weights, values[:r.Interior]) / floats.Sum(weights)
		for node, weight := range weights {
			square += weight * values[node] * values[node]
			variance += weight * (values[node] - mean) * (values[node] - mean)
		}
	}
	return tail, square, variance
}

// meanSquares returns the mean over the domain of each field's squares, summed
// over the vectors.
func (s *Space) meanSquares(vectors [][]float64, fields int) []float64 {
	squares := make([]float64, fields)
	var scratch Frame
	for e := range s.Elements() {
		for node, global := range s.Global(e)[:s.Ref.Interior] {
			weight := s.Frame(e, node, &scratch).Weight / s.Volume
			for _, v := range vectors {
				for f, value := range v[int(global)*fields:][:fields] {
					squares[f] += weight * value * value
				}
			}
		}
	}
	return squares
}
