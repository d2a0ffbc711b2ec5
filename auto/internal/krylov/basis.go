package krylov

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// A basis is a set of orthonormal vectors, real or complex. A complex vector v
// holds its real and then its imaginary parts, and is followed in the list by
// i·v, so that real arithmetic serves both kinds.
type basis struct {
	length  int // of a stored vector
	parts   int // 1 if real, 2 if complex
	vectors [][]float64
	spare   [][]float64
}

func (b *basis) size() int          { return len(b.vectors) / b.parts }
func (b *basis) at(j int) []float64 { return b.vectors[j*b.parts] }

// take returns a vector with any content.
func (b *basis) take() []float64 {
	last := len(b.spare) - 1
	if last < 0 {
		return make([]float64, b.length)
	}
	v := b.spare[last]
	b.spare = b.spare[:last]
	return v
}

func (b *basis) release(vectors ...[]float64) { b.spare = append(b.spare, vectors...) }

// group returns v as the list holds it: alone, or with i·v.
func (b *basis) group(v []float64) [][]float64 {
	if b.parts == 1 {
		return [][]float64{v}
	}
	turned, n := b.take(), b.length/2
	floats.ScaleTo(turned[:n], -1, v[n:])
	copy(turned[n:], v[:n])
	return [][]float64{v, turned}
}

// absorb extends the basis to span v, whose storage it takes, and returns the
// coordinates of v.
func (b *basis) absorb(v []float64) []complex128 {
	along := make([]float64, len(b.vectors))
	rest := vec.Project(nil, v, b.vectors, along)
	c := make([]complex128, b.size(), b.size()+1)
	for j := range c {
		if c[j] = complex(along[j*b.parts], 0); b.parts == 2 {
			c[j] += complex(0, along[2*j+1])
		}
	}
	if rest == 0 || len(b.vectors) == b.length {
		b.release(v)
		return c
	}
	floats.Scale(1/rest, v)
	b.vectors = append(b.vectors, b.group(v)...)
	return append(c, complex(rest, 0))
}

// addScaled adds c times the vector of a group to dst. A real basis takes the
// real part of c.
func addScaled(dst []float64, c complex128, group [][]float64) {
	for part, x := range []float64{real(c), imag(c)}[:len(group)] {
		if x != 0 {
			floats.AddScaled(dst, x, group[part])
		}
	}
}

// combine returns Σ cⱼ times the vector first + j.
func (b *basis) combine(first int, c []complex128) []float64 {
	v := b.take()
	clear(v)
	for j, x := range c {
		addScaled(v, x, b.vectors[(first+j)*b.parts:][:b.parts])
	}
	return v
}

// replace puts other vectors in the place of those from first up to end.
func (b *basis) replace(first, end int, vectors ...[]float64) {
	rest := append([][]float64(nil), b.vectors[end*b.parts:]...)
	b.release(b.vectors[first*b.parts : end*b.parts]...)
	b.vectors = b.vectors[:first*b.parts]
	for _, v := range vectors {
		b.vectors = append(b.vectors, b.group(v)...)
	}
	b.vectors = append(b.vectors, rest...)
}

// reflect changes the vectors from first on, so that coordinates change as by r.
func (b *basis) reflect(first int, r reflector) {
	sum := b.group(b.combine(first, r.u))
	for j, x := range r.u {
		v := b.at(first + j)
		if addScaled(v, -cmplx.Conj(x), sum); b.parts == 2 {
			addScaled(b.vectors[2*(first+j)+1], -1i*cmplx.Conj(x), sum)
		}
	}
	b.release(sum...)
	b.replace(first, first+1, b.combine(first, []complex128{r.phase}))
}

// A reflector is Householder's I − u·uᴴ, followed by a division of the first
// coordinate by a phase.
type reflector struct {
	u     []complex128
	phase complex128
}

// newReflector returns the reflector that takes x, which is not 0, to ‖x‖·e₁.
func newReflector(x []complex128) reflector {
	length, sign := norm(x), complex(1, 0)
	if x[0] != 0 {
		sign = x[0] / complex(cmplx.Abs(x[0]), 0)
	}
	u := append([]complex128(nil), x...)
	u[0] += sign * complex(length, 0)
	cmplxs.ScaleReal(math.Sqrt2/norm(u), u)
	return reflector{u, -sign}
}

func (r reflector) apply(x []complex128) {
	cmplxs.AddScaled(x, -cmplxs.Dot(r.u, x), r.u)
	x[0] *= cmplx.Conj(r.phase)
}

func norm(x []complex128) float64 { return math.Sqrt(real(cmplxs.Dot(x, x))) }

// padded extends coordinates with zeros to the length n.
func padded(c []complex128, n int) []complex128 {
	if n <= len(c) {
		return c
	}
	return append(c, make([]complex128, n-len(c))...)
}

// combination returns the n coordinates of Σ cⱼ·columnsⱼ.
func combination(n int, columns [][]complex128, c []complex128) []complex128 {
	sum := make([]complex128, n)
	for j, x := range c {
		if x != 0 {
			cmplxs.AddScaled(sum[:len(columns[j])], x, columns[j])
		}
	}
	return sum
}

// split returns the real and the imaginary part of coordinates.
func split(c []complex128) (re, im []complex128) {
	re, im = make([]complex128, len(c)), make([]complex128, len(c))
	for i, z := range c {
		re[i], im[i] = complex(real(z), 0), complex(imag(z), 0)
	}
	return re, im
}
