package orbit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// The names in [store.Record.Data].
const (
	cyclesKey  = "forcing_periods"
	neutralKey = "neutral_multipliers"
)

// listed is the number of stable multipliers that a label lists, if so many are
// not negligible.
const listed = 8

// Describe implements [family.Family].
func (o *orbits) Describe(ctx context.Context, row *family.Row) error {
	s, p := o.s, &row.Point
	p.Period, p.Eigenvalues = row.Site.At.Par[s.period()], nil
	if row.Site.Special.Type == store.TR {
		p.Angle = math.Abs(row.Site.Special.Omega)
	}
	if p.Kind == store.HB {
		row.Notes = append(row.Notes, fmt.Sprintf("the branch of orbits returns to a Hopf point at %s = %.7g, and ends there", s.set.Parameters[row.Site.Free[0]], row.Site.At.Par[row.Site.Free[0]]))
	} else {
		p.Omega = 0
	}
	if r := row.Record; r != nil {
		if r.Data == nil {
			r.Data = map[string]float64{}
		}
		r.Orbit, r.Eigenvalues = s.stored(row.Site), nil
		r.Data[cyclesKey], r.Data[neutralKey] = float64(s.cycles), float64(s.neutral)
	}
	if p.Kind == store.None || p.Kind == store.MX || len(row.Spectrum.Modes) == 0 && row.Record == nil {
		return nil
	}
	err := o.listMultipliers(ctx, row)
	if err != nil && ctx.Err() == nil {
		row.Notes = append(row.Notes, "the multipliers of a label are not listed, since "+err.Error())
	}
	return nil
}

// listMultipliers adds the leading multipliers to a labelled row, and to its
// record the modes at the phase 0 that are asked for or critical.
func (o *orbits) listMultipliers(ctx context.Context, row *family.Row) error {
	s, special := o.s, row.Site.Special
	f, err := o.linearized(ctx, row.Site)
	if err != nil {
		return err
	}
	pairs, err := f.multipliers(ctx, demand{stable: max(listed, s.set.Modes), tolerance: s.sweepTolerance()})
	if err != nil {
		return err
	}
	_, pairs = splitNearOne(pairs, s.neutral)
	for k, pair := range pairs {
		row.Point.Multipliers = append(row.Point.Multipliers, pair.value)
		if !pair.isReal() {
			row.Point.Multipliers = append(row.Point.Multipliers, cmplx.Conj(pair.value))
		}
		critical := special.Type != store.None && math.Abs(pair.modulus()-1) < coincident
		if row.Record != nil && (k < s.set.Modes || critical) {
			row.Record.Modes = append(row.Record.Modes, f.storedMode(pair))
		}
	}
	return nil
}

// storedMode returns a pair's mode at the phase 0, scaled so that its largest value is 1.
func (f *factors) storedMode(p ritzPair) store.Mode {
	s, n := f.s, f.s.space.Unknowns
	values := make([]complex128, n)
	for k, part := range f.eigenfunction(p).parts() {
		for i, x := range s.block(part, s.mesh.points()-1)[:n] {
			values[i] += [...]complex128{1, 1i}[k] * complex(x, 0)
		}
	}
	cmplxs.Scale(1/values[cmplxs.MaxAbsIdx(values)], values)
	mode := store.Mode{Value: p.value, Re: s.base.Snapshot(cmplxs.Real(make([]float64, n), values), nil).U}
	if !p.isReal() {
		mode.Im = s.base.Snapshot(cmplxs.Imag(make([]float64, n), values), nil).U
	}
	return mode
}

// stored returns a site's orbit as the files hold it. It shares the site's vectors.
func (s *system) stored(site family.Site) *store.Orbit {
	states := func(u []float64) [][]float64 {
		values := s.curve(u).values
		for i, block := range values {
			values[i] = s.base.Snapshot(block[:s.space.Unknowns], nil).U
		}
		return values
	}
	o := &store.Orbit{Degree: s.mesh.scheme.s, Phases: s.curve(site.At.U).phases, U: states(site.At.U)}
	if site.Tangent != nil {
		o.Tangent, o.PeriodRate = states(site.Tangent), site.Tangent[len(site.Tangent)-1]
	}
	return o
}

// Restore returns a stored orbit on the mesh that the constants ask for. par are
// the user's parameters, and rates the entries of the tangent for set.Free, or
// nil if the stored tangent is not one of theirs. The site has no Special.
func Restore(ctx context.Context, model problem.Model, set *constants.Set, point *store.Point, record *store.Record, par, rates []float64) (family.Site, error) {
	stored := record.Orbit
	if stored == nil || !(point.Period > 0) {
		return family.Site{}, problem.Inputf("label %d has no orbit; use another label, or compute it again", point.Label)
	}
	common := setup{set: set, cycles: int(min(max(record.Data[cyclesKey], 0), 1<<20)), neutral: int(min(max(record.Data[neutralKey], 0), largestSpace))}
	if common.forced() != set.Forced() {
		return family.Site{}, problem.Inputf("the orbit at label %d was computed %s the key forcing; restart it in the same way, or integrate from it with IPS = -2 first",
			point.Label, map[bool]string{true: "with", false: "without"}[common.forced()])
	}
	base, states, tangents, err := carry(ctx, model, set, record)
	if err != nil {
		return family.Site{}, err
	}
	period := point.Period
	if common.forced() {
		period = float64(common.cycles) * common.forcing(par)
	}
	g := mesh{scheme: newScheme(stages)}
	for i := 0; i < len(stored.Phases); i += stored.Degree {
		g.breaks = append(g.breaks, stored.Phases[i])
	}
	guess := guess{setup: common, base: base, mesh: g, par: par, period: period, state: curve{stored.Degree, stored.Phases, states}.at}
	if tangents != nil {
		guess.direction = curve{stored.Degree, stored.Phases, tangents}.at
	}
	site, err := guess.site(ctx)
	if err != nil || rates == nil || tangents == nil {
		site.Tangent = nil
		return site, err
	}
	tail := site.Tangent[len(site.At.U):]
	copy(tail, rates)
	tail[len(tail)-1] = stored.PeriodRate
	return site, nil
}

// carry returns the base problem of a restart, with the stored vectors on it.
func carry(ctx context.Context, model problem.Model, set *constants.Set, record *store.Record) (base problem.Problem, states, tangents [][]float64, err error) {
	stored, snapshot := record.Orbit, *record.Snapshot
	base, u, _, err := model.Restore(set, &snapshot)
	if err != nil {
		return nil, nil, nil, err
	}
	if now := base.Snapshot(u, nil); len(now.U) == len(u) && sameLayout(now, &snapshot) {
		return base, stored.U, stored.Tangent, nil
	}
	for i := range stored.U {
		if snapshot.U, snapshot.Tangent = stored.U[i], nil; stored.Tangent != nil {
			snapshot.Tangent = stored.Tangent[i]
		}
		_, u, tangent, err := model.Restore(set, &snapshot)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, nil, nil, err
		}
		if states = append(states, u); tangent != nil {
			tangents = append(tangents, tangent)
		}
	}
	return base, states, tangents, nil
}

func sameLayout(a, b *problem.Snapshot) bool {
	return a.Depth == b.Depth && a.Order == b.Order && len(a.U) == len(b.U) && slices.Equal(a.Fields, b.Fields) &&
		slices.Equal(a.Places, b.Places) && slices.Equal(a.Internal, b.Internal) && slices.Equal(a.Mesh, b.Mesh)
}
