package space

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Extremes widens the nodal bounds of each field to those of the polynomials.
//
// An element is searched if its values come near the bound, measured by their
// own spread. A boundary face whose values are all equal counts as constant:
// there the polynomial only ripples about what the boundary condition says.
func (s *Space) Extremes(u, lowest, highest []float64) {
	n := s.Size()
	local := make([]float64, n*len(lowest))
	scratch := make([]float64, n*len(s.Ref.Slots))
	nodalLow, nodalHigh := slices.Clone(lowest), slices.Clone(highest)
	for e := range s.Elements() {
		s.polynomials(e, u, local)
		for f := range lowest {
			values := local[f*n : (f+1)*n]
			highest[f] = max(highest[f], s.peak(e, values, nodalHigh[f], scratch))
			floats.Scale(-1, values)
			lowest[f] = min(lowest[f], 0-s.peak(e, values, -nodalLow[f], scratch))
		}
	}
}

// peak returns an element's maximum if that may exceed the bound, and otherwise
// the bound.
func (s *Space) peak(e int, values []float64, bound float64, scratch []float64) float64 {
	r := s.Ref
	best := floats.MaxIdx(values)
	top := values[best]
	spread := top - floats.Min(values)
	if top+spread/2 <= bound || spread <= 1e-14*max(top, -top) {
		return bound
	}
	if best >= r.Interior && r.PerFace > 1 {
		face := r.FaceOf(best)
		if s.Side(e, face) >= 0 && top-floats.Min(values[r.FaceNode(face):r.FaceNode(face+1)]) <= 1e-9*spread {
			return bound
		}
	}
	return r.Climb(best, values, scratch)
}
