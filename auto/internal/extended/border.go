package extended

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// metrics returns the weights of right and of left vectors. A left vector is a
// function times the quadrature weights, so its own are their inverses.
func (c *Curve) metrics() (right, left []float64) {
	ones := slices.Repeat([]float64{1}, plane+c.shape.Conditions)
	right = slices.Concat(c.shape.Weights, ones)
	left = slices.Concat(c.shape.Weights, ones[plane:])
	for i, weight := range left {
		left[i] = 1
		if weight > 0 {
			left[i] = 1 / weight
		}
	}
	return right, left
}

// refresh takes the borders from an evaluation's null vectors. Those keep their
// orientation, and get the norm 1.
func (c *Curve) refresh(e *evaluation) {
	right, left := c.metrics()
	c.b, c.c = duals(left, e.w), duals(right, e.v)
	e.current = false
}

// duals returns the weights times an orthonormal basis of the real parts.
func duals(weights []float64, vectors []pair) [][]float64 {
	var basis [][]float64
	for _, x := range vectors {
		next := slices.Clone(x[0])
		vec.Orthogonalize(weights, next, basis)
		vec.Normalize(weights, next)
		basis = append(basis, next)
	}
	for _, x := range basis {
		floats.Mul(x, weights)
		flush(x)
	}
	return basis
}

// flush zeroes the entries of a field or parameter that takes no part. They would
// dwindle from point to point, and mislead the scaling of the border.
func flush(x []float64) {
	negligible := 1e-50 * largest(x)
	for i := range x {
		if math.Abs(x[i]) < negligible {
			x[i] = 0
		}
	}
}

// seed finds the borders at a state with eigenvalues near offset + iω, by
// inverse iteration from the given right borders, or else from random ones.
func (c *Curve) seed(at problem.State, offset float64, guess [][]float64) (*evaluation, error) {
	e, err := c.linearize(at)
	if err != nil {
		return nil, err
	}
	c.b, c.c = nil, guess
	for k := range c.options.Multiplicity {
		c.b = append(c.b, vec.Random(c.centre.left(), uint64(2*k+1)))
		if guess == nil {
			c.c = append(c.c, vec.Random(c.centre.right(), uint64(2*k+2)))
		}
	}
	for range 4 {
		if err := c.solve(e, offset); err != nil {
			return nil, err
		}
		c.refresh(e)
	}
	// The corner of g must move with the eigenvalue, at the rate wᵀMv.
	speeds := make([]float64, len(c.b))
	for k, w := range e.w {
		speeds[k] = largest(slices.Concat(c.product(e, w, e.v[0])...))
	}
	best := floats.MaxIdx(speeds)
	c.b[0], c.b[best] = c.b[best], c.b[0]
	c.last = e
	return e, c.solve(e, offset)
}

// product returns wᵀMv, as a pair of single numbers.
func (c *Curve) product(e *evaluation, w, v pair) pair {
	return times(c.parts(), e.kappa, func(a, b int) []float64 {
		return []float64{weigh(w[a], c.centre.Mass(), v[b])}
	})
}
