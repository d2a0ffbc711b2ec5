package spectrum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// epsilon is the rounding error of a float64.
const epsilon = 0x1p-52

// A basis is a growing set of real orthonormal vectors. All else is expressed
// in [coords] with respect to it, so only this file handles long vectors.
type basis struct {
	length  int
	vectors [][]float64
	spare   [][]float64
}

// take returns a vector with any content.
func (b *basis) take() []float64 {
	if last := len(b.spare) - 1; last >= 0 {
		v := b.spare[last]
		b.spare = b.spare[:last]
		return v
	}
	return make([]float64, b.length)
}

// release gives vectors back for reuse. It skips nil ones.
func (b *basis) release(vectors ...[]float64) {
	for _, v := range vectors {
		if v != nil {
			b.spare = append(b.spare, v)
		}
	}
}

// truncate keeps the first n vectors.
func (b *basis) truncate(n int) {
	b.release(b.vectors[n:]...)
	b.vectors = b.vectors[:n]
}

// absorb extends the basis to span re + i·im, and returns the coordinates of
// that vector. It takes the storage of both parts; im may be nil.
func (b *basis) absorb(re, im []float64) coords {
	var c coords
	for _, x := range b.absorbReal(re) {
		c = append(c, complex(x, 0))
	}
	if im != nil {
		for i, x := range b.absorbReal(im) {
			c = c.padded(i + 1)
			c[i] += complex(0, x)
		}
	}
	return c
}

// absorbReal is Gram-Schmidt, repeated while it cancels most of the vector.
func (b *basis) absorbReal(v []float64) []float64 {
	c := make([]float64, len(b.vectors), len(b.vectors)+1)
	first := math.Sqrt(floats.Dot(v, v))
	for before := first; before > epsilon*first; {
		for i, q := range slices.Backward(b.vectors) {
			x := floats.Dot(q, v)
			floats.AddScaled(v, -x, q)
			c[i] += x
		}
		after := math.Sqrt(floats.Dot(v, v))
		if after > before/2 && len(b.vectors) < b.length {
			floats.Scale(1/after, v)
			b.vectors = append(b.vectors, v)
			return append(c, after)
		}
		if after > before/2 {
			break
		}
		before = after
	}
	b.release(v)
	return c
}

// combine returns the vector whose coordinates are part(c).
func (b *basis) combine(c coords, part func(complex128) float64) []float64 {
	v := b.take()
	clear(v)
	for i, z := range c {
		if x := part(z); x != 0 {
			floats.AddScaled(v, x, b.vectors[i])
		}
	}
	return v
}

func realPart(z complex128) float64 { return real(z) }
func imagPart(z complex128) float64 { return imag(z) }

// coords are the coordinates of a vector in a basis. Those past the end are
// zero, so they stay valid as the basis grows.
type coords []complex128

func (c coords) padded(n int) coords {
	if n <= len(c) {
		return c
	}
	return append(c, make(coords, n-len(c))...)
}

// dot returns cᴴd.
func (c coords) dot(d coords) complex128 {
	n := min(len(c), len(d))
	return cmplxs.Dot(c[:n], d[:n])
}

func (c coords) norm() float64 { return math.Sqrt(real(c.dot(c))) }

// plus returns c + a·d, in the storage of c if that is long enough.
func (c coords) plus(a complex128, d coords) coords {
	c = c.padded(len(d))
	cmplxs.AddScaled(c[:len(d)], a, d)
	return c
}

// part returns the real or the imaginary part.
func (c coords) part(of func(complex128) float64) coords {
	p := make(coords, len(c))
	for i, z := range c {
		p[i] = complex(of(z), 0)
	}
	return p
}

// beyond returns a copy with the first n coordinates zero.
func (c coords) beyond(n int) coords {
	c = slices.Clone(c)
	clear(c[:min(n, len(c))])
	return c
}

// combination returns Σ aᵢ·columnsᵢ.
func combination(columns []coords, a coords) coords {
	sum := make(coords, 0, len(columns[len(columns)-1]))
	for i, x := range a {
		sum = sum.plus(x, columns[i])
	}
	return sum
}

// orthonormal removes from c, in place, its part in the span of orthonormal
// columns, and scales the rest to norm 1. It also returns the old coordinates in
// the columns, and the norm of the rest.
func (c coords) orthonormal(columns []coords) (unit, along coords, rest float64) {
	along = make(coords, len(columns))
	for range 2 {
		for i, q := range columns {
			if x := q.dot(c); x != 0 {
				c = c.plus(-x, q)
				along[i] += x
			}
		}
	}
	if rest = c.norm(); rest > 0 {
		for i, z := range c {
			c[i] = complex(real(z)/rest, imag(z)/rest)
		}
	}
	return c, along, rest
}
