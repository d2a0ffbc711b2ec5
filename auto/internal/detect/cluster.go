package detect

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/family"
)

// widestSplit is the relative distance along the branch within which crossings
// may be one point, split by a mesh that lacks the symmetry of the problem.
const widestSplit = 2e-3

// cluster looks for eigenvalues very near to one that crosses the axis at p. If they
// close up on a finer mesh, they are one multiple eigenvalue. It then returns a
// radius that holds them all, and the crossings of those that cross only after the interval.
func (in *interval) cluster(ctx context.Context, p root, at sighting, indices []int) (radius float64, late []crossing, err error) {
	sp, first := in.span, in.open[0]
	if first.collides {
		return 0, nil, nil
	}
	centre, speed := at.spectrum.Modes[at.index], in.speed(first)
	var members []family.Mode
	spread := 0.0
	for k, t := range in.r.tracks {
		if t.from < 0 || indices[t.from] < 0 {
			continue
		}
		c := crossing{from: t.from, to: k, up: first.up}
		m := at.spectrum.Modes[indices[c.from]]
		distance := cmplx.Abs(m.Value - centre.Value)
		// The copies of one eigenvalue move alike.
		change := real(in.r.Spectrum.Modes[k].Value - t.before)
		alike := change > 0 == first.up && math.Abs(in.speed(c)-speed) < speed/2
		mirror := cmplx.Abs(m.Value - cmplx.Conj(centre.Value))
		if !alike || min(distance, mirror) > speed*widestSplit*sp.size {
			continue
		}
		if t.sign == in.l.tracks[t.from].sign {
			if t.sign > 0 == first.up {
				continue // it has crossed as a point of its own
			}
			late = append(late, c)
		}
		if distance <= mirror || math.Abs(imag(centre.Value)) < speed*widestSplit*sp.size {
			members, spread = append(members, m), max(spread, distance)
		}
	}
	radius = 1.01 * spread
	if spread > max(centre.Error, speed*sp.resolution()) {
		here, finer, err := sp.spreads(ctx, p, members, spread/speed)
		sp.d.journal.Logf("  %d eigenvalues within %.2e of each other; on a finer mesh, %.2e", len(members), here, finer)
		if err != nil || finer > here/3 {
			return 0, nil, ctx.Err()
		}
	}
	for _, c := range late {
		in.r.tracks[c.to].absorbed = true
	}
	return radius, late, nil
}

// spreads returns the largest distance between the eigenvalues of some modes, on
// this mesh and on a finer one, a little way before p, where the corrector is regular.
func (sp *span) spreads(ctx context.Context, p root, members []family.Mode, width float64) (here, there float64, err error) {
	sp.d.journal.Working("examining a multiple point")
	site := sp.d.Site(p.node)
	site.Special.Multiplicity, site.Special.Omega = len(members), math.Abs(imag(members[0].Value))
	if slices.ContainsFunc(members, func(m family.Mode) bool { return imag(m.Value) == 0 || imag(m.Value)*imag(members[0].Value) < 0 }) {
		site.Special.Omega = 0
	}
	site.Modes = sp.d.basis(members)
	spread := func(site family.Site) (float64, error) {
		d, err := New(site, sp.d.set, sp.d.journal)
		if err != nil {
			return 0, err
		}
		node, err := d.Corrector.Beside(ctx, d.Corrector.Place(site), -max(2*width, 4*p.gap, coincident*sp.length))
		if err != nil {
			return 0, err
		}
		found, err := d.identify(ctx, node, site)
		return found.spread, err
	}
	finer, transfer, err := site.Problem().Finer()
	if err != nil {
		return 0, 0, err
	}
	if there, err = spread(site.Move(finer, transfer)); err != nil {
		return 0, 0, err
	}
	site.Family = site.Family.On(site.Problem())
	here, err = spread(site)
	return here, there, err
}
