package spectrum

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
)

var errDense = errors.New("eigenvalues: the QR iteration on the projected matrix does not converge")

// An eigenpair is one of a small dense matrix.
type eigenpair struct {
	value     complex128
	vector    coords // of norm 1
	condition float64
}

// realEigenpairs solves a real matrix, given by columns. Of two conjugate
// eigenvalues it returns the one with a negative imaginary part.
func realEigenpairs(columns []coords) ([]eigenpair, error) {
	m := len(columns)
	square := func() blas64.General {
		return blas64.General{Rows: m, Cols: m, Stride: m, Data: make([]float64, m*m)}
	}
	a, left, right := square(), square(), square()
	for j, column := range columns {
		for i, z := range column {
			a.Data[i*m+j] = real(z)
		}
	}
	re, im, work := make([]float64, m), make([]float64, m), make([]float64, 4*m)
	if lapack64.Geev(lapack.LeftEVCompute, lapack.RightEVCompute, a, re, im, left, right, work, len(work)) != 0 {
		return nil, errDense
	}
	vector := func(of blas64.General, j int) coords {
		v := make(coords, m)
		for i := range v {
			if v[i] = complex(of.Data[i*m+j], 0); im[j] < 0 {
				v[i] = complex(of.Data[i*m+j-1], -of.Data[i*m+j])
			}
		}
		return v
	}
	var pairs []eigenpair
	for j := range m {
		if im[j] <= 0 {
			v := vector(right, j)
			overlap := cmplx.Abs(vector(left, j).dot(v))
			pairs = append(pairs, eigenpair{complex(re[j], im[j]), v, 1 / max(overlap, epsilon)})
		}
	}
	return pairs, nil
}

// complexEigenpairs solves a complex matrix A through the real matrix of twice
// the order that stands for A − i·c. With c beyond the norm of A, the eigenvalues
// below the real axis are those of A − i·c, and the others their conjugates.
func complexEigenpairs(columns []coords) ([]eigenpair, error) {
	m, offset := len(columns), math.SmallestNonzeroFloat64
	for _, column := range columns {
		offset = math.Hypot(offset, 1.1*column.norm())
	}
	twice := make([]coords, 2*m)
	for j, column := range columns {
		twice[j], twice[m+j] = make(coords, 2*m), make(coords, 2*m)
		for i, z := range column {
			if i == j {
				z -= complex(0, offset)
			}
			re, im := complex(real(z), 0), complex(imag(z), 0)
			twice[j][i], twice[j][m+i], twice[m+j][i], twice[m+j][m+i] = re, im, -im, re
		}
	}
	pairs, err := realEigenpairs(twice)
	for k := range pairs {
		p := &pairs[k]
		p.value += complex(0, offset)
		p.vector, _, _ = p.vector[:m:m].plus(1i, p.vector[m:]).orthonormal(nil)
	}
	return pairs, err
}
