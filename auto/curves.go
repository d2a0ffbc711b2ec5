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
	set, header := d.set, store.Header{From: r.point.Label, Curve: cmp.Or(r.header.Curve, r.site.Special.Type)}
	if r.header.Periodic || header.Curve != store.LP && header.Curve != store.HB && header.Curve != store.BP {
		return problem.Inputf("ISW = 2 follows an LP, BP or HB of steady states, and label %d is of type %v; name one of those with IRS", r.point.Label, r.point.Kind)
	}
	o := curve.Origin{Kind: header.Curve, Multiplicity: r.site.Special.Multiplicity, Omega: r.point.Omega, Weights: r.site.Weights}
	o.Plane, o.Bound = r.plane()
	// The parameter that did not vary keeps its value.
	if slices.Contains(r.varied, o.Plane[0]) {
		o.Held = 1
	}
	site := r.site
	if r.header.Curve == store.None {
		o.Omega = site.Special.Omega
	} else if m := int(r.record.Data[curve.MultiplicityKey]); m > 0 {
		o.Multiplicity = m
	}
	if r.header.Curve == store.None && len(r.varied) == 1+set.Conditions && !slices.Contains(r.varied, -1) {
		r.vary(r.varied)
		if located, err := r.locate(ctx); err == nil {
			site, o.Omega = located, located.Special.Omega
		}
	}
	if r.vary(append(o.Plane[:], o.Bound...)); r.header.Curve != store.None && r.site.Tangent != nil {
		header.Number, o.Tangent = r.header.Number, r.site.Tangent
	}
	if site.Special.Type.Codimension() == 2 && !r.overridden {
		o.Special = site.Special.Type
	}
	o.Problem, o.At = site.Problem(), site.At
	starts, note, err := curve.Starts(ctx, set, o)
	d.out.note(note)
	for _, start := range starts {
		d.add(set, header, start, set.Both)
	}
	return err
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
