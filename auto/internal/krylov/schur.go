package krylov

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

var errQR = errors.New("the QR iteration on the projected matrix does not converge")

// A schur is a small matrix as Z·T·Zᴴ, with Z unitary and T upper triangular.
// The eigenvalues of a real matrix are exactly real or exactly conjugate, and a
// positive imaginary part comes just before its conjugate.
type schur struct {
	t [][]complex128 // by rows
	z [][]complex128 // by columns
	// real is the real Schur form of a real matrix, with the same order of eigenvalues.
	real realSchur
}

// A realSchur has T and Z by rows, and a 2 × 2 block in T for each conjugate pair.
type realSchur struct {
	order int
	t, z  []float64
}

// leadWith moves the blocks of the pairs, which are in the order of their places,
// to the top, and returns their columns of Z. If two blocks are too alike to be
// exchanged, both stay.
func (s realSchur) leadWith(pairs []*Pair) (columns [][]complex128) {
	m, count, work := s.order, 0, make([]float64, s.order)
	for _, pair := range pairs {
		_, at, _ := gonum.Implementation{}.Dtrexc(lapack.UpdateSchur, m, s.t, m, s.z, m, pair.place, count, work)
		count = at + pair.Width
	}
	columns = make([][]complex128, count)
	for j := range columns {
		columns[j] = make([]complex128, m)
		for i := range m {
			columns[j][i] = complex(s.z[i*m+j], 0)
		}
	}
	return columns
}

// newSchur factors the square matrix at the top of the columns.
func newSchur(columns [][]complex128, isReal bool) (schur, error) {
	m := len(columns)
	s := schur{t: square(m), z: square(m)}
	for j, column := range columns {
		s.z[j][j] = 1
		for i, x := range column[:m] {
			s.t[i][j] = x
		}
	}
	switch {
	case m == 0:
		return s, nil
	case isReal:
		err := s.factorReal()
		return s, err
	}
	s.reduce()
	return s, s.iterate()
}

func square(m int) [][]complex128 {
	rows, store := make([][]complex128, m), make([]complex128, m*m)
	for i := range rows {
		rows[i] = store[i*m:][:m:m]
	}
	return rows
}

// factorReal has LAPACK find the real Schur form, and makes its 2 × 2 blocks
// triangular.
func (s *schur) factorReal() error {
	m := len(s.t)
	t, z := make([]float64, m*m), make([]float64, m*m)
	for i, row := range s.t {
		cmplxs.Real(t[i*m:][:m], row)
	}
	re, im, tau, work := make([]float64, m), make([]float64, m), make([]float64, m-1), make([]float64, 16*m)
	var impl gonum.Implementation
	impl.Dgehrd(m, 0, m-1, t, m, tau, work, len(work))
	copy(z, t)
	impl.Dorghr(m, 0, m-1, z, m, tau, work, len(work))
	if impl.Dhseqr(lapack.EigenvaluesAndSchur, lapack.SchurOrig, m, 0, m-1, t, m, re, im, z, m, work, len(work)) != 0 {
		return errQR
	}
	s.real = realSchur{m, t, z}
	for i := range m {
		for j := range m {
			if s.t[i][j], s.z[j][i] = complex(t[i*m+j], 0), complex(z[i*m+j], 0); i > j+1 {
				s.t[i][j] = 0
			}
		}
	}
	for j := range m {
		if im[j] > 0 {
			value := complex(re[j], im[j])
			s.rotate(j, newRotation(value-s.t[j+1][j+1], s.t[j+1][j]), j, j+2)
			s.t[j][j], s.t[j+1][j+1], s.t[j+1][j] = value, cmplx.Conj(value), 0
		}
	}
	return nil
}

// swap exchanges the eigenvalues in the places j and j + 1.
func (s schur) swap(j int) {
	a, b := s.t[j][j], s.t[j+1][j+1]
	s.rotate(j, newRotation(s.t[j][j+1], b-a), j, j+2)
	s.t[j][j], s.t[j+1][j+1], s.t[j+1][j] = b, a, 0
}

// eigenvectors returns those of T for the place j: the first j + 1 entries of the
// right one, which has norm 1, and the entries from j on of the left one, as a
// row whose product with the right one is 1.
//
// An error of the size noise splits two equal eigenvalues with the coupling c by
// √(noise·c), so no gap counts as less. The vectors of a semisimple eigenvalue
// are then independent, and a defective one has a finite condition. slack is the
// residual that this leaves.
func (s schur) eigenvectors(j int, noise float64) (right, left []complex128, slack float64) {
	value := s.t[j][j]
	divide := func(coupling complex128, i int) complex128 {
		gap := value - s.t[i][i]
		if least := math.Sqrt(noise * size(coupling)); size(gap) <= least {
			if least == 0 {
				return 0
			}
			gap = complex(least, 0)
		}
		return coupling / gap
	}
	right = make([]complex128, j+1)
	right[j] = 1
	for i := j - 1; i >= 0; i-- {
		var sum complex128
		for k, x := range s.t[i][i+1 : j+1] {
			sum += x * right[i+1+k]
		}
		right[i] = divide(sum, i)
		slack += size(sum - (value-s.t[i][i])*right[i])
	}
	left = make([]complex128, len(s.t)-j)
	left[0] = 1
	for k := range left {
		if k > 0 {
			left[k] = divide(left[k], j+k)
		}
		cmplxs.AddScaled(left[k+1:], left[k], s.t[j+k][j+k+1:])
	}
	length := norm(right)
	cmplxs.ScaleReal(1/length, right)
	cmplxs.ScaleReal(length, left)
	return right, left, slack / length
}

// size is a cheap norm of a complex number.
func size(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
