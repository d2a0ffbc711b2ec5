package orbit

import (
	"context"
	"math/cmplx"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
)

// A multiplier is neutral if it is within neutralAtGuess of 1 on an orbit that
// closes only nearly, and within neutralAtOrbit once that is corrected. What is
// left then is the pull of the mesh.
const neutralAtGuess, neutralAtOrbit = 10 * closed, 1e-5

// holdNeutral returns a guess with a phase condition for each multiplier that a
// continuous symmetry or a conserved quantity keeps at 1.
func holdNeutral(ctx context.Context, site family.Site) (family.Site, error) {
	count, err := countNearOne(ctx, site, neutralAtGuess)
	if err != nil || count == 0 {
		return site, err
	}
	held := withNeutral(site, count)
	s, _ := held.Problem().(*system)
	c := arc.New(held, s.set)
	x := c.System.Pack(held.At)
	if err := c.Correct(ctx, x, arc.Plan{Damped: true}); err != nil {
		if arc.Recoverable(err) {
			err = nil // the continuation tries without them, and reports its own failure
		}
		return site, err
	}
	at := c.System.State(x)
	held.At.U, held.At.Par = at.U, at.Par
	count, err = countNearOne(ctx, held, neutralAtOrbit)
	return withNeutral(held, count), err
}

func withNeutral(site family.Site, count int) family.Site {
	s, _ := site.Problem().(*system)
	own := *s
	own.neutral, site.Family = count, &orbits{s: &own}
	return site
}

func countNearOne(ctx context.Context, site family.Site, distance float64) (count int, err error) {
	o, _ := site.Family.(*orbits)
	f, err := o.linearized(ctx, site)
	if err != nil {
		return 0, err
	}
	pairs, err := f.multipliers(ctx, demand{tolerance: o.s.sweepTolerance(), share: tracking})
	for _, p := range pairs {
		if cmplx.Abs(p.value-1) < distance+f.sweepError {
			count += p.count()
		}
	}
	return count, err
}
