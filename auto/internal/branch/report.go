package branch

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/store"
)

// leaves reports whether the step to b goes further out of a window.
func (t *tracer) leaves(b *point) bool {
	for i, w := range t.watches {
		if w.side == 0 {
			break
		}
		bound := test{watched, i}
		if w.leaving(t.value(bound, t.a, t.a), t.value(bound, b, b), w.slack(b.s)) {
			t.once("window", fmt.Sprintf("the branch ends at once, since it heads out of its window at %s = %g; change %[1]s, or reverse DS", w.name, w.value))
			return true
		}
	}
	return false
}

// report writes the events of a span, and says whether one of them is at b.
func (t *tracer) report(ctx context.Context, sp *span, b *point) (labelled bool, err error) {
	end, closed := t.closure(b)
	for i, p := range sp.knots[1:] {
		if closed && len(p.events) > 0 && t.progress(p, b) > end {
			break
		}
		for _, e := range p.events {
			if t.steps == 1 && p.s < 1e-8*sp.scale && e.kind != store.EP {
				continue // it is the start
			}
			if e.kind == store.BP {
				t.fork(p.s, t.kinds[store.BP] == 0)
			}
			// Where probes have crowded the knots, the tests change fast.
			room := sp.knots[min(i+2, len(sp.knots)-1)].s - sp.knots[i].s
			e.Step, e.Boost = max(sp.length/64, min(sp.length, 2*room)), t.Boost
			if err := t.announce(ctx, p, e); err != nil || t.done {
				return false, err
			}
			labelled = labelled || math.Abs(b.s-p.s) < 1e-9*sp.length
		}
	}
	if closed {
		t.notef("the branch is a closed loop: it is back at its start, %s", t.where(t.first.Site.At.Par))
		err = t.put(t.first)
		t.done = true
	}
	return labelled, err
}

// closure reports whether the step to b passes the start of the branch, and
// returns the progress beyond which events are not new.
func (t *tracer) closure(b *point) (end float64, closed bool) {
	if t.turned < 4 {
		return math.Inf(1), false
	}
	start := t.first.Site.Mark(&t.atlas)
	fraction, cosine, ok := start.Between(t.site(t.a).Mark(&t.atlas), t.site(b).Mark(&t.atlas), Slack(t.set))
	if !ok || cosine < 0.9 {
		return math.Inf(1), false
	}
	return fraction - 1e-3, true
}

// progress returns the fraction of the step to b at which a knot lies, as
// closure measures it.
func (t *tracer) progress(p, b *point) float64 {
	if fraction, _, ok := t.site(p).Mark(&t.atlas).Between(t.site(t.a).Mark(&t.atlas), t.site(b).Mark(&t.atlas), Slack(t.set)); ok {
		return fraction
	}
	return p.s / b.s
}

// announce writes an event, on the mesh that it needs and with its error.
func (t *tracer) announce(ctx context.Context, p *point, e event) error {
	row := t.describe(p, e.kind)
	if row.Site.Step = e.Step; e.Type != store.None {
		row.Site.Special = e.Special
		row.Point.Multiplicity, row.Point.Omega = e.Multiplicity, e.Omega
	}
	if t.repeats(row, p.blur > 0) {
		return nil
	}
	row.Site = row.Site.Clone()
	if err := t.refine(ctx, &row, e.test); err != nil {
		return err
	}
	err := t.put(row)
	t.done = t.done || e.stop
	return err
}

// repeats reports whether a multiple point has been written already.
func (t *tracer) repeats(row Row, blurred bool) bool {
	p, last := row.Point, t.multiple
	if p.Multiplicity < 2 || t.curve != nil {
		return false
	}
	p.Par, p.Index = row.Site.At.Par, t.steps
	t.multiple = p
	if p.Kind != last.Kind || p.Index == last.Index {
		return false
	}
	if blurred {
		return p.Unstable == last.Unstable && floats.EqualApprox(p.Par, last.Par, widestSplit)
	}
	return p.Index == last.Index+1 && floats.EqualApprox(p.Par, last.Par, 10*together)
}
