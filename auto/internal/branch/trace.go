package branch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/internal/trail"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A tracer is the state of one branch.
type tracer struct {
	*study
	*grid
	recorder
	pace
	// soft is the length of branch over which an eigenvalue has been tiny.
	soft float64
	// a is the latest point on the mesh of the grid, and before the one before it.
	a, before *point
	steps     int
	// first is the row of the start. special says that a test vanishes there, and
	// avoid is the tangent of the other branch if that is a branch point.
	first     Row
	special   bool
	avoid     []float64
	clearance float64
	// turned is the sum of the turns, which exceeds 2π on a closed loop.
	turned float64
	atlas  trail.Atlas
	// multiple is the latest multiple point, which may be split over two steps.
	multiple store.Point
	// waiting is the error of the mesh when a change was first postponed, or 0.
	waiting float64
}

// Trace follows a branch from its start, and gives the points to the sink. A
// start that fails gives it none. A branch that fails later ends with an MX, and
// one whose context ends with an EP.
func Trace(ctx context.Context, set *constants.Set, start Start, sink Sink) error {
	st := newStudy(set)
	t := &tracer{study: st, recorder: recorder{study: st, sink: sink}, pace: pace{ds: math.Abs(set.Step.First)}}
	var err error
	if st.watches, err = newWatches(set, start.Problem.Shape(), start.Free[0]); err != nil {
		return err
	}
	for err = t.begin(ctx, start); err == nil && !t.done; {
		if err = t.proceed(ctx); err != nil && !t.done && arc.Recoverable(err) {
			err = fmt.Errorf("the branch failed after %s: %w", t.where(t.last.Point.Par), err)
		}
	}
	return t.finish(err, ctx.Err() != nil)
}

// proceed takes one step and writes its points.
func (t *tracer) proceed(ctx context.Context) error {
	t.Old, t.Work = t.a.X[:t.n:t.n], arc.Work{}
	sp, b, err := t.step(ctx)
	if err != nil {
		return err
	}
	t.logPoint(b.point)
	if t.held > 0 && b.Imbalance > 1e-2 {
		return errors.New("the mode that is held needs a force, so the equations no longer hold; restart from an earlier label with a lower DSMAX or a finer mesh")
	}
	if b.Imbalance > 1e-3 {
		t.once("phase", fmt.Sprintf("from %s on, the equations hold only to about %.0e: the mode that is held is not quite neutral, or the mesh is too coarse; raise NTST or NCOL", t.where(t.State(b.X).Par), b.Imbalance))
	}
	t.turned += b.turn
	if t.steps++; t.leaves(b.point) && t.steps == 1 {
		t.done = true
		return nil
	}
	labelled, err := t.report(ctx, sp, b.point)
	if err != nil || t.done {
		return err
	}
	t.since += b.s
	kind := store.None
	if t.leaves(b.point) {
		kind = store.EP
	}
	sp.close()
	if err := t.accept(ctx, b.point); err != nil || labelled {
		return err
	}
	err = t.put(t.describe(t.a, kind))
	t.done = t.done || kind == store.EP
	return err
}

// step returns the next span, with its events, and the point at its end.
func (t *tracer) step(ctx context.Context) (*span, stride, error) {
	t.rescale(false)
	t.limit()
	jumps, nudged := 0, false
	for rejected := false; ; rejected = true {
		if err := ctx.Err(); err != nil {
			return nil, stride{}, err
		}
		work := t.Work.Factorizations
		knots, b, err := t.attempt(ctx)
		effort := rejected || t.Work.Factorizations-work > 2*len(knots)
		if err == nil && !nudged && b.Singular() && !t.a.Singular() && !t.degenerate {
			// A branch point is located more accurately from a distance.
			t.logf("step of %.4e taken again: it ends at a branch point", t.ds)
			t.ds, nudged = 0.8*t.ds, true
			t.Forget()
			t.release(knots[1:]...)
			continue
		}
		if err == nil {
			sp := t.newSpan(knots...)
			sp.owned = append(sp.owned, knots[1:len(knots)-1]...)
			sp.lenient = jumps >= 4 || t.set.Step.Fixed || t.ds < 2*t.set.Step.Min
			var probes int
			if probes, err = t.search(ctx, sp); err == nil {
				length := t.ds
				reason := t.pace.accept(b.strain, effort || probes > 2)
				t.logf("step %.4e, turn %.3f; next %.4e (%s)", length, b.turn, t.ds, reason)
				return sp, b, nil
			}
			jumps++
			sp.close()
			t.release(b.point)
		}
		if !arc.Recoverable(err) {
			return nil, stride{}, err
		}
		if t.Work.Factorizations > work {
			t.Forget() // the factors belong to the point that failed
		}
		if err := cmp.Or(t.shorten(err), t.hold(ctx)); err != nil {
			return nil, stride{}, err
		}
	}
}

// attempt tries a step, and returns its knots.
func (t *tracer) attempt(ctx context.Context) (knots []*point, b stride, err error) {
	knots = append(make([]*point, 0, 4), t.a)
	if t.steps == 0 {
		scout, err := t.scout(ctx)
		if err != nil {
			return nil, b, err
		}
		knots = append(knots, scout)
	}
	// Where the mesh blurs a branch point, the geometry of a step means nothing.
	blurred := t.steps == 0 && t.ds < 4*t.clearance
	if b, err = t.advance(ctx, t.before, t.a, t.ds, !t.set.Step.Fixed && !blurred); err != nil {
		return nil, b, err
	}
	if t.steps == 0 && t.avoid != nil && !blurred && t.fellBack(b.point) {
		return nil, b, errFellBack
	}
	return append(knots, b.point), b, t.inspect(ctx, b.point, t.everything(), spectrum.Request{})
}

// scout returns a point just past the start, which is not written. It gives the
// tests their first slopes, and their signs if they vanish at the start. What is
// still zero there is taken to be zero along the branch.
func (t *tracer) scout(ctx context.Context) (p *point, err error) {
	for _, part := range [...]float64{1e-3, 3e-2, 0.3} {
		t.release(p)
		t.blind = t.symmetric()
		if t.special {
			t.Forget()
		}
		step, failure := t.advance(ctx, nil, t.a, max(part*t.ds, min(t.clearance, t.ds/2)), false)
		if p, err = step.point, failure; err == nil {
			err = t.inspect(ctx, p, t.everything(), spectrum.Request{Sharp: true})
		}
		if err != nil {
			continue
		}
		if t.blind = t.blindAt(p, goesBlind); !p.Singular() && (t.blind == t.symmetric() || part > 1e-3) {
			break
		}
	}
	if err != nil {
		return nil, err
	}
	if t.special {
		t.Forget()
	}
	p.sift(t.blind)
	t.a.sift(t.blind)
	return p, nil
}

// fellBack reports whether the first step from a branch point ended nearer to
// the old branch than to the new one.
func (t *tracer) fellBack(b *point) bool {
	chord := floats.SubTo(t.scratch, b.X, t.a.X)
	return math.Abs(t.Dot(chord, t.avoid))/t.Norm(t.avoid) > t.Dot(chord, t.a.T)
}

// search finds the events of a span, and returns the number of probes it took.
func (t *tracer) search(ctx context.Context, sp *span) (probes int, err error) {
	t.a.events = nil
	before, start := t.before, t.a
	if t.steps == 0 {
		before, start = t.a, sp.knots[1]
	} else if before != nil {
		before.s = floats.Dot(t.row, floats.SubTo(t.scratch, before.X, t.a.X))
		sp.steepens = t.steps > 1 && t.steepens(before, t.a)
	}
	from := 0.0
	if t.special {
		from = start.s
	}
	// The knot of an event gives new slopes, and so may raise new doubts.
	for round := range 3 {
		added, err := sp.probe(ctx, before, start)
		if probes += added; err != nil || added == 0 && round > 0 {
			return probes, err
		}
		count := len(sp.knots)
		if err := sp.scan(ctx, from); err != nil || len(sp.knots) <= count {
			return probes, err
		}
	}
	return probes, nil
}

// accept makes b the latest point, and adapts the mesh if it is time to.
func (t *tracer) accept(ctx context.Context, b *point) error {
	if t.curve != nil {
		if err := t.curve.Accept(t.State(b.X)); err != nil {
			return err
		}
		t.Forget()
	}
	t.release(t.before)
	b.fall = (t.a.LogDet - b.LogDet) / b.s
	t.before, t.a = t.a, b
	t.blind = t.intersect(t.blindAt(b, seesAgain))
	t.before.sift(t.blind)
	b.sift(t.blind)
	if err := t.relax(ctx, b.s); err != nil {
		return err
	}
	return t.adapt(ctx)
}

// describe returns the row of a point. It shares the point's vectors.
func (g *grid) describe(p *point, kind store.Kind) Row {
	row := Row{Site: g.site(p), Point: store.Point{Kind: kind, Unstable: store.Unknown}}
	switch {
	case g.curve != nil:
		row.Point.Omega = p.onCurve.Omega
		row.Site.Multiplicity, row.Site.Omega = p.onCurve.Multiplicity, p.onCurve.Omega
		if g.set.Task == constants.SteadyWithStability {
			row.Point.Unstable, row.Eigenvalues = p.onCurve.Unstable, p.onCurve.Eigenvalues
		}
	case g.stability():
		row.Point.Unstable, row.Eigenvalues = p.unstable(p.band)+g.unstableHeld(p), eigenvalues(p.modes)
	}
	return row
}

func (t *tracer) logPoint(p *point) {
	if !t.enabled {
		return
	}
	t.logf("%d factorizations, %d updates", t.Work.Factorizations, t.Work.Iterations)
	if t.curve != nil {
		t.logf("tests: cusp %.5e, Bogdanov-Takens %.5e, zero-Hopf %.5e", p.onCurve.Test(0), p.onCurve.Test(1), p.onCurve.Test(2))
	} else {
		t.logf("tests: fold %.5e, determinant %+d * exp(%.5f)", p.T[t.n], p.Sign, p.LogDet)
	}
	if t.blind != (blind{}) {
		t.logf("zero since the start, and ignored: %+v", t.blind)
	}
}
