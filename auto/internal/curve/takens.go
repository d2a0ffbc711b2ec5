package curve

import (
	"context"
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// At a Bogdanov-Takens point the eigenvalue 0 is double, with one eigenvector.
var (
	// takensOfZero is where the null vectors become orthogonal: wᵀMv = 0.
	takensOfZero = definition{kind: store.BT, on: []store.Kind{store.LP, store.BP}, test: overlap}
	// takensOfHopf is where κ changes sign. If the state has a branch point
	// there, the other branch has a Hopf curve too.
	takensOfHopf = definition{kind: store.BT, on: []store.Kind{store.HB}, test: squaredFrequency, singular: true, ends: true}
	// takensOfSideBranch is where the side branch of a pitchfork shrinks to
	// nothing. There κ touches 0, and the curve goes on as its own mirror image.
	takensOfSideBranch = definition{
		kind: store.BT, on: []store.Kind{store.HB}, test: slopeOfFrequency, singular: true,
		holds: func(_ context.Context, c *Curve, p *family.Point) bool { return c.hasNoFrequency(p.At) },
	}
)

// noFrequency is the part of its peak below which κ is zero. It allows for the
// error of a point that is interpolated across a singular one.
const noFrequency = 1e-6

func (c *Curve) hasNoFrequency(at problem.State) bool {
	peak := c.borders.peak
	if peak == 0 {
		peak = c.spec.units.rate * c.spec.units.rate
	}
	return math.Abs(c.spec.kappa(at)) <= noFrequency*peak
}

func overlap(_ context.Context, c *Curve, p *family.Point) (family.Value, error) {
	e, err := c.evaluate(p.At)
	if err != nil {
		return inapplicable, err
	}
	v, w := e.v[0][0], e.w[0][0]
	size := vec.Norm(c.metric.left, w) * vec.Norm(c.metric.right, v) / c.spec.units.rate
	return family.Value{F: c.linear.massProduct(w, v) / size, Error: rounding}, nil
}

// squaredFrequency returns κ/(|κ| + κ′²/κ₀). It has the simple zeros of κ, and stays
// away from 0 where κ only touches it, so that no search is drawn onto that singular point.
func squaredFrequency(_ context.Context, c *Curve, p *family.Point) (family.Value, error) {
	kappa := p.At.Par[c.spec.users]
	if p.Tangent == nil || kappa == 0 {
		return family.Value{F: kappa}, nil
	}
	slope := c.kappaSlope(p)
	return family.Value{F: kappa / (math.Abs(kappa) + slope*slope/c.spec.units.kappa)}, nil
}

// kappaSlope returns the change of the internal parameter along a unit of the curve.
func (c *Curve) kappaSlope(p *family.Point) float64 {
	return p.Tangent[len(p.Tangent)-1] / vec.Norm(c.metric.tangent, p.Tangent)
}

func slopeOfFrequency(_ context.Context, c *Curve, p *family.Point) (family.Value, error) {
	if p.Tangent == nil {
		return inapplicable, nil
	}
	// A frequency that changes by less than noFrequency over a unit is constant.
	return family.Value{F: c.kappaSlope(p), Error: noFrequency * math.Abs(p.At.Par[c.spec.users])}, nil
}
