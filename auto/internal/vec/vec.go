// Package vec holds the vector operations that gonum's floats package lacks:
// those of a weighted inner product, and reproducible random vectors.
//
// The weights w set the length of the sums. Entries of a vector past len(w),
// such as free parameters, do not count, though they are scaled and combined
// with the rest.
package vec

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Dot returns Σ wᵢaᵢbᵢ.
func Dot(w, a, b []float64) float64 {
	a, b = a[:len(w)], b[:len(w)]
	var sum float64
	for i, wi := range w {
		sum += wi * a[i] * b[i]
	}
	return sum
}

// Norm returns the root of Σ wᵢaᵢ².
func Norm(w, a []float64) float64 { return math.Sqrt(Dot(w, a, a)) }

// Normalize scales a to norm 1, unless its norm is 0, and returns the old norm.
func Normalize(w, a []float64) float64 {
	norm := Norm(w, a)
	if norm > 0 {
		floats.Scale(1/norm, a)
	}
	return norm
}

// Orthogonalize removes from a its part in the span of an orthonormal basis.
func Orthogonalize(w, a []float64, basis [][]float64) { Project(w, a, basis, nil) }

// Orthonormalize turns the vectors, in order and in place, into an orthonormal
// basis of their span. It drops each one of which less than the fraction
// tolerance lies outside the span of those before it.
func Orthonormalize(w []float64, vectors [][]float64, tolerance float64) [][]float64 {
	basis := make([][]float64, 0, len(vectors))
	for _, v := range vectors {
		before := Norm(w, v)
		if Project(w, v, basis, nil) > tolerance*before {
			Normalize(w, v)
			basis = append(basis, v)
		}
	}
	return basis
}

// Random fills dst with numbers uniform in [−1, 1) that depend on the seed
// alone, and returns it.
func Random(dst []float64, seed uint64) []float64 {
	source := rand.NewPCG(seed, 0x9e3779b97f4a7c15)
	for i := range dst {
		dst[i] = float64(source.Uint64()>>11)/(1<<52) - 1
	}
	return dst
}

// IsZero reports whether all entries are 0.
func IsZero(v []float64) bool { return !slices.ContainsFunc(v, func(x float64) bool { return x != 0 }) }
