package auto

import (
	"cmp"
	"context"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/curve"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// follow queues the curves in two parameters through a stored special point.
func (d *diagram) follow(ctx context.Context, r *restart) error {
	header := store.Header{From: r.point.Label, Curve: cmp.Or(r.header.Curve, r.site.Special.Type)}
	if r.header.Periodic || header.Curve != store.LP && header.Curve != store.HB && header.Curve != store.BP {
		return problem.Inputf("ISW = 2 follows an LP, BP or HB of steady states, and label %d is of type %v; name one of those with IRS", r.point.Label, r.point.Kind)
	}
	o, site := curve.Origin{Kind: header.Curve}, r.site
	o.Plane, o.Bound = r.plane()
	o.Held = r.held(o.Plane)
	switch {
	case r.header.Curve != store.None:
		if r.vary(append(o.Plane[:], o.Bound...)); r.site.Tangent != nil {
			header.Number, o.Tangent = r.header.Number, r.site.Tangent
		}
		if site.Special.Type.Codimension() == 2 && !r.overridden {
			o.Special = site.Special.Type
		}
	case len(r.varied) == 1+r.set.Conditions && !slices.Contains(r.varied, -1):
		// On its own branch the point is told best from its neighbours.
		r.vary(r.varied)
		if located, err := r.locate(ctx); err == nil {
			site = located
		}
	}
	o.Problem, o.At, o.Weights, o.Multiplicity = site.Problem(), site.At, site.Weights, site.Special.Multiplicity
	if o.Kind == store.HB {
		o.Omega = site.Special.Omega
	}
	starts, note, err := curve.Starts(ctx, r.set, o)
	d.out.note(note)
	for _, start := range starts {
		d.add(r.set, header, start, r.set.Both)
	}
	return err
}

// held returns the parameter of a plane, 0 or 1, that keeps its value at the start:
// the one that the user has set or, failing that, one that did not vary.
func (r *restart) held(plane [2]int) int {
	first, second := r.set.ExplicitValue(plane[0]), r.set.ExplicitValue(plane[1])
	if first && !second && r.header.Curve != store.None || !slices.Contains(r.varied, plane[0]) && slices.Contains(r.varied, plane[1]) {
		return 0
	}
	return 1
}

// plane parts the free parameters into the two of a curve and those that the
// conditions determine: the same as before if possible, and otherwise the last.
func (r *restart) plane() (plane [2]int, bound []int) {
	set := r.set
	bound = set.Free[2:]
	if r.header.Curve == store.None && len(r.varied) == 1+set.Conditions {
		if old := r.varied[1:]; !slices.ContainsFunc(old, func(i int) bool { return !slices.Contains(set.Free[1:], i) }) {
			bound = old
		}
	}
	copy(plane[:], slices.DeleteFunc(slices.Clone(set.Free), func(i int) bool { return slices.Contains(bound, i) }))
	return plane, bound
}
