package arc

import (
	"gonum.org/v1/gonum/floats"
)

// A Sample is a point of a curve x(s), where dx/ds = Speed·T.
type Sample struct {
	S     float64
	X, T  []float64
	Speed float64
}

// A Hermite is the polynomial that has the values and derivatives of its
// samples: a cubic through two, and of degree 7 through four.
type Hermite []Sample

// basis returns the weights of the values and of the derivatives in x(s), and
// those in x′(s). With the Lagrange polynomials ℓᵢ, they are (1 − 2ℓᵢ′(sᵢ)(s − sᵢ))ℓᵢ²
// and (s − sᵢ)ℓᵢ².
func (h Hermite) basis(i int, s float64) (value, slope [2]float64) {
	l, dl, own := 1.0, 0.0, 0.0
	for j, other := range h {
		if j != i {
			gap := h[i].S - other.S
			l, dl, own = l*(s-other.S)/gap, (dl*(s-other.S)+l)/gap, own+1/gap
		}
	}
	t := s - h[i].S
	value = [2]float64{(1 - 2*own*t) * l * l, t * l * l}
	slope = [2]float64{2 * l * ((1-2*own*t)*dl - own*l), l * (l + 2*t*dl)}
	return value, slope
}

// At returns x(s) and x′(s). It works with differences from the first sample, so
// that what does not change along the curve is kept exactly.
func (h Hermite) At(s float64) (x, slope []float64) {
	origin := h[0].X
	x, slope = make([]float64, len(origin)), make([]float64, len(origin))
	for i, sample := range h {
		v, d := h.basis(i, s)
		v[1], d[1] = v[1]*sample.Speed, d[1]*sample.Speed
		for k, t := range sample.T {
			change := sample.X[k] - origin[k]
			x[k] += v[0]*change + v[1]*t
			slope[k] += d[0]*change + d[1]*t
		}
	}
	floats.Add(x, origin)
	return x, slope
}

// Entry returns entry k of x(s) and of x′(s).
func (h Hermite) Entry(k int, s float64) (x, slope float64) {
	for i, sample := range h {
		v, d := h.basis(i, s)
		change, t := sample.X[k]-h[0].X[k], sample.Speed*sample.T[k]
		x, slope = x+v[0]*change+v[1]*t, slope+d[0]*change+d[1]*t
	}
	return x + h[0].X[k], slope
}
