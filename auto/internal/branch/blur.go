package branch

import (
	"context"
	"math"
	"math/cmplx"
)

// widestSplit is the relative distance along the branch within which crossings
// may be one point, split by a mesh that lacks the symmetry of the problem.
const widestSplit = 2e-3

// blur looks for eigenvalues very near to one that crosses the axis at p. If they
// close up on a finer mesh, they are one multiple eigenvalue, and it returns a
// distance that holds them all. Otherwise it returns 0.
func (sp *span) blur(ctx context.Context, p *point) (float64, error) {
	if len(p.active) == 0 {
		return 0, nil
	}
	nearest := 0
	for j, m := range p.active {
		if math.Abs(real(m.Value)) < math.Abs(real(p.active[nearest].Value)) {
			nearest = j
		}
	}
	centre, speed := p.active[nearest].Value, sp.speed(test{growth, nearest}, p)
	site, spread := sp.site(p), 0.0
	for _, m := range p.active {
		if distance := cmplx.Abs(m.Value - centre); distance < speed*widestSplit*sp.scale && imag(m.Value)*imag(centre) >= 0 {
			site.Multiplicity, spread = site.Multiplicity+1, max(spread, distance)
		}
	}
	if spread <= max(p.band, speed*sp.resolution()) {
		return 0, nil
	}
	site.Omega = math.Abs(imag(centre))
	finer, err := sp.spreadOnFinerMesh(ctx, site)
	sp.logf("  %d eigenvalues within %.2e of each other; on a finer mesh, %.2e", site.Multiplicity, spread, finer)
	if err != nil || finer > spread/3 {
		return 0, ctx.Err()
	}
	return 1.01 * spread, nil
}

func (sp *span) spreadOnFinerMesh(ctx context.Context, site Site) (spread float64, err error) {
	if site.Modes, err = sp.modes(ctx, site); err != nil {
		return 0, err
	}
	finer, transfer, err := site.Problem.Finer()
	if err != nil {
		return 0, err
	}
	site = site.Move(finer, transfer)
	g := sp.newGrid(site)
	p, err := g.beside(ctx, test{family: tracked}, g.place(site), 10*sp.resolution())
	if err != nil {
		return 0, err
	}
	return p.spread, nil
}
