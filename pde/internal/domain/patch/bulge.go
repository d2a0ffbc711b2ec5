package patch

import (
	"math"
	"slices"
)

// A Bulge is how an edge from a to b departs from its chord. It holds the
// Chebyshev coefficients of φ in
//
//	x(s) = (1−s)·a + s·b + s(1−s)·φ(2s−1),   0 ≤ s ≤ 1,
//
// so the ends are exact whatever the coefficients. A straight edge has none, a
// parabola one.
type Bulge []complex128

// Fit interpolates a curve on [0, 1] by a polynomial of the given degree, and
// drops the last terms that are no larger than noise. It also returns the
// largest term in the last quarter, which estimates the error.
func Fit(curve func(s float64) complex128, degree int, noise float64) (b Bulge, tail float64) {
	terms := chebyshev(curve, degree)
	for _, a := range terms[degree-degree/4:] {
		tail = max(tail, Norm(a))
	}
	for len(terms) > 2 && Norm(terms[len(terms)-1]) <= noise {
		terms = terms[:len(terms)-1]
	}
	if len(terms) == 2 {
		return nil, tail
	}
	// Divide by s(1−s) = (1−τ²)/4, using 4(1−τ²)Tₖ = 2Tₖ − Tₖ₊₂ − T|ₖ₋₂|.
	b = make(Bulge, len(terms)+2)
	for m := len(terms) - 1; m >= 2; m-- {
		b[m-2] = Scale(2, b[m]) - b[m+2] - Scale(16, terms[m])
	}
	b[0] = Scale(0.5, b[0])
	return slices.Clip(b[:len(terms)-2]), tail
}

// chebyshev returns the n+1 coefficients of the curve less its chord, from its
// values at the extreme points of Tₙ.
func chebyshev(curve func(s float64) complex128, n int) []complex128 {
	cos := make([]float64, 2*n)
	for j := range n + 1 {
		cos[j] = math.Sin(math.Pi * float64(n-2*j) / float64(2*n))
		cos[(2*n-j)%(2*n)] = cos[j]
	}
	a, b := curve(0), curve(1)
	terms := make([]complex128, n+1)
	for j := 1; j < n; j++ {
		s := (1 + cos[j]) / 2
		off := Scale(2/float64(n), curve(s)-a-Scale(s, b-a))
		for k := range terms {
			terms[k] += Scale(cos[j*k%(2*n)], off)
		}
	}
	terms[0], terms[n] = Scale(0.5, terms[0]), Scale(0.5, terms[n])
	return terms
}

// at returns φ(τ) and its first two derivatives, by Clenshaw's recurrence.
func (b Bulge) at(tau float64) (f, df, ddf complex128) {
	var f2, df2, ddf2 complex128
	for k := len(b) - 1; k > 0; k-- {
		ddf, ddf2 = Scale(4, df)+Scale(2*tau, ddf)-ddf2, ddf
		df, df2 = Scale(2, f)+Scale(2*tau, df)-df2, df
		f, f2 = b[k]+Scale(2*tau, f)-f2, f
	}
	return b[0] + Scale(tau, f) - f2, f + Scale(tau, df) - df2, Scale(2, df) + Scale(tau, ddf) - ddf2
}

// Along returns the point at s on the edge from p to q, and its derivative.
func (b Bulge) Along(p, q complex128, s float64) (x, dx complex128) {
	x, dx = Lerp(p, q, s), q-p
	if len(b) == 0 {
		return x, dx
	}
	f, df, _ := b.at(2*s - 1)
	return x + Scale(s*(1-s), f), dx + Scale(1-2*s, f) + Scale(2*s*(1-s), df)
}

// Reversed returns the bulge of the same edge run the other way.
func (b Bulge) Reversed() Bulge {
	r := slices.Clone(b)
	for k := 1; k < len(r); k += 2 {
		r[k] = -r[k]
	}
	return r
}

// reach bounds the distance of the edge from its chord.
func (b Bulge) reach() float64 {
	sum := 0.0
	for _, c := range b {
		sum += Norm(c)
	}
	return sum / 4
}

// Box returns the smallest box that holds the edge from p to q.
func (b Bulge) Box(p, q complex128) Box {
	box := BoxOf(p, q)
	if len(b) == 0 {
		return box
	}
	steps := 2 * len(b)
	for _, axis := range []complex128{1, 1i} {
		falling := func(s float64) bool {
			_, dx := b.Along(p, q, s)
			return Dot(dx, axis) < 0
		}
		for i := range steps {
			lo, hi := float64(i)/float64(steps), float64(i+1)/float64(steps)
			if first := falling(lo); first != falling(hi) {
				x, _ := b.Along(p, q, Bisect(lo, hi, func(s float64) bool { return falling(s) == first }))
				box = box.Join(Box{x, x})
			}
		}
	}
	return box
}

// Bisect returns the last number, going from yes to no, for which a condition
// holds that is true at yes and false at no.
func Bisect(yes, no float64, holds func(float64) bool) float64 {
	for range 60 {
		mid := (yes + no) / 2
		switch {
		case mid == yes || mid == no:
			return yes
		case holds(mid):
			yes = mid
		default:
			no = mid
		}
	}
	return yes
}
