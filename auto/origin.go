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
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/branch"
	"github.com/pdeauto/pdeauto/auto/internal/extended"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// fromStart queues the branch that begins at the function Start.
func (d *diagram) fromStart(ctx context.Context, model problem.Model) error {
	set := d.set
	if set.Mode != constants.Continue && set.Task != constants.Evolve {
		return problem.Inputf("ISW = -1 and ISW = 2 start from a special point: name its label with IRS, such as IRS=BP1")
	}
	p, err := model.Discretize(set)
	if err != nil {
		return err
	}
	at := problem.State{U: make([]float64, p.Shape().Unknowns), Par: slices.Clone(set.Values)}
	if err := p.Start(at); err != nil {
		return err
	}
	improveGuess(ctx, set, p, at)
	d.add(store.Header{}, branch.Start{Site: branch.Site{Problem: p, At: at, Free: set.Free}, Guess: true})
	return nil
}

// A restart is a stored point, carried onto the problem of the new constants.
type restart struct {
	branch.Site
	model  problem.Model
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

// fromLabel queues the branches that begin at the label IRS.
func (d *diagram) fromLabel(ctx context.Context, model problem.Model, study *store.Study) error {
	r, err := restore(model, d.set, study)
	if err != nil {
		return err
	}
	r.note = d.out.note
	header := store.Header{From: r.point.Label}
	switch {
	case d.set.Task == constants.Evolve:
		if r.header.Time {
			header.Number = r.header.Number
		} else {
			r.At.T = 0
		}
		d.add(header, branch.Start{Site: r.Site, Failed: r.header.Time && r.point.Kind == store.MX})
		return nil
	case d.set.Mode == constants.Switch:
		return d.switchAt(ctx, r)
	case d.set.Mode == constants.Follow:
		return d.follow(ctx, r)
	}
	if r.Tangent != nil || r.header.Curve == store.None && !r.header.Time && slices.Equal(r.varied, r.Free) {
		header.Number = r.header.Number
	}
	start := branch.Start{Site: r.Site}
	if r.overridden {
		start.Special = branch.Special{Boost: r.Boost}
	}
	if r.simple() && !r.overridden {
		switch site, err := r.locate(ctx, d.set); {
		case err == nil:
			start = branch.Start{Site: site, Exact: true}
		case !arc.Recoverable(err):
			return err
		case r.Type == store.BP && r.Tangent != nil:
			// Correction could only lose the branch, as on a vertical one.
			start = branch.Start{Site: r.Site, Exact: true}
		}
	}
	d.add(header, start)
	return nil
}

func restore(model problem.Model, set *constants.Set, study *store.Study) (*restart, error) {
	stored, point, err := study.Find(set.From.String())
	if err != nil {
		return nil, err
	}
	r := &restart{model: model, header: &stored.Header, point: point}
	if r.record, err = study.Record(point.Label); err != nil {
		return nil, err
	}
	if err := r.matchParameters(set); err != nil {
		return nil, err
	}
	if r.Problem, r.At.U, r.du, err = model.Restore(set, r.record.Snapshot); err != nil {
		return nil, err
	}
	var free int
	r.At.T = point.T
	r.Special, r.Symmetries, free = unpackExtra(r.record.Extra)
	r.Type = cmp.Or(r.Type, stored.Curve)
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
func (r *restart) matchParameters(set *constants.Set) error {
	r.At.Par = slices.Clone(set.Values)
	var added, dropped []string
	for i, name := range set.Parameters {
		switch k := slices.Index(r.header.Parameters, name); {
		case set.ExplicitValue(i):
			r.overridden = r.overridden || k >= 0 && r.point.Par[k] != set.Values[i]
		case k < 0:
			added = append(added, name)
		default:
			r.At.Par[i] = r.point.Par[k]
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

// vary sets the free parameters, and the stored tangent if it is theirs.
func (r *restart) vary(free []int) {
	r.Free, r.Tangent = free, nil
	if r.header.Time || r.du == nil || len(free) != len(r.rates) {
		return
	}
	tangent := slices.Clone(r.du)
	for _, i := range free {
		k := slices.Index(r.varied, i)
		if k < 0 {
			return
		}
		tangent = append(tangent, r.rates[k])
	}
	if floats.Norm(tangent, 1) > 0 {
		r.Tangent = tangent
	}
}

// simple reports whether the point is a bifurcation of codimension one.
func (r *restart) simple() bool {
	return r.Type == store.LP || r.Type == store.BP || r.Type == store.HB
}

// locate finds the stored bifurcation on the new problem.
func (r *restart) locate(ctx context.Context, set *constants.Set) (branch.Site, error) {
	site := r.Site
	site.Multiplicity = max(1, site.Multiplicity)
	if site.Tangent == nil {
		site.Turning, site.Step = false, 0
	}
	if site.Type != store.LP && !site.Turning {
		site.Modes = r.carryModes(ctx, set, site)
	}
	found, err := branch.Locate(ctx, set, site)
	if err != nil || r.overridden {
		return found, err
	}
	i := site.Free[0]
	if was, is := site.At.Par[i], found.At.Par[i]; math.Abs(is-was) > 0.05*math.Abs(was)+1e-3*set.Step.Max {
		r.note(fmt.Sprintf("label %d has moved from %s = %.6g to %.6g with these constants, and may be another point; if its mesh was coarse, find it again on a finer one",
			r.point.Label, set.Parameters[i], was, is))
	}
	return found, nil
}

// carryModes returns the critical eigenvectors of the stored mesh, on the new
// one, where the nearest eigenvalue may be another's. It returns nil on failure.
func (r *restart) carryModes(ctx context.Context, set *constants.Set, site branch.Site) [][]float64 {
	stored := r.record.Snapshot
	if stored.Depth == set.Depth && stored.Order == set.Order {
		modes, _ := branch.Modes(ctx, set, site)
		return modes
	}
	before := *set
	before.Depth, before.Order = stored.Depth, stored.Order
	var err error
	if site.Problem, site.At.U, _, err = r.model.Restore(&before, stored); err != nil {
		return nil
	}
	modes, _ := branch.Modes(ctx, set, site)
	for k, v := range modes {
		if _, _, modes[k], err = r.model.Restore(set, site.Problem.Snapshot(site.At.U, v)); err != nil {
			return nil
		}
	}
	return vec.Orthonormalize(r.Problem.Shape().Weights, modes, 1e-3)
}

// switchAt queues the other branches through a stored branch point.
func (d *diagram) switchAt(ctx context.Context, r *restart) error {
	if r.header.Curve == store.BP {
		r.Type = store.BP
	}
	if r.Type != store.BP {
		cure := "name a branch point, such as IRS=BP1"
		if r.Type == store.HB {
			cure = "periodic orbits are not continued, but IPS=-2 integrates in time from there"
		}
		return problem.Inputf("ISW = -1 switches at a branch point, and label %d is of type %v; %s", r.point.Label, r.point.Kind, cure)
	}
	site, err := r.locate(ctx, d.set)
	if err != nil {
		return fmt.Errorf("the branch point at label %d cannot be located with these constants: %w", r.point.Label, err)
	}
	d.visit(site)
	return d.branchOut(ctx, site, r.point.Label, false)
}

// follow queues the curves in two parameters through a stored special point.
func (d *diagram) follow(ctx context.Context, r *restart) error {
	set, header := d.set, store.Header{From: r.point.Label, Curve: cmp.Or(r.header.Curve, r.Type)}
	kind, ok := map[store.Kind]extended.Kind{store.LP: extended.Fold, store.HB: extended.Hopf, store.BP: extended.Branch}[header.Curve]
	if !ok {
		return problem.Inputf("ISW = 2 follows an LP, BP or HB, and label %d is of type %v; name one of those with IRS", r.point.Label, r.point.Kind)
	}
	o := extended.Options{Kind: kind, Multiplicity: r.Multiplicity, Stability: set.Task == constants.SteadyWithStability}
	o.Plane, o.Bound = r.plane(set)
	site := r.Site
	if r.header.Curve == store.None && len(r.varied) == 1+set.Conditions && !slices.Contains(r.varied, -1) {
		r.vary(r.varied)
		if located, err := r.locate(ctx, set); err == nil {
			site = located
		}
	}
	if kind == extended.Hopf {
		o.Omega = site.Omega
	}
	if r.header.Curve != store.None && !r.overridden && (r.Type == store.CP || r.Type == store.BT || r.Type == store.ZH) {
		// Two curves may cross there.
		r.vary(append(o.Plane[:], o.Bound...))
		o.Tangent = r.Tangent
	}
	origins, err := extended.Start(site.Problem, site.At, o)
	if err != nil {
		return err
	}
	for _, origin := range origins {
		d.out.note(origin.Note)
		start := branch.Start{Exact: true}
		start.Problem, start.At, start.Free, start.Tangent = origin.Curve, origin.At, origin.Curve.Free(), origin.Tangent
		if r.vary(start.Free[:len(set.Free)]); r.Tangent != nil {
			header.Number = r.header.Number
			if s := arc.New(r.Problem, set, r.At, r.Free); s.Dot(r.Tangent, start.Tangent) < 0 {
				floats.Scale(-1, start.Tangent)
			}
		}
		d.add(header, start)
	}
	return nil
}

// plane parts the free parameters into the two of a curve and those that the
// conditions determine: the same as before if possible, and otherwise the last.
func (r *restart) plane(set *constants.Set) (plane [2]int, bound []int) {
	bound = set.Free[2:]
	if r.header.Curve == store.None && len(r.varied) == 1+set.Conditions {
		if old := r.varied[1:]; !slices.ContainsFunc(old, func(i int) bool { return !slices.Contains(set.Free[1:], i) }) {
			bound = old
		}
	}
	copy(plane[:], slices.DeleteFunc(slices.Clone(set.Free), func(i int) bool { return slices.Contains(bound, i) }))
	return plane, bound
}
