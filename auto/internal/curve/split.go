package curve

import (
	"context"
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
)

// nudge is the relative distance along a curve at which multiple eigenvalues have
// parted, or a branch point has come apart, if they are to do so at once.
const nudge = 4e-3

// separate looks a little way along the curve through a multiple point. It
// returns the start itself if the eigenvalues stay together there, and otherwise
// the start of a curve for each group of them.
func separate(ctx context.Context, set *constants.Set, o Origin, start family.Start) (starts []family.Start, note string, err error) {
	near := start.Site.Clone()
	near.Family = near.Family.On(near.Problem())
	c, n := near.Family.(*Curve), len(near.At.U)
	floats.AddScaled(near.At.U, nudge, near.Tangent[:n])
	for k, i := range near.Free {
		near.At.Par[i] += nudge * near.Tangent[n+k]
	}
	if near.At, err = c.correct(ctx, set, near, c.dual(near.Tangent)); err != nil {
		return nil, "", err
	}
	e, err := c.linearize(near.At)
	if err != nil {
		return nil, "", err
	}
	j, m := c.linear.jacobian, o.Multiplicity
	modes, err := spectrum.New(c.shape).Nearest(ctx, j, e.j(), spectrum.Request{Border: spectrum.Conditions(j, c.shape, plane), AtLeast: m})
	if err != nil {
		return nil, "", err
	}
	modes = modes[:min(len(modes), m)]
	for len(modes) > 0 {
		value, before := modes[0].Value, len(modes)
		modes = slices.DeleteFunc(modes, func(m spectrum.Mode) bool { return cmplx.Abs(m.Value-value) <= together*c.spec.units.rate })
		if len(modes) == 0 && starts == nil {
			break
		}
		o.At, o.Omega, o.Multiplicity, o.Tangent = c.spec.strip(near.At), imag(value), before-len(modes), nil
		part, err := begin(ctx, set, o, real(value))
		if err != nil {
			return nil, "", err
		}
		starts = append(starts, part)
	}
	if starts == nil {
		return []family.Start{start}, "", nil
	}
	return starts, fmt.Sprintf("the %s of multiplicity %d splits into %d curves; each starts a little way from it", o.Kind.Meaning(), m, len(starts)), nil
}
