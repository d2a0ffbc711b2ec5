package branch

import (
	"context"
	"errors"
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

func notFinite(err error) bool {
	_, ok := errors.AsType[*problem.NotFiniteError](err)
	return ok
}

// converge solves for the first point, on a mesh that suits it, and gives it its tangent.
func (t *tracer) converge(ctx context.Context, start family.Start) (o origin, err error) {
	site := start.Site
	if start.Guess {
		// A mesh that does not resolve the guess cannot find the solution that it stands for.
		if site, err = t.adapter.ToGuess(site, true); err != nil {
			return o, err
		}
	}
	for pass := 0; ; pass++ {
		if o.node.X, err = t.solve(ctx, site, (start.Guess || start.Displaced) && pass == 0); err != nil {
			return o, t.failed(err, start)
		}
		site.At = t.detector.Site(o.node).At
		next, changed, err := t.adapter.Next(site, pass)
		if err != nil {
			return o, err
		}
		if site = next; !changed {
			break
		}
	}
	c := t.corrector()
	if c.Matrix.Lone {
		return o, nil
	}
	if o.node, o.singular, err = c.Orient(ctx, o.node.X); err != nil {
		return o, t.failed(err, start)
	}
	if o, err = t.examineStart(ctx, o); err != nil {
		return o, t.failed(err, start)
	}
	o.special = o.singular || site.Special.Type != store.None
	if site.Tangent != nil && c.Metric.Dot(site.Tangent, o.node.T) < 0 || site.Tangent == nil && site.Special.Type == store.CP && t.descends(ctx, o.node) {
		o.node = o.node.Reversed()
	}
	return o, nil
}

// solve corrects a site with its principal parameter held. At or next to a fold
// a stored point may have no such solution, and then moves across the branch.
func (t *tracer) solve(ctx context.Context, site family.Site, anySolution bool) (x []float64, err error) {
	if t.detector, err = t.use(site); err != nil {
		return nil, err
	}
	c := t.corrector()
	c.Matrix.Lone = t.set.MaxPoints == 1 && site.Tangent == nil && site.Special.Type == store.None && site.Family.Traits().Steady
	stored := c.Place(site)
	if c.Remember(stored.X); site.Special.Type != store.None {
		if x, err = t.slideOnto(ctx, stored); err == nil {
			return x, nil
		}
	}
	x = c.System.Pack(site.At)
	if err = c.Solve(ctx, x, anySolution); err != nil && arc.Recoverable(err) && site.Tangent != nil && !anySolution {
		return t.slideOnto(ctx, stored)
	}
	return x, err
}

// slideOnto corrects a stored point at right angles to its branch.
func (t *tracer) slideOnto(ctx context.Context, stored arc.Node) (x []float64, err error) {
	c, n := t.corrector(), t.corrector().System.N
	x = append(x, stored.X...)
	if stored.T == nil {
		if stored, _, err = c.Orient(ctx, append([]float64(nil), x...)); err != nil {
			return nil, err
		}
	}
	was := x[n]
	if err := c.Correct(ctx, x, arc.Plan{Row: c.Metric.Dual(stored.T), Sharp: true, Damped: true}); err != nil {
		return nil, err
	}
	if math.Abs(x[n]-was) > detect.Farthest*math.Abs(was)+2*c.ParameterSpan {
		return nil, errNoneNear
	}
	return x, c.Verify(x)
}

// descends reports whether the principal parameter is lower a little way ahead
// than behind. At a cusp it stands still without turning, so the tangent cannot tell.
func (t *tracer) descends(ctx context.Context, node arc.Node) bool {
	c, n := t.corrector(), t.corrector().System.N
	ahead, err := c.Beside(ctx, node, t.control.Length/8)
	if err != nil {
		return false
	}
	behind, err := c.Beside(ctx, node, -t.control.Length/8)
	return err == nil && ahead.X[n] < node.X[n] && node.X[n] < behind.X[n]
}

// examineStart holds the modes that are neutral at a start. Those of a branch point
// are told from them by looking a little way along the branch.
func (t *tracer) examineStart(ctx context.Context, o origin) (origin, error) {
	c := t.corrector()
	count, vectors := c.Matrix.Neutral.Count(), c.Matrix.Neutral.Vectors()
	shifts, err := c.HoldTranslations(o.node)
	if err != nil {
		return o, err
	}
	if !shifts && !o.singular && t.measureSoftest(o.node.T, true) == 0 {
		return o, nil
	}
	held, err := t.holdSoft(ctx, o.node)
	if err == nil {
		held, err = c.Beside(ctx, held, min(t.control.Length, c.ParameterSpan/math.Abs(held.T[c.System.N]))/32)
	}
	if err == nil {
		_, err = t.sift(ctx, held, c.Matrix.Held(&held), count, 0)
	}
	if err != nil {
		c.Matrix.Hold(count, vectors...)
	}
	if detect.Fatal(err) || c.Matrix.Neutral.Count() == count {
		return o, ctx.Err()
	}
	if o.node, o.singular, err = c.Orient(ctx, o.node.X); err != nil || o.singular {
		return o, err
	}
	if o.node, err = resettle(ctx, c, o.node); err != nil {
		return o, err
	}
	o.node, _, err = t.slide(ctx, o.node)
	return o, err
}
