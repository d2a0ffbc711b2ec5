package auto

import (
	"context"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/orbit"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// periodic returns the constants of the orbits that a run takes up.
func periodic(set *constants.Set) *constants.Set {
	orbits := *set
	orbits.Task = constants.Periodic
	return &orbits
}

// orbitsFrom returns the starts of the orbits that are born at a Hopf point.
func orbitsFrom(ctx context.Context, set *constants.Set, hopf family.Site) ([]family.Start, string, error) {
	return orbit.FromHopf(ctx, set, hopf)
}

// integrateToOrbit queues the branch of the orbit that the function Start leads to.
func (d *diagram) integrateToOrbit(ctx context.Context, site family.Site) error {
	return d.integrate(ctx, store.Header{}, site)
}

func (d *diagram) integrate(ctx context.Context, header store.Header, site family.Site) error {
	d.out.progress("integrating until the solution repeats")
	start, err := orbit.FromState(ctx, d.set, site.Problem(), site.At)
	if err == nil {
		d.add(d.set, header, start, d.set.Both)
	}
	return err
}

// orbitsAt queues the orbits that begin at a label.
func (d *diagram) orbitsAt(ctx context.Context, r *restart) error {
	switch {
	case r.header.Periodic && r.site.Special.Type != store.HB:
	case r.site.Special.Type == store.HB || r.header.Curve == store.HB:
		if r.site.Special.Type = store.HB; r.header.Periodic {
			r.site.Tangent = nil // the end of a branch of orbits is a steady state
		}
		return d.branchOutOf(ctx, r)
	case d.set.Mode == constants.Switch:
		return problem.Inputf("label %d is no periodic orbit and no Hopf point; set IPS=1 to switch to steady states there, or ISW=1 to integrate from it until the solution repeats", r.point.Label)
	default:
		return d.integrate(ctx, store.Header{From: r.point.Label}, r.site)
	}
	site, err := orbit.Restore(ctx, r.model, d.set, r.point, r.record, r.site.At.Par, r.ratesOf(d.set.Free))
	if err != nil {
		return err
	}
	site.Special, site.Step, site.Gap, site.Weights = r.site.Special, r.site.Step, r.site.Gap, r.site.Weights
	if r.site = site; d.set.Mode == constants.Switch {
		return d.switchAt(ctx, r)
	}
	return d.goOn(ctx, r)
}
