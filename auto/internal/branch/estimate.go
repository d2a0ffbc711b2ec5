package branch

import (
	"context"
	"fmt"
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/store"
)

// refine puts the row of an event on the mesh that the event needs, and
// estimates the error of a bifurcation.
func (t *tracer) refine(ctx context.Context, row *Row, again test) (err error) {
	site := &row.Site
	bifurcation := again.family != watched
	estimate := bifurcation && t.set.Estimate
	if !estimate && t.set.AdaptEvery == 0 {
		return nil
	}
	if t.curve != nil {
		_, err = t.curve.Inspect(site.At)
	} else if again.family == tracked || bifurcation && t.set.AdaptEvery > 0 {
		// Without modes the point is sought by its eigenvalue alone.
		site.Modes, _ = t.modes(ctx, *site)
	}
	if err == nil {
		*site, err = t.resolve(ctx, *site, again)
	}
	if err == nil && estimate {
		err = t.estimate(ctx, row, again)
	}
	if site.Type == store.HB {
		row.Point.Omega = site.Omega
	}
	switch {
	case err == nil || fatal(err):
		return err
	case bifurcation && arc.Recoverable(err):
		row.Point.Artefact = true
		t.logf("on a finer mesh: %v", err)
		t.notef("the %v at %s vanishes on a finer mesh, so it is an artefact of this one; raise NTST or NCOL, or set IAD", row.Point.Kind, t.where(site.At.Par))
	default:
		t.notef("the %v at %s stays on the mesh of its branch: %v", row.Point.Kind, t.where(site.At.Par), err)
	}
	return nil
}

// estimate locates a special point again on a finer discretization, and takes
// the distance for its error.
func (st *study) estimate(ctx context.Context, row *Row, again test) error {
	site := row.Site
	finer, transfer, err := site.Problem.Finer()
	if err == nil {
		st.logf("error estimate, on %d unknowns:", finer.Shape().Unknowns)
		site, err = st.relocate(ctx, site.Move(finer, transfer), again)
		if err != nil && (fatal(err) || arc.Recoverable(err)) {
			return err
		}
	}
	if err != nil {
		st.once("estimate", fmt.Sprintf("special points get no error estimate: %v", err))
		return nil
	}
	row.Point.Error = make([]float64, len(st.set.Listed))
	for k, i := range st.set.Listed {
		value := row.Site.At.Par[i]
		row.Point.Error[k] = max(math.Abs(site.At.Par[i]-value), 1e-15*math.Abs(value))
	}
	return nil
}
