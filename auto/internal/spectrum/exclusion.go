package spectrum

import (
	"math"
	"math/cmplx"
	"slices"
)

// missRisk is the probability, at most, that an Arnoldi run excludes a point
// where there is an eigenvalue.
const missRisk = 1e-4

// An exclusion is the record of Arnoldi's method from a random unit vector r. Its
// vectors pⱼ(T)·r are orthonormal, so by Bessel's inequality an eigenvalue θ with
// the unit left eigenvector y obeys
//
//	|yᴴr|²·Σ|pⱼ(θ)|² ≤ 1,
//
// whether T is normal or not. As |yᴴr| is rarely far below 1/√n, there is no
// eigenvalue where the sum is large, but for those deflated. Nothing needs to
// converge for this.
type exclusion struct {
	at         shift
	hessenberg [][]complex128 // by columns
	threshold  float64        // for the sum: n/missRisk²
	// horizon is the distance beyond which θ is lost in the errors of the deflation.
	horizon float64
	// exhausted says that the run has spanned an invariant subspace, and so has
	// shown every eigenvalue.
	exhausted bool
	// ritz holds the Ritz values, near which the sum has its minima.
	ritz []complex128
	// unresolved holds the error discs of eigenvalues that may be unstable and have
	// not all been deflated. The deflation moves them a little, so the sum can be
	// large where they truly are. Nothing is excluded there.
	unresolved []disc
}

type disc struct {
	centre complex128
	radius float64
}

func (d disc) holds(z complex128) bool { return cmplx.Abs(z-d.centre) <= d.radius }
func (d disc) meets(other disc) bool {
	return cmplx.Abs(other.centre-d.centre) <= d.radius+other.radius
}

// A bound is the sum at one point z. It catches up with the run when asked.
type bound struct {
	z   complex128
	p   []complex128
	sum float64
}

// progress says how far the run has come in excluding a point, on a logarithmic
// scale on which 1 or more is done.
func (x *exclusion) progress(b *bound) float64 {
	if cmplx.Abs(b.z-x.at.value) > x.horizon {
		return 0
	}
	if b.z == x.at.value || (x.exhausted && len(x.hessenberg) == 0) {
		return 1
	}
	if b.p == nil {
		b.p, b.sum = append(make([]complex128, 0, len(x.hessenberg)+1), 1), 1
	}
	theta := 1 / (b.z - x.at.value)
	for j := len(b.p) - 1; j < len(x.hessenberg) && b.sum < x.threshold; j++ {
		h, next := x.hessenberg[j], theta*b.p[j]
		for i, p := range b.p {
			next -= h[i] * p
		}
		below := real(h[j+1])
		next = complex(real(next)/below, imag(next)/below)
		b.p, b.sum = append(b.p, next), b.sum+real(next)*real(next)+imag(next)*imag(next)
	}
	return math.Log(b.sum) / math.Log(x.threshold)
}

func (x *exclusion) excludes(z complex128) bool {
	return !slices.ContainsFunc(x.unresolved, func(d disc) bool { return d.holds(z) }) && x.progress(&bound{z: z}) >= 1
}
