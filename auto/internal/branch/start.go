package branch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// begin makes and writes the first point.
func (t *tracer) begin(ctx context.Context, start Start) error {
	t.avoid, t.special, t.boost = start.Avoid, start.Exact, max(1, start.Boost)
	t.clearance, t.ds = start.Clearance, max(t.ds, 2*start.Clearance)
	var err error
	if start.Exact {
		t.grid = t.newGrid(start.Site)
		if t.a = t.place(start.Site); start.Type == store.BP {
			t.a.Gap = 0
		}
		err = t.Differentiate(t.a.X)
	} else {
		err = t.converge(ctx, start)
	}
	if err != nil {
		return err
	}
	if start.Reverse {
		t.a.reverse()
	}
	if err := t.inspect(ctx, t.a, t.everything(), spectrum.Request{Sharp: t.set.MaxPoints > 1}); err != nil {
		return err
	}
	onAxis := t.blindAt(t.a, 1).neutral
	t.special = t.special || onAxis > t.Symmetries
	if start.Exact && start.Type != store.None {
		// On another mesh a multiple point is exact only to its splitting.
		t.a.sift(blind{neutral: max(onAxis, start.crossing())})
	}
	t.advise(t.site(t.a))
	row := t.describe(t.a, store.EP)
	if start.Exact && t.curve == nil {
		row.Site.Special = start.Special
	}
	if t.set.MaxPoints > 1 {
		t.first = row
		t.first.Site = row.Site.Clone()
	}
	return t.put(row)
}

// crossing returns the number of eigenvalues on the axis at a special point.
func (s Special) crossing() int {
	if s.Type == store.HB {
		return 2 * s.Multiplicity
	}
	return s.Multiplicity
}

// converge solves for the first point, on a mesh that suits it.
func (t *tracer) converge(ctx context.Context, start Start) error {
	site := start.Site
	for pass := 0; ; pass++ {
		if err := t.solve(ctx, site, start.Guess); err != nil {
			return err
		}
		site.At = t.site(t.a).At
		next, changed, err := t.remesh(site, pass)
		if err != nil {
			return err
		}
		if !changed {
			break
		}
		site = next
	}
	if t.set.MaxPoints == 1 && !t.stability() {
		return nil
	}
	if t.set.MaxPoints == 1 {
		return t.Differentiate(t.a.X)
	}
	t.a.T = t.Vector()
	if err := t.orient(ctx, t.a); err != nil {
		return err
	}
	if site.Tangent == nil && (t.a.Singular() || site.Type == store.BT && math.Abs(t.a.T[t.n]) > 0.1) {
		if err := cmp.Or(t.orientNear(ctx, t.a, true), t.Differentiate(t.a.X)); err != nil {
			return err
		}
	}
	if site.Tangent != nil && t.Dot(site.Tangent, t.a.T) < 0 {
		t.a.reverse()
	}
	if site.Tangent == nil && site.Type == store.CP && t.descends(ctx) {
		t.a.reverse()
	}
	t.special = t.special || t.a.Singular()
	return nil
}

// descends reports whether the principal parameter is lower a little way ahead
// than behind. At a cusp it stands still without turning, so the tangent cannot tell.
func (t *tracer) descends(ctx context.Context) bool {
	behind, ahead, err := t.straddle(ctx, test{family: turning}, t.a, t.ds/8)
	descends := err == nil && ahead.X[t.n] < t.a.X[t.n] && t.a.X[t.n] < behind.X[t.n]
	return t.Differentiate(t.a.X) == nil && descends
}

// solve corrects a site with its principal parameter held. At or next to a fold
// a stored point may have no such solution, and then moves across the branch.
func (t *tracer) solve(ctx context.Context, site Site, guess bool) (err error) {
	t.grid = t.newGrid(site)
	t.a = t.place(site)
	if site.Type == store.CP || site.Type == store.BT || site.Type == store.ZH {
		t.Expect(site.Step / t.Boost)
	}
	if t.special = site.Type != store.None; !t.special || t.slide(ctx, site) != nil || t.strayed(site) {
		t.a = t.place(site)
		t.special, err = t.Solve(ctx, t.a.X)
	}
	if err != nil && arc.Recoverable(err) && site.Tangent != nil {
		if err = t.slide(ctx, site); err == nil && t.strayed(site) {
			err = errors.New("there is no solution near it")
		}
	}
	if t.a.T = nil; err == nil || !arc.Recoverable(err) {
		return err
	}
	cure := "check that the equations are those it was computed with, and change PAR, NTST and NCOL by less"
	if guess {
		cure = "there may be no solution there; give a better Start, or start where the solution is known and continue to these values"
	}
	if _, ok := errors.AsType[*problem.NotFiniteError](err); ok {
		return fmt.Errorf("the start failed: %w", err)
	}
	return fmt.Errorf("the start at %s failed, as %w: %s", t.where(site.At.Par), err, cure)
}

// strayed reports whether the principal parameter of the start is far from a site's.
func (t *tracer) strayed(site Site) bool {
	stored := t.Pack(site.At)
	return math.Abs(t.a.X[t.n]-stored[t.n]) > farthest*t.Norm(stored)+2*t.set.Step.Max
}

// slide corrects a site at right angles to its branch.
func (t *tracer) slide(ctx context.Context, site Site) error {
	if t.a = t.place(site); t.a.T == nil {
		t.a.T = t.Vector()
		if err := t.orient(ctx, t.a); err != nil {
			return err
		}
	}
	t.across(t.a.T)
	return t.Correct(ctx, t.a.X, arc.Plan{Row: t.row, Sharp: true, Damped: true})
}

// orient gives a solution its tangent: up the principal parameter or, where
// that stands still, up the norm.
func (g *grid) orient(ctx context.Context, p *point) error {
	if err := g.Orient(ctx, &p.Node); err != nil {
		return err
	}
	lead := p.T[g.n]
	if fields, _ := g.Parts(p.X, p.T); math.Abs(lead*fields) < 1e-5*math.Abs(p.X[g.n]) && math.Abs(lead) < 1e-4 && fields != 0 {
		lead = fields
	}
	if lead < 0 {
		p.reverse()
	}
	return nil
}

// eigenvalues returns the values of modes.
func eigenvalues(modes []spectrum.Mode) []complex128 {
	values := slices.Grow([]complex128(nil), len(modes))
	for _, m := range modes {
		values = append(values, m.Value)
	}
	return values
}

// reverse turns a point round.
func (p *point) reverse() {
	floats.Scale(-1, p.T)
	p.Sign = -p.Sign
}

// advise passes on the warnings that a problem has about a first solution.
func (st *study) advise(site Site) {
	if adviser, ok := site.Problem.(problem.Adviser); ok {
		for _, advice := range adviser.Advise(site.At) {
			st.notef("%s", advice)
		}
	}
}
