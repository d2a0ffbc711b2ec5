package curve

import (
	"context"
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/store"
)

// cusp is where the quadratic coefficient wᵀ·G″[v, v] of a fold vanishes. Where
// the fold runs into a trivial branch, the branch points of that one solve the
// system for folds too.
var cusp = definition{kind: store.CP, on: []store.Kind{store.LP}, test: quadraticCoefficient, singular: true}

func quadraticCoefficient(_ context.Context, c *Curve, p *family.Point) (family.Value, error) {
	e, err := c.differentiate(p.At)
	if err != nil {
		return inapplicable, err
	}
	v, w := e.v[0][0], e.w[0][0]
	size := vec.Norm(c.metric.left, w) * vec.Dot(c.metric.right, v, v)
	var value family.Value
	for i, x := range c.widen(v) {
		term := e.gradients[0][i] * x / size
		value.F, value.Error = value.F+term, value.Error+rounding*math.Abs(term)
	}
	return value, nil
}
