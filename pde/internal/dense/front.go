// Package dense eliminates unknowns from dense matrices, real or complex, as the
// fronts of a sparse solver need it.
//
// A [Front] is the matrix and later its factors (front.go). Eliminate factors it
// with threshold pivoting (eliminate.go, triangle.go), Pack stores the factors in
// the order in which they will be read (pack.go), and Forward and Backward solve
// with them (substitute.go). They run on a [Worker], one thread of a [Team]
// (team.go), and spend their time in the product of matrices (multiply.go) and a
// few other kernels, which serve complex numbers too (scalar.go). Each kernel is
// defined in Go; [Kernels] chooses between that and assembly (kernels*.go, *.s).
//
// How work is divided depends on sizes alone, so results do not depend on the
// number of threads.
package dense

import "math"

// A Front is the matrix
//
//	[ A₁₁ A₁₂ ]  S rows
//	[ A₂₁  0  ]  B rows
//
// whose first S rows and columns are candidates for elimination. The first S
// columns are stored one after the other, and then A₁₂ by rows, so that every
// kernel runs along the long side.
//
// Eliminate overwrites it with L and U, leaving out the unit diagonal of L and
// storing that of U as reciprocals.
type Front[T Scalar] struct {
	Data   []T
	S, B   int
	Pivots int // the candidates that were eliminated; the others are delayed

	swaps        []swap
	lower, upper []T // the factors, once packed
}

// A swap exchanges two candidate rows or columns.
type swap struct {
	i, j   int32
	column bool
}

// FrontSize returns the length of the data of a front.
func FrontSize(s, b int) int { return s * (s + 2*b) }

// Reset makes f a zero matrix, in storage that has room for it.
func (f *Front[T]) Reset(storage []T, s, b int) {
	f.S, f.B, f.Pivots, f.swaps = s, b, 0, f.swaps[:0]
	f.Data = storage[:FrontSize(s, b)]
	clear(f.Data)
}

// Order returns the number of rows, which is also the length of a column.
func (f *Front[T]) Order() int { return f.S + f.B }

// Delayed returns the number of candidates that were not eliminated.
func (f *Front[T]) Delayed() int { return f.S - f.Pivots }

// Upper returns A₁₂.
func (f *Front[T]) Upper() []T { return f.Data[f.S*f.Order():] }

// Complement writes what elimination leaves of f into dst, by rows: a matrix
// of order Delayed + B, the delayed rows and columns first.
func (f *Front[T]) Complement(w *Worker, dst []T) {
	n, p, d := f.Order(), f.Pivots, f.Delayed()
	ld := d + f.B
	for j := range d {
		for i, v := range f.Data[(p+j)*n+p:][:ld] {
			dst[i*ld+j] = v
		}
		copy(dst[j*ld+d:][:f.B], f.Upper()[(p+j)*f.B:])
	}
	switch {
	case f.B == 0:
	case p == 0:
		for i := d; i < ld; i++ {
			clear(dst[i*ld+d:][:f.B])
		}
	default:
		multiply(w, f.B, f.B, p, f.Data[f.S:], 1, n, f.Upper(), f.B, dst[d*ld+d:], ld, true)
	}
}

// A Determinant is Fraction·2^Exponent, a product that cannot overflow.
type Determinant struct {
	Fraction float64
	Exponent int
}

// Times returns the product of d and e.
func (d Determinant) Times(e Determinant) Determinant {
	product := d.Fraction * e.Fraction
	if size := math.Abs(product); size > 0x1p-500 && size < 0x1p500 {
		return Determinant{product, d.Exponent + e.Exponent}
	}
	x, i := math.Frexp(d.Fraction)
	y, j := math.Frexp(e.Fraction)
	return Determinant{x * y, d.Exponent + e.Exponent + i + j}
}

// Log returns the logarithm of the size of d, and its sign.
func (d Determinant) Log() (log float64, sign int) {
	x, i := math.Frexp(d.Fraction)
	log = math.Log(math.Abs(x)) + float64(d.Exponent+i)*math.Ln2
	if x < 0 {
		return log, -1
	}
	return log, 1
}
