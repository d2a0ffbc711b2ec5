package branch

import (
	"context"
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
)

// unstableHeld counts the modes held at p that are clearly unstable.
func (g *grid) unstableHeld(p *point) (count int) {
	if g.held < g.Symmetries {
		return 0
	}
	for _, m := range p.modes {
		if real(m.Value) > goesBlind*p.band && !slices.ContainsFunc(p.active, func(a spectrum.Mode) bool { return a.Value == m.Value }) {
			count++
		}
	}
	return min(count, g.held)
}

// hold adds a phase condition after a step has failed, if an eigenvalue has
// been tiny for too long to mean a branch point. Rounding errors decide such a
// mode, as they do the place of a thin interface.
func (t *tracer) hold(ctx context.Context) error {
	if t.Suspect(); t.curve != nil || t.Softness(t.a.Gap) > 2e-5 || t.soft <= 1e-2*t.Norm(t.a.X) {
		return nil
	}
	t.once("held", fmt.Sprintf("from %s on, an eigenvalue is too small to fix its mode, such as the place of an interface; the mode is held as it is, and its bifurcations are not sought", t.where(t.State(t.a.X).Par)))
	return t.rephase(ctx, 1)
}

// relax notes how soft the latest point is, after a step of the given length,
// and lets go of the modes that are held once they are stiff again and
// need no force.
func (t *tracer) relax(ctx context.Context, length float64) error {
	if t.soft += length; t.Softness(max(t.a.Gap, t.before.Gap)) > 3e-4 {
		t.soft = 0
	}
	if t.steps%8 == 0 {
		t.Suspect()
	}
	if drift := t.Drift(); t.held > 0 && drift > 1e-3 && t.a.Imbalance < 1e-6*drift {
		return t.rephase(ctx, -1)
	}
	return nil
}

// rephase changes the number of phase conditions, and with it the determinant.
func (t *tracer) rephase(ctx context.Context, change int) error {
	t.held += change
	t.Symmetries += change
	t.logf("phase conditions: %d", t.Symmetries)
	t.blind = blind{neutral: t.Symmetries, still: t.Symmetries, vertical: t.vertical}
	t.across(t.a.T)
	old := t.a.Node
	t.Suspect()
	if err := t.Settle(ctx, &t.a.Node, arc.Plan{Row: t.row}); err != nil && !arc.Recoverable(err) {
		return err
	}
	t.before.LogDet, t.before.Sign = t.before.LogDet+t.a.LogDet-old.LogDet, t.before.Sign*t.a.Sign*old.Sign
	t.a.sift(t.blind)
	t.before.sift(t.blind)
	return nil
}
