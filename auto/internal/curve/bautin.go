package curve

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/normalform"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// bautin is where the first Lyapunov coefficient of a simple Hopf point vanishes.
var bautin = definition{kind: store.GH, on: []store.Kind{store.HB}, test: lyapunov}

// lyapunov returns ω²·Re c₁, which stays finite towards a Bogdanov-Takens point.
// It has a pole at most zero-Hopf points.
func lyapunov(ctx context.Context, c *Curve, p *family.Point) (family.Value, error) {
	omega := c.spec.omega(p.At)
	if c.spec.multiplicity > 1 || omega < leastFrequency*c.spec.units.rate {
		return inapplicable, nil
	}
	e, err := c.evaluate(p.At)
	if err != nil {
		return inapplicable, err
	}
	s, err := normalform.Linearize(c.base, c.spec.strip(p.At), c.spec.free[plane:])
	if err != nil {
		return inapplicable, err
	}
	whole := func(x pair) []complex128 {
		return cmplxs.Complex(make([]complex128, len(x[0])), x[0], scaled(omega, x[1]))
	}
	cubic, err := s.Cubic(ctx, omega, whole(e.v[0]), whole(e.w[0]))
	if errors.Is(err, problem.ErrNotSmooth) || errors.Is(err, normalform.ErrNotSimple) || errors.Is(err, budget.ErrShort) {
		return inapplicable, nil
	}
	kappa := p.At.Par[c.spec.users]
	return family.Value{F: kappa * real(cubic.Value), Error: kappa * cubic.Rounding()}, err
}
