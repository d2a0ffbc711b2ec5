package curve

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/normalform"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// bautin is where the first Lyapunov coefficient of a simple Hopf point vanishes.
var bautin = definition{kind: store.GH, on: []store.Kind{store.HB}, test: lyapunov, holds: isOffResonance, costly: true}

// resonant is the [normalform.Hopf.Resonance] from which a located point is a
// zero-Hopf point.
const resonant = 1e6

// nearTakens is the part of its peak below which ω is taken to head for a
// Bogdanov-Takens point, where the test may vanish too.
const nearTakens = 0.02

// lyapunov returns ω²·Re c₁, which stays finite towards a Bogdanov-Takens point.
// Its poles, at zero-Hopf points, are turned into zeros, which are easier to locate.
func lyapunov(ctx context.Context, c *Curve, p *family.Point) (family.Value, error) {
	form, err := c.hopfForm(ctx, p.At)
	if errors.Is(err, problem.ErrNotSmooth) || errors.Is(err, normalform.ErrNotSimple) || errors.Is(err, budget.ErrShort) {
		return inapplicable, nil
	}
	factor := p.At.Par[c.spec.users] / (1 + form.Resonance*form.Resonance)
	return family.Value{F: factor * real(form.Cubic.Value), Error: factor * form.Cubic.Rounding()}, err
}

func isOffResonance(ctx context.Context, c *Curve, p *family.Point) bool {
	form, err := c.hopfForm(ctx, p.At)
	return err == nil && form.Resonance < resonant
}

func (c *Curve) hopfForm(ctx context.Context, at problem.State) (normalform.Hopf, error) {
	omega := c.spec.omega(at)
	if c.spec.multiplicity > 1 || omega < max(leastFrequency*c.spec.units.rate, nearTakens*math.Sqrt(c.borders.peak)) {
		return normalform.Hopf{}, normalform.ErrNotSimple
	}
	e, err := c.evaluate(at)
	if err != nil {
		return normalform.Hopf{}, err
	}
	s, err := normalform.Linearize(c.base, c.derivatives, c.spec.strip(at), c.spec.free[plane:])
	if err != nil {
		return normalform.Hopf{}, err
	}
	whole := func(x pair) []complex128 {
		return cmplxs.Complex(make([]complex128, len(x[0])), x[0], scaled(omega, x[1]))
	}
	return s.Hopf(ctx, omega, whole(e.v[0]), whole(e.w[0]))
}
