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
)

// mostPasses bounds the passes of one adaptation.
const mostPasses = 60

// pass makes one pass of adaptation, if the constants ask for any.
func (st *study) pass(site Site, number int) (problem.Adaptation, error) {
	if st.set.AdaptEvery == 0 || number >= mostPasses {
		return problem.Adaptation{}, nil
	}
	a, err := site.Problem.Adapt(problem.Goal{U: site.At.U, Modes: site.Modes, Tolerance: st.set.Tolerance * (1 + st.allowance), Coarsen: number == 0 && st.allowance == 0})
	if err != nil {
		return a, err
	}
	if number == 0 {
		st.indicator = a.Error
	}
	if a.Problem != nil {
		st.logf("mesh: error %.2e; changed to %d elements", a.Error, a.Elements)
	} else if a.Capped {
		st.once("capped", fmt.Sprintf("the mesh has reached its cap at %d elements, with an error of about %.1e, above TOL = %g; raise MAXEL, NCOL or TOL", a.Elements, a.Error, st.set.Tolerance))
	}
	return a, nil
}

// remesh carries a site to the mesh of the next pass, if that differs.
func (st *study) remesh(site Site, number int) (next Site, changed bool, err error) {
	a, err := st.pass(site, number)
	if err != nil || a.Problem == nil {
		return site, false, err
	}
	return site.Move(a.Problem, a.Transfer), true, nil
}

// resolve adapts the mesh to the root of a test and to its modes, and locates
// the root again, until the mesh stays. On failure it returns the last root.
func (st *study) resolve(ctx context.Context, site Site, t test) (Site, error) {
	for number := 0; ; number++ {
		next, changed, err := st.remesh(site, number)
		if err != nil || !changed {
			return site, err
		}
		if next, err = st.relocate(ctx, next, t); err != nil {
			return site, err
		}
		if (t.family != tracked || next.Multiplicity > 1) && next.Modes != nil {
			// Modes that are merely carried keep the kinks of the old mesh, which no
			// refinement would resolve.
			next.Modes, _ = Modes(ctx, st.set, next)
		}
		site = next
	}
}

// adapt moves the branch to a mesh that suits its latest point. A special point
// moves with the mesh, and would be lost or repeated if it passed the latest
// point in doing so. So while the two meshes disagree on a test, the branch
// stays on the old one, unless the error there grows tenfold.
func (t *tracer) adapt(ctx context.Context) error {
	if t.set.AdaptEvery == 0 || t.steps%t.set.AdaptEvery != 0 && t.waiting == 0 {
		return nil
	}
	g, before, p, err := t.improve(ctx)
	if g == t.grid && err == nil {
		t.waiting = 0
		return nil
	}
	agree := false
	if err == nil {
		agree, err = t.agrees(ctx, g, p)
	}
	if err != nil && !arc.Recoverable(err) {
		return err
	}
	if t.waiting == 0 {
		t.waiting = max(t.indicator, t.set.Tolerance)
	}
	if err != nil || !agree && t.indicator < 10*t.waiting {
		t.logf("the mesh stays for now: %v", cmp.Or(err, errors.New("a special point lies between the two meshes")))
		return nil
	}
	if !agree {
		t.notef("the mesh changed the stability or the direction of the branch at %s, so a special point near there may be missed or repeated; lower TOL or IAD", t.where(t.State(t.a.X).Par))
	}
	t.grid, t.a, t.before, t.waiting = g, p, before, 0
	return nil
}

// improve returns the latest point on the mesh that suits it. The point before
// is only carried along, for prediction and for the slopes of the tests.
func (t *tracer) improve(ctx context.Context) (g *grid, before, p *point, err error) {
	g, before, p = t.grid, t.before, t.a
	for number := 0; ; number++ {
		a, err := t.pass(g.site(p), number)
		if err != nil {
			return nil, nil, nil, err
		}
		if a.Problem == nil {
			return g, before, p, g.inspect(ctx, p, g.everything(), spectrum.Request{})
		}
		site, earlier := g.site(p).Move(a.Problem, a.Transfer), g.site(before).Move(a.Problem, a.Transfer)
		g = t.newGrid(site)
		g.blind, g.largest = t.blind, t.largest
		carried, old, echo := g.place(site), p, *before
		if p, err = g.beside(ctx, test{family: turning}, carried, 0); err != nil {
			return nil, nil, nil, err
		}
		if g.Angle(p.T, carried.T) > 2*idealTurn {
			return nil, nil, nil, errTurn
		}
		echo.X, echo.T = g.Pack(earlier.At), earlier.Tangent
		floats.Add(echo.X, p.X)
		floats.Sub(echo.X, carried.X)
		echo.LogDet, echo.Sign = echo.LogDet+p.LogDet-old.LogDet, echo.Sign*p.Sign*old.Sign
		before = &echo
	}
}

// agrees reports whether the tests have the same signs at the latest point and
// at its image p on the grid g.
func (t *tracer) agrees(ctx context.Context, g *grid, p *point) (bool, error) {
	p.zeros = t.a.zeros
	differs := func(k test) bool {
		here, there := t.value(k, t.a, t.a), g.value(k, p, p)
		quiet := t.noise(k, t.a) && g.noise(k, p) || k.family == turning && t.vertical
		return k.family != determinant && !t.a.explains(k) && !quiet && here < 0 != (there < 0)
	}
	if slices.ContainsFunc(t.tests(nil, t.a, p), differs) {
		return false, nil
	}
	if t.stability() || t.curve != nil || !t.set.DetectBifurcations || t.degenerate {
		return true, nil
	}
	// The determinants of two meshes cannot be compared. The eigenvalues nearest
	// to zero can, unless there are two at much the same distance.
	var nearest [2]float64
	for i, at := range [...]struct {
		*grid
		*point
	}{{t.grid, t.a}, {g, p}} {
		if err := at.Differentiate(at.X); err != nil {
			return false, err
		}
		modes, err := at.spectrum().Nearest(ctx, at.Jacobian(), 0, at.complete(spectrum.Request{AtLeast: 1}))
		if err != nil || len(modes) == 0 {
			return true, ctx.Err()
		}
		nearest[i] = real(modes[0].Value)
	}
	return nearest[0]*nearest[1] > 0 || math.Abs(nearest[0]) > 0.3*t.Unit(), nil
}
