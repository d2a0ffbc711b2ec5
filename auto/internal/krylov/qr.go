package krylov

import (
	"math"
	"math/cmplx"
)

// gonum has no eigensolver for complex matrices. This one is the single-shift QR
// iteration with Wilkinson's shift.

// A rotation is Givens's unitary matrix [c s; −s̄ c].
type rotation struct {
	c float64
	s complex128
}

// newRotation returns the rotation that takes (a, b) to (r, 0).
func newRotation(a, b complex128) rotation {
	if b == 0 {
		return rotation{c: 1}
	}
	if a == 0 {
		return rotation{s: 1}
	}
	first := cmplx.Abs(a)
	length := math.Hypot(first, cmplx.Abs(b))
	return rotation{first / length, times(1/first, a) * times(1/length, cmplx.Conj(b))}
}

func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

func (g rotation) apply(a, b complex128) (complex128, complex128) {
	return times(g.c, a) + g.s*b, times(g.c, b) - cmplx.Conj(g.s)*a
}

func (g rotation) applyAll(a, b []complex128) {
	b = b[:len(a)]
	for i := range a {
		a[i], b[i] = g.apply(a[i], b[i])
	}
}

// rotate applies a rotation of the places j and j + 1 as a similarity. The two
// rows of T are zero before firstColumn, and the two columns from endRow on.
func (s schur) rotate(j int, g rotation, firstColumn, endRow int) {
	g.applyAll(s.t[j][firstColumn:], s.t[j+1][firstColumn:])
	g.s = cmplx.Conj(g.s)
	for _, row := range s.t[:endRow] {
		row[j], row[j+1] = g.apply(row[j], row[j+1])
	}
	g.applyAll(s.z[j], s.z[j+1])
}

// eliminate makes the entry of T in the row j + 1 and the given column zero.
func (s schur) eliminate(j, column, endRow int) {
	if s.t[j+1][column] != 0 {
		s.rotate(j, newRotation(s.t[j][column], s.t[j+1][column]), column, endRow)
		s.t[j+1][column] = 0
	}
}

// reduce brings T to Hessenberg form.
func (s schur) reduce() {
	m := len(s.t)
	for column := range m - 2 {
		for j := m - 2; j > column; j-- {
			s.eliminate(j, column, m)
		}
	}
}

// iterate brings a Hessenberg T to triangular form.
func (s schur) iterate() error {
	// As in LAPACK, every tenth sweep for one eigenvalue takes another shift, to
	// break a cycle.
	const exceptional, maxSweeps = 10, 300
	for last, sweeps := len(s.t)-1, 0; last > 0; {
		first := last
		for first > 0 && size(s.t[first][first-1]) > Epsilon*(size(s.t[first][first])+size(s.t[first-1][first-1])) {
			first--
		}
		if first > 0 {
			s.t[first][first-1] = 0
		}
		if first == last {
			last, sweeps = last-1, 0
			continue
		}
		if sweeps++; sweeps > maxSweeps {
			return errQR
		}
		shift := s.wilkinson(last)
		if sweeps%exceptional == 0 {
			shift += complex(size(s.t[last][last-1]), 0)
		}
		s.rotate(first, newRotation(s.t[first][first]-shift, s.t[first+1][first]), first, min(first+2, last)+1)
		for j := first + 1; j < last; j++ {
			s.eliminate(j, j-1, min(j+2, last)+1)
		}
	}
	return nil
}

// wilkinson returns the eigenvalue, of the 2 × 2 block that ends in the place j,
// that is nearer its last entry.
func (s schur) wilkinson(j int) complex128 {
	half, product := (s.t[j-1][j-1]-s.t[j][j])/2, s.t[j-1][j]*s.t[j][j-1]
	root := cmplx.Sqrt(half*half + product)
	if size(half-root) > size(half+root) {
		root = -root
	}
	if half+root == 0 {
		return s.t[j][j]
	}
	return s.t[j][j] - product/(half+root)
}
