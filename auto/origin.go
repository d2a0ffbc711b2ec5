package auto

import (
	"context"
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/steady"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A request is what IPS and ISW ask for. IPS = 4 counts as IPS = 1.
type request struct {
	task constants.Task
	mode constants.Mode
}

// origins maps a request to the functions that queue its branches: from the
// function Start, if it can begin there, and from a label.
var origins = map[request]struct {
	fromGuess func(*diagram, context.Context, family.Site) error
	fromLabel func(*diagram, context.Context, *restart) error
}{
	{constants.SteadyWithStability, constants.Continue}: {(*diagram).solveGuess, (*diagram).goOn},
	{constants.SteadyWithStability, constants.Switch}:   {nil, (*diagram).switchAt},
	{constants.SteadyWithStability, constants.Follow}:   {nil, (*diagram).follow},
	{constants.Periodic, constants.Continue}:            {(*diagram).integrateToOrbit, (*diagram).orbitsAt},
	{constants.Periodic, constants.Switch}:              {nil, (*diagram).orbitsAt},
	{constants.Evolve, constants.Continue}:              {(*diagram).evolveGuess, (*diagram).evolveLabel},
}

// begin queues the first branches of a run, from a study if there is one.
func (d *diagram) begin(ctx context.Context, model problem.Model, study *store.Study) error {
	set := d.set
	asked := request{set.Task, set.Mode}
	switch asked.task {
	case constants.Steady:
		asked.task = constants.SteadyWithStability
	case constants.Evolve:
		asked.mode = constants.Continue
	}
	origin, known := origins[asked]
	switch {
	case !known:
		return problem.Inputf("periodic orbits are continued in one parameter only: set ISW = 1")
	case study != nil:
		r, err := restore(model, set, study)
		if err != nil {
			return err
		}
		r.note = d.out.note
		return origin.fromLabel(d, ctx, r)
	case origin.fromGuess == nil:
		return problem.Inputf("ISW = -1 and ISW = 2 start from a special point: name its label with IRS, such as IRS=BP1")
	}
	p, err := model.Discretize(set)
	if err != nil {
		return err
	}
	site := family.Site{Family: steady.New(p, set), At: problem.State{U: make([]float64, p.Shape().Unknowns), Par: slices.Clone(set.Values)}, Free: set.Free}
	if err := p.Start(site.At); err != nil {
		return err
	}
	return origin.fromGuess(d, ctx, site)
}

func (d *diagram) solveGuess(ctx context.Context, site family.Site) error {
	improveGuess(ctx, d.set, site.Problem(), site.At)
	d.add(d.set, store.Header{}, family.Start{Site: site, Guess: true}, d.set.Both)
	return nil
}

func (d *diagram) evolveGuess(_ context.Context, site family.Site) error {
	d.add(d.set, store.Header{}, family.Start{Site: site, Guess: true}, false)
	return nil
}

func (d *diagram) evolveLabel(_ context.Context, r *restart) error {
	header := store.Header{From: r.point.Label}
	if r.header.Time {
		header.Number = r.header.Number
	} else {
		r.site.At.T = 0
	}
	r.site.Special, r.site.Neutral = family.Special{}, 0
	d.add(d.set, header, family.Start{Site: r.site, Failed: r.header.Time && r.point.Kind == store.MX}, false)
	return nil
}

// goOn queues the branch through a label. A special point is located again first.
func (d *diagram) goOn(ctx context.Context, r *restart) error {
	header, site := store.Header{From: r.point.Label}, r.site
	sameFamily := r.header.Periodic == (d.set.Task == constants.Periodic)
	if site.Tangent != nil || r.header.Curve == store.None && !r.header.Time && sameFamily && slices.Equal(r.varied, d.set.Free) {
		header.Number = r.header.Number
	}
	start := family.Start{Site: site, Displaced: r.overridden || r.header.Time || !sameFamily}
	if r.overridden || !sameFamily {
		start.Site.Special = family.Special{}
	}
	if start.Site.Special.Type.Codimension() == 1 {
		switch located, err := r.locate(ctx); {
		case err == nil:
			start = family.Start{Site: located, Exact: true}
		case !arc.Recoverable(err):
			return err
		case site.Special.Type == store.BP && site.Tangent != nil:
			// Correction could only lose the branch, as on a vertical one.
			start.Exact = true
		}
	}
	d.add(d.set, header, start, d.set.Both)
	return nil
}

// switchAt queues the other branches through a stored branch point or period doubling.
func (d *diagram) switchAt(ctx context.Context, r *restart) error {
	special := &r.site.Special
	if r.header.Curve == store.BP {
		special.Type = store.BP
	}
	if r.header.Periodic && d.set.Task != constants.Periodic {
		return problem.Inputf("label %d is a periodic orbit; add IPS=2 to switch there", r.point.Label)
	}
	if special.Type != store.BP && special.Type != store.PD {
		cure := "name a branch point, such as IRS=BP1"
		if special.Type == store.HB {
			cure = "IPS=2 starts the periodic orbits there"
		}
		return problem.Inputf("ISW = -1 switches at a branch point, and label %d is of type %v; %s", r.point.Label, r.point.Kind, cure)
	}
	return d.branchOutOf(ctx, r)
}

// branchOutOf locates a stored special point, and queues the branches that are born there.
func (d *diagram) branchOutOf(ctx context.Context, r *restart) error {
	site, err := r.locate(ctx)
	if err != nil {
		return fmt.Errorf("the %s at label %d cannot be located with these constants: %w", r.site.Special.Type.Meaning(), r.point.Label, err)
	}
	d.atlas.visit(site, nil, 0)
	return d.branchOut(ctx, d.set, site, r.point.Label, d.set.Both)
}
