package auto

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/remesh"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/internal/steady"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// farMove is the relative move of a special point on a restart that gets a warning.
const farMove = 0.05

// A restart is a stored point, carried onto the problem of the new constants. An
// orbit is at first its phase 0, as a state.
type restart struct {
	set    *constants.Set
	model  problem.Model
	site   family.Site
	header *store.Header
	point  *store.Point
	record *store.Record
	// varied are the parameters that were free, and rates their part of the tangent.
	varied []int
	rates  []float64
	du     []float64
	// overridden says that the user has changed a parameter.
	overridden bool
	note       func(text string)
}

func restore(model problem.Model, set *constants.Set, study *store.Study) (*restart, error) {
	stored, point, err := study.Find(set.From.String())
	if err != nil {
		return nil, err
	}
	r := &restart{set: set, model: model, header: &stored.Header, point: point}
	if r.record, err = study.Record(point.Label); err != nil {
		return nil, err
	}
	if err := r.matchParameters(); err != nil {
		return nil, err
	}
	var p problem.Problem
	if p, r.site.At.U, r.du, err = model.Restore(set, r.record.Snapshot); err != nil {
		return nil, err
	}
	r.site.Family, r.site.At.T = steady.New(p, set), point.T
	free := report.Recall(set, r.header, r.record, &r.site)
	r.site.Special.Type = cmp.Or(r.site.Special.Type, stored.Curve)
	for k, i := range stored.Free[:min(free, len(stored.Free))] {
		r.varied = append(r.varied, slices.Index(set.Parameters, stored.Parameters[i]))
		if k < len(r.record.Tangent) {
			r.rates = append(r.rates, r.record.Tangent[k])
		}
	}
	r.vary(set.Free)
	return r, nil
}

// matchParameters takes the stored values by name. A parameter may be added or
// dropped, but one that seems to have been renamed is refused.
func (r *restart) matchParameters() error {
	set := r.set
	r.site.At.Par = slices.Clone(set.Values)
	var added, dropped []string
	for i, name := range set.Parameters {
		switch k := slices.Index(r.header.Parameters, name); {
		case set.ExplicitValue(i):
			r.overridden = r.overridden || k >= 0 && r.point.Par[k] != set.Values[i]
		case k < 0:
			added = append(added, name)
		default:
			r.site.At.Par[i] = r.point.Par[k]
		}
	}
	for _, name := range r.header.Parameters {
		if !slices.Contains(set.Parameters, name) {
			dropped = append(dropped, name)
		}
	}
	if added != nil && dropped != nil {
		return problem.Inputf("the parameters have changed since label %d was computed: it has %s, and parnames has %s instead; restore the old names, or give the values on the command line, as PAR.%s=...",
			r.point.Label, strings.Join(dropped, ", "), strings.Join(added, ", "), added[0])
	}
	for _, i := range r.header.Free[:min(1, len(r.header.Free))] {
		if name := r.header.Parameters[i]; slices.Contains(dropped, name) && len(set.Parameters) < len(r.header.Parameters) {
			return problem.Inputf("label %d lies on a branch in %s, which is no longer in parnames; put it back, or start again with IRS=0", r.point.Label, name)
		}
	}
	return nil
}

// ratesOf returns the stored tangent's entries for some parameters, or nil if it is not theirs.
func (r *restart) ratesOf(free []int) (rates []float64) {
	if r.header.Time || len(free) != len(r.rates) {
		return nil
	}
	for _, i := range free {
		k := slices.Index(r.varied, i)
		if k < 0 {
			return nil
		}
		rates = append(rates, r.rates[k])
	}
	return rates
}

// vary sets the free parameters, and the stored tangent if it is theirs.
func (r *restart) vary(free []int) {
	r.site.Free, r.site.Tangent = free, nil
	rates := r.ratesOf(free)
	if tangent := slices.Concat(r.du, rates); rates != nil && r.du != nil && !r.header.Periodic && floats.Norm(tangent, 1) > 0 {
		r.site.Tangent = tangent
	}
}

// locate finds the stored bifurcation on the new problem.
func (r *restart) locate(ctx context.Context) (family.Site, error) {
	site := r.site
	site.Special.Multiplicity = max(1, site.Special.Multiplicity)
	if site.Tangent == nil {
		site.Special.Turning, site.Step, site.Gap = false, 0, 0
	}
	if site.Held = remesh.Held(ctx, r.set, site); site.Special.Type != store.LP && !site.Special.Turning && site.Family.Traits().Steady {
		site.Modes = r.carryModes(ctx, site)
	}
	found, err := remesh.Locate(ctx, r.set, site)
	if err != nil || r.overridden {
		return found, err
	}
	i := site.Free[0]
	if was, is := site.At.Par[i], found.At.Par[i]; math.Abs(is-was) > farMove*max(math.Abs(was), farMove*math.Abs(r.set.Step.First)) {
		r.note(fmt.Sprintf("label %d has moved from %s = %.6g to %.6g with these constants, and may be another point; if its mesh was coarse, find it again on a finer one",
			r.point.Label, r.set.Parameters[i], was, is))
	}
	return found, nil
}

// carryModes returns the critical eigenvectors of the stored mesh, on the new
// one, where the nearest eigenvalue may be another's. It returns nil on failure.
func (r *restart) carryModes(ctx context.Context, site family.Site) [][]float64 {
	stored, set := r.record.Snapshot, r.set
	if stored.Depth == set.Depth && stored.Order == set.Order {
		return remesh.Modes(ctx, set, site)
	}
	before := *set
	before.Depth, before.Order = stored.Depth, stored.Order
	p, u, du, err := r.model.Restore(&before, stored)
	if err != nil {
		return nil
	}
	if site.Tangent != nil {
		site.Tangent = slices.Concat(du, site.Tangent[len(site.At.U):])
	}
	site.Family, site.At.U, site.Held = steady.New(p, set), u, nil
	site.Held = remesh.Held(ctx, set, site)
	modes := remesh.Modes(ctx, set, site)
	for k, v := range modes {
		if _, _, modes[k], err = r.model.Restore(set, p.Snapshot(u, v)); err != nil {
			return nil
		}
	}
	return vec.Orthonormalize(r.site.Problem().Shape().Weights, modes, family.Independent)
}
