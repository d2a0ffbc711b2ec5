package branch

import (
	"cmp"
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
