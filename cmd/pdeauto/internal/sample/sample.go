// Package sample evaluates a solution's polynomials where a picture needs them.
//
// A [Grid] holds the fields at evenly spaced points, so the size of a picture
// depends on its resolution and not on the mesh. [Outline] says which part of
// the grid is the domain, and [Edges] gives the mesh. A [Profile] is a
// solution on an interval. A [Lattice] cuts one element into small cells.
// A [Record] turns eigenfunctions and orbits into solutions.
package sample

import (
	"math"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A Solution is a set of fields on a mesh, as a stored solution offers them.
// The reference cell is the unit cube, or the triangle (0,0), (1,0), (0,1).
type Solution interface {
	Dim() int
	Fields() []string
	Bounds() (lo, hi [3]float64)
	// At writes the fields at x into u, and reports whether x is in the domain.
	At(x [3]float64, u []float64) bool
	Elements() int
	Order() int
	Triangles() bool
	// Sample writes the fields at a reference point into u, and returns its place.
	Sample(element int, ref [3]float64, u []float64) (x [3]float64)
	OnBoundary(element, face int) bool
}

// Coordinates holds the one-letter names of the axes, in order.
const Coordinates = "xyz"

// A Span is a closed interval.
type Span struct{ Lo, Hi float64 }

// Empty returns the span that holds nothing.
func Empty() Span { return Span{math.Inf(1), math.Inf(-1)} }

// Add widens the span to hold those of the values that are finite.
func (s *Span) Add(values ...float64) {
	for _, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			s.Lo, s.Hi = min(s.Lo, v), max(s.Hi, v)
		}
	}
}

// Size returns the length of the span, which is negative if it is empty.
func (s Span) Size() float64 { return s.Hi - s.Lo }

// Has reports whether v is in the span.
func (s Span) Has(v float64) bool { return s.Lo <= v && v <= s.Hi }

// At returns the point at the fraction t of the span; the ends are exact.
func (s Span) At(t float64) float64 { return s.Lo*(1-t) + s.Hi*t }

// Flat reports whether the ends differ by no more than a solver's tolerance.
func (s Span) Flat() bool {
	return s.Size() <= max(1e-10*math.Abs(s.Lo), 1e-10*math.Abs(s.Hi), 1e-290)
}

// A Box is a span for each coordinate.
type Box [3]Span

// Bounds returns the smallest box around the domain.
func Bounds(s Solution) Box {
	lo, hi := s.Bounds()
	var b Box
	for a := range s.Dim() {
		b[a] = Span{lo[a], hi[a]}
	}
	return b
}

// Choose returns the indices of the named fields, or of all if none is named.
func Choose(s Solution, names []string) ([]int, error) {
	fields := s.Fields()
	if len(names) == 0 {
		names = fields
	}
	chosen := make([]int, len(names))
	for i, name := range names {
		if chosen[i] = slices.Index(fields, name); chosen[i] < 0 {
			return nil, problem.Inputf("there is no field %q; the fields are %s", name, strings.Join(fields, ", "))
		}
	}
	return chosen, nil
}
