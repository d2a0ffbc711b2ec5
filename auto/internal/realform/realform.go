// Package realform borders the factors of a matrix with a complex shift, which
// are those of a real matrix of twice the order.
package realform

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// Border returns the real form of a real border of a complex matrix of order n.
// A solver's vectors then hold the real and the imaginary parts of the n
// unknowns, and after them the real and the imaginary parts of the border's.
func Border(b problem.Border, n int) problem.Border {
	m := len(b.Columns)
	double := func(vectors [][]float64) [][]float64 {
		doubled, zero := make([][]float64, 2*m), make([]float64, n)
		for k, x := range vectors {
			padded := slices.Concat(zero, x[:n], zero)
			doubled[k], doubled[m+k] = padded[n:], padded[:2*n]
		}
		return doubled
	}
	corner := make([]float64, 4*m*m)
	for i := range m {
		row := b.Corner[i*m : (i+1)*m]
		copy(corner[2*m*i:], row)
		copy(corner[2*m*(m+i)+m:], row)
	}
	return problem.Border{Columns: double(b.Columns), Rows: double(b.Rows), Corner: corner}
}
