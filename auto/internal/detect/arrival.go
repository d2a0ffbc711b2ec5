package detect

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
)

// atSpecial is the relative distance within which a value falls on a special point.
const atSpecial = 1e-9

// entry returns the place in a vector of the parameter of a target, or -1.
func (d *Detector) entry(t report.Target) int {
	s := d.Corrector.System
	if k := slices.Index(s.Free, t.Quantity.Index); t.Quantity.Source == report.Parameter && k >= 0 {
		return s.N + k
	}
	return -1
}

// A stop is a knot or a special point, with the excess of each target there.
// Between two stops in a row, a parameter does not turn.
type stop struct {
	event  Event
	excess []float64
}

// arrivals adds the user's values and bounds to the events between two knots.
func (sp *span) arrivals(ctx context.Context, l, r *Knot, special []Event) (events []Event, err error) {
	stops := []stop{{Event{Node: l.Node, s: l.s}, l.excess}}
	for _, e := range special {
		excess, err := sp.d.excesses(e.Node)
		if err != nil {
			return nil, err
		}
		for i, t := range sp.d.Targets {
			if math.Abs(excess[i]) <= atSpecial*max(math.Abs(t.Value), math.Abs(l.excess[i]), math.Abs(r.excess[i])) {
				excess[i] = 0
			}
		}
		stops = append(stops, stop{e, excess})
	}
	stops = append(stops, stop{Event{Node: r.Node, s: r.s, Spectrum: r.Spectrum, Unstable: Unstable(r.Spectrum)}, r.excess})
	for k, to := range stops[1:] {
		from := stops[k]
		var before, at []Event
		for i, t := range sp.d.Targets {
			if !t.Reached(from.excess[i], to.excess[i]) {
				continue
			}
			e, list := to.event, &at
			if math.Abs(to.excess[i]) > t.Slack(from.excess[i], to.excess[i]) {
				if e, err = sp.arrive(ctx, i, from, to, sp.d.searched == l || sp.d.searched == r); err != nil {
					return nil, err
				}
				list = &before
			}
			e.Kind, e.Special, e.Cause, e.Step = t.Kind(), family.Special{Ends: t.Stop}, Cause{targetRole, i}, sp.length
			if entry := sp.d.entry(t); entry >= 0 && e.Node.X[entry] != t.Value {
				e.Node.X = slices.Clone(e.Node.X)
				e.Node.X[entry] = t.Value
			}
			*list = append(*list, e)
		}
		events = append(events, inOrder(before, sp.tolerance())...)
		if k < len(special) {
			events = append(events, to.event)
		}
		if events = append(events, inOrder(at, 0)...); endsBranch(events) {
			break
		}
	}
	return events, nil
}

// inOrder sorts events by their places. One that ends the branch comes last among
// those at its place.
func inOrder(events []Event, tolerance float64) []Event {
	key := func(e Event) float64 {
		if e.Special.Ends {
			return math.Nextafter(e.s+tolerance, math.Inf(1))
		}
		return e.s
	}
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(key(a), key(b)) })
	return events
}

// target returns the excess of target i as a function.
func (sp *span) target(i int) function {
	t, s := sp.d.Targets[i], sp.c.System
	return function{name: t.Quantity.Name, value: func(_ context.Context, node arc.Node, _ float64) (float64, error) {
		value, err := (&report.Quantities{Problem: s.Problem, At: s.State(node.X)}).Of(t.Quantity)
		return value - t.Value, err
	}}
}

// arrive locates target i between two stops.
func (sp *span) arrive(ctx context.Context, i int, from, to stop, follow bool) (Event, error) {
	p, err := sp.reach(ctx, i, end{from.event.s, from.excess[i]}, end{to.event.s, to.excess[i]})
	if err != nil {
		return Event{}, err
	}
	spectrum, err := sp.d.spectrum(ctx, p.node, family.Request{Follow: follow})
	return Event{Node: p.node, s: p.s, Spectrum: spectrum, Unstable: Unstable(spectrum)}, err
}

// reach returns the solution at which target i is met. A parameter gets its value
// exactly, and the equations are solved for that value.
func (sp *span) reach(ctx context.Context, i int, lo, hi end) (root, error) {
	t, f := sp.d.Targets[i], sp.target(i)
	onCurve := func(s float64) (arc.Node, error) { return sp.interpolate(s), nil }
	p, err := sp.iterate(ctx, f, lo, hi, math.NaN(), sp.tolerance(), onCurve)
	if err == nil && sp.isExact(p.s) || err != nil && !arc.Recoverable(err) {
		return p, err
	}
	entry := sp.d.entry(t)
	if err == nil && entry >= 0 {
		if held, err := sp.hold(ctx, p, entry, t.Value, min(p.s-lo.s, hi.s-p.s)); err == nil || !arc.Recoverable(err) {
			return held, err
		}
	}
	first := math.NaN()
	if err == nil {
		first = p.s
	}
	p, err = sp.iterate(ctx, f, lo, hi, first, sp.tolerance(), func(s float64) (arc.Node, error) { return sp.sample(ctx, s, sp.length, false, true) })
	if err == nil && entry >= 0 {
		// The parameter is off by a rounding error, or the equations do not bear its value.
		x := slices.Clone(p.node.X)
		x[entry] = t.Value
		if miss, err := sp.c.Miss(x, x, sp.row); err != nil || miss > together*sp.size {
			return p, cmp.Or(err, ErrJump)
		}
	}
	return p, err
}

// hold corrects a point with a parameter held at a value. It fails if the point moves
// by more than a part of the room that it has.
func (sp *span) hold(ctx context.Context, p root, entry int, value, room float64) (root, error) {
	x := slices.Clone(p.node.X)
	x[entry] = value
	if err := sp.c.Correct(ctx, x, arc.Plan{Held: entry - sp.c.System.N, Radius: sp.length, Sharp: true}); err != nil {
		return p, err
	}
	if sp.c.Metric.Distance(x, p.node.X) > room/4+sp.tolerance() {
		return p, ErrJump
	}
	p.node.X = x
	p.s = sp.place(p.node)
	p.node.T = sp.interpolate(p.s).T
	return p, sp.c.Verify(x)
}
