package extended

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// plane is the number of parameters in which a curve lies.
const plane = 2

// linear is G′, the derivative of F and Q with respect to u, the parameters of
// the plane and the bound parameters. It maps right vectors, which have an
// entry for each of these in that order, to left vectors.
type linear struct {
	problem.Jacobian
	n, bound int
}

func newLinear(p problem.Problem, shape problem.Shape) linear {
	return linear{p.NewJacobian(), shape.Unknowns, shape.Conditions}
}

func (l linear) left() []float64  { return make([]float64, l.n+l.bound) }
func (l linear) right() []float64 { return make([]float64, l.n+plane+l.bound) }

// push returns G′·v.
func (l linear) push(v []float64) []float64 {
	dst := l.left()
	l.Apply(dst[:l.n], v[:l.n], false)
	for i := range l.bound {
		dst[l.n+i] = floats.Dot(l.Row(i)[:l.n], v[:l.n])
	}
	for k, x := range v[l.n:] {
		floats.AddScaled(dst, x, l.Column(k)[:len(dst)])
	}
	return dst
}

// pull returns G′ᵀ·w.
func (l linear) pull(w []float64) []float64 {
	dst := l.right()
	l.Apply(dst[:l.n], w[:l.n], true)
	for i, x := range w[l.n:] {
		floats.AddScaled(dst[:l.n], x, l.Row(i)[:l.n])
	}
	for k := range dst[l.n:] {
		dst[l.n+k] = floats.Dot(l.Column(k)[:len(w)], w)
	}
	return dst
}

// border returns the border that makes [A b; cᵀ 0] of J, for left vectors b
// and right vectors c.
func (l linear) border(b, c [][]float64) problem.Border {
	var border problem.Border
	for i := range l.bound {
		border.Columns = append(border.Columns, l.Column(plane+i))
		border.Rows = append(border.Rows, l.Row(i))
	}
	border.Columns = append(border.Columns, b...)
	border.Rows = append(border.Rows, c...)
	for i := range l.bound {
		for _, column := range border.Columns {
			border.Corner = append(border.Corner, column[l.n+i])
		}
	}
	for _, row := range c {
		border.Corner = slices.Concat(border.Corner, row[l.n+plane:], make([]float64, len(b)))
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

// weigh returns Σ wᵢmᵢvᵢ over the entries of m.
func weigh(w, m, v []float64) float64 {
	sum := 0.0
	for i, x := range m {
		sum += w[i] * x * v[i]
	}
	return sum
}

func largest(x []float64) float64 { return floats.Norm(x, math.Inf(1)) }

func scaled(a float64, x []float64) []float64 { return floats.ScaleTo(make([]float64, len(x)), a, x) }

func clone(at problem.State) problem.State {
	return problem.State{U: slices.Clone(at.U), Par: slices.Clone(at.Par), T: at.T, Old: slices.Clone(at.Old)}
}

func same(a, b problem.State) bool {
	return a.T == b.T && slices.Equal(a.Par, b.Par) && slices.Equal(a.U, b.U) && slices.Equal(a.Old, b.Old)
}
