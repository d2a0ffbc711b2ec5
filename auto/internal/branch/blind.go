package branch

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
)

// A test goes blind if it is within the first of these multiples of its rounding
// error just past the start, and sees again once it exceeds the second.
const (
	goesBlind = 1e2
	seesAgain = 1e3
)

// blind describes the tests that have been zero since the branch began, as on a
// vertical branch or under a continuous symmetry. Their signs mean nothing.
type blind struct {
	// neutral counts eigenvalues on the imaginary axis, and still those at 0.
	neutral, still int
	// vertical is for the turning test, and degenerate for the determinant.
	vertical, degenerate bool
}

// blindAt returns what is within a multiple of its rounding error at a point.
func (g *grid) blindAt(p *point, multiple float64) blind {
	b := blind{vertical: g.flat(p, multiple/goesBlind), degenerate: p.Gap < multiple*arc.Rounding}
	for _, m := range p.modes {
		if math.Abs(real(m.Value)) <= multiple*p.band {
			b.neutral++
		}
		if cmplx.Abs(m.Value) <= multiple*p.band {
			b.still++
		}
	}
	b.neutral, b.still = max(b.neutral, g.Symmetries), max(b.still, g.Symmetries)
	return b
}

// symmetric returns what the symmetries alone make blind.
func (g *grid) symmetric() blind { return blind{neutral: g.Symmetries, still: g.Symmetries} }

// intersect returns what is blind in both.
func (b blind) intersect(c blind) blind {
	return blind{min(b.neutral, c.neutral), min(b.still, c.still), b.vertical && c.vertical, b.degenerate && c.degenerate}
}

// flat reports whether the principal parameter is constant to within a multiple
// of its rounding error, over a length in which the fields would double.
func (g *grid) flat(p *point, multiple float64) bool {
	if p.T == nil {
		return false
	}
	slope := math.Abs(p.T[g.n])
	fields, _ := g.Parts(p.X, p.X)
	return slope < 1e-4 && slope*g.Boost*math.Sqrt(fields) <= multiple*(1e-10*math.Abs(p.X[g.n])+1e-12)
}

// sift sets aside the neutral eigenvalues.
func (p *point) sift(b blind) {
	if p.active = p.modes; b.neutral > 0 {
		p.active = slices.Clone(p.modes)
	}
	for k := range min(b.neutral, len(p.active)) {
		distance := func(m spectrum.Mode) float64 {
			if k < b.still {
				return cmplx.Abs(m.Value)
			}
			return math.Abs(real(m.Value))
		}
		nearest := slices.MinFunc(p.active, func(a, b spectrum.Mode) int { return cmp.Compare(distance(a), distance(b)) })
		i := slices.IndexFunc(p.active, func(m spectrum.Mode) bool { return m.Value == nearest.Value })
		p.active = slices.Delete(p.active, i, i+1)
	}
}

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
	if t.Suspect(); t.curve != nil || t.a.Gap > 2e-5 || t.soft <= 1e-2*t.Norm(t.a.X) {
		return nil
	}
	t.once("held", fmt.Sprintf("from %s on, an eigenvalue is too small to fix its mode, such as the place of an interface; the mode is held as it is, and its bifurcations are not sought", t.where(t.State(t.a.X).Par)))
	return t.rephase(ctx, 1)
}

// relax notes how soft the latest point is, after a step of the given length,
// and lets go of the modes that are held once they are stiff again and
// need no force.
func (t *tracer) relax(ctx context.Context, length float64) error {
	if t.soft += length; t.a.Gap > 1e-2 || t.before.Gap > 1e-2 {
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
