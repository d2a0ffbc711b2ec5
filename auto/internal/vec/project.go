package vec

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Project removes from a its part in the span of an orthonormal basis, by
// modified Gram-Schmidt, and adds that part's coefficients to along unless that
// is nil. If w is nil, the inner product is the plain one.
//
// It returns the norm of the rest, or 0 if the rest is rounding error. A pass is
// repeated while it cancels more than half of the vector (the test of Daniel,
// Gragg, Kaufman and Stewart), so the rest is orthogonal to rounding error.
func Project(w, a []float64, basis [][]float64, along []float64) float64 {
	dot := floats.Dot
	if w != nil {
		dot = func(a, b []float64) float64 { return Dot(w, a, b) }
	}
	first := math.Sqrt(dot(a, a))
	for before := first; before > 0x1p-52*first; {
		// The latest vectors of a Krylov basis hold the largest parts.
		for i := len(basis) - 1; i >= 0; i-- {
			c := dot(a, basis[i])
			floats.AddScaled(a, -c, basis[i])
			if along != nil {
				along[i] += c
			}
		}
		after := math.Sqrt(dot(a, a))
		if after > before/2 {
			return after
		}
		before = after
	}
	return 0
}
