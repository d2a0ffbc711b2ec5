package curve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// linear is the matrix A. Its vectors hold u and then the bound parameters, and
// its images the rows of F and then of Q. The Jacobian has a column for each
// parameter of the plane, and then for each bound one.
type linear struct {
	jacobian problem.Jacobian
	n, bound int
}

func (l linear) vector() []float64 { return make([]float64, l.n+l.bound) }

// column returns the derivative of G by free parameter k.
func (l linear) column(k int) []float64 { return l.jacobian.Column(k)[:l.n+l.bound] }

// apply returns A·v.
func (l linear) apply(v []float64) []float64 {
	dst := l.vector()
	l.jacobian.Apply(dst[:l.n], v[:l.n], false)
	for i := range l.bound {
		dst[l.n+i] = floats.Dot(l.jacobian.Row(i)[:l.n], v[:l.n])
	}
	for k, x := range v[l.n:] {
		floats.AddScaled(dst, x, l.column(plane+k))
	}
	return dst
}

// massProduct returns wᵀMv.
func (l linear) massProduct(w, v []float64) (sum float64) {
	for i, m := range l.jacobian.Mass()[:l.n] {
		sum += w[i] * m * v[i]
	}
	return sum
}

// border returns the border that makes [A b; cᵀ 0] of J.
func (l linear) border(b, c [][]float64) problem.Border {
	var border problem.Border
	for i := range l.bound {
		border.Columns = append(border.Columns, l.column(plane+i))
		border.Rows = append(border.Rows, l.jacobian.Row(i))
	}
	border.Columns = append(border.Columns, b...)
	border.Rows = append(border.Rows, c...)
	for i := range l.bound {
		for _, column := range border.Columns {
			border.Corner = append(border.Corner, column[l.n+i])
		}
	}
	for _, row := range c {
		border.Corner = slices.Concat(border.Corner, row[l.n:], make([]float64, len(b)))
	}
	return border
}

// A pair is the vector x[0] + j·x[1], where j² = −κ. On a Hopf curve j is iω,
// and x[1], the imaginary part over ω, has a limit as ω goes to 0. On other
// curves there is only x[0].
type pair [][]float64

// times returns the product of two pairs, given a bilinear product of their
// parts. The product's results are overwritten.
func times(parts int, kappa float64, product func(a, b int) []float64) pair {
	x := pair{product(0, 0)}
	if parts == 2 {
		floats.AddScaled(x[0], -kappa, product(1, 1))
		x = append(x, product(0, 1))
		floats.Add(x[1], product(1, 0))
	}
	return x
}

func largest(x []float64) float64 { return floats.Norm(x, math.Inf(1)) }

func scaled(a float64, x []float64) []float64 { return floats.ScaleTo(make([]float64, len(x)), a, x) }

func clone(at problem.State) problem.State {
	at.U, at.Par, at.Old, at.Scales = slices.Clone(at.U), slices.Clone(at.Par), slices.Clone(at.Old), slices.Clone(at.Scales)
	return at
}
