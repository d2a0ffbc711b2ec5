package curve

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// differentiate evaluates the conditions at a state, with their gradients. Each
// condition is −wᵀ·G′·v for vectors whose own changes do not count, so its
// gradient is a Hessian-vector product.
func (c *Curve) differentiate(at problem.State) (*evaluation, error) {
	e, err := c.evaluate(at)
	if err != nil || e.gradients != nil {
		return e, err
	}
	n, v, w := c.shape.Unknowns, e.v[0], e.w[0]
	var directions []problem.Direction
	for _, part := range v {
		directions = append(directions, c.direction(c.widen(part)))
	}
	if c.spec.kind == store.HB {
		// The mode changes at the rate j·v.
		directions[0].Rate, directions[1].Rate = scaled(-e.kappa, v[1][:n]), v[0][:n]
	}
	product := func(w []float64, v problem.Direction) []float64 {
		dst := make([]float64, n+len(c.spec.free)+c.spec.internal())
		err = cmp.Or(err, c.derivatives.HessianProduct(c.spec.strip(e.at), w, v, c.spec.free, dst[:n+len(c.spec.free)]))
		floats.Scale(-1, dst)
		return dst
	}
	gradients := times(len(v), e.kappa, func(a, b int) []float64 { return product(w[a], directions[b]) })
	switch rate := c.spec.units.rate; c.spec.kind {
	case store.HB:
		for part, gradient := range gradients {
			// ∂g/∂κ = −wᵀ·M·v[1]
			gradient[len(gradient)-1] = -c.linear.massProduct(w[part], v[1]) * rate * rate
		}
		floats.Scale(rate, gradients[1])
	case store.BP:
		k := c.borders.crossing
		along := c.direction(scaled(c.spec.units.parameters[k], e.y[k]))
		for _, w := range slices.Concat(e.w...) {
			gradients = append(gradients, product(w, along))
		}
	}
	if errors.Is(err, problem.ErrNotSmooth) {
		err = fmt.Errorf("a curve of %ss needs second derivatives, and %w", c.spec.kind.Meaning(), err)
	}
	if err != nil {
		return nil, err
	}
	e.gradients = gradients
	return e, nil
}

// direction returns a change of u and of the base's free parameters as that of a state.
func (c *Curve) direction(x []float64) problem.Direction {
	n := c.shape.Unknowns
	d := problem.Direction{U: x[:n], Par: make([]float64, c.spec.users)}
	for k, i := range c.spec.free {
		d.Par[i] = x[n+k]
	}
	return d
}
