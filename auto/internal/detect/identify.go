package detect

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// ErrUnrecognized says that no eigenvector on a mesh is like the critical ones of another.
var ErrUnrecognized = errors.New("its eigenfunction is not recognized there")

// distinct is the difference of two correlations from which they decide between
// eigenvalues. Under strong drift all eigenvectors are much alike.
const distinct = 0.1

// An eigenspace is the eigenvalues of a site's critical modes at another point.
type eigenspace struct {
	// mean has a positive imaginary part, and spread is their largest distance.
	mean   complex128
	spread float64
	// noise bounds the error of the mean.
	noise float64
	modes []family.Mode
}

// identify finds the eigenvalues of a site's modes at a node. They are told by their
// eigenvectors, since on a coarse mesh another may be nearer to the axis.
func (d *Detector) identify(ctx context.Context, node arc.Node, site family.Site) (e eigenspace, err error) {
	count := max(1, site.Special.Multiplicity)
	for _, extra := range [...]int{0, 4, 16} {
		s, err := d.spectrum(ctx, node, family.Request{Near: true, Target: complex(0, site.Special.Omega), Count: count + extra})
		if err != nil {
			return e, err
		}
		if len(s.Modes) < count {
			break
		}
		correlation := d.correlationWith(site.Modes, s.Weights)
		modes := slices.Clone(s.Modes)
		rank := func(m family.Mode) float64 { return math.Floor((1 - correlation(m)) / distinct) }
		slices.SortStableFunc(modes, func(a, b family.Mode) int { return cmp.Compare(max(0, rank(a)), max(0, rank(b))) })
		if correlation(modes[count-1]) < alike {
			continue
		}
		for _, m := range modes[:count] {
			e.mean += complex(real(m.Value), math.Abs(imag(m.Value))) / complex(float64(count), 0)
			e.spread, e.noise = max(e.spread, cmplx.Abs(m.Value-modes[0].Value)), max(e.noise, m.Error)
		}
		e.modes = modes[:count]
		return e, nil
	}
	return e, ErrUnrecognized
}

// correlationWith returns the function that gives the square of the part of a mode
// that lies in the span of some vectors. Without any, all modes are alike.
func (d *Detector) correlationWith(vectors [][]float64, weights []float64) func(family.Mode) float64 {
	if len(vectors) == 0 || len(weights) != d.Corrector.System.N {
		return func(family.Mode) float64 { return 1 }
	}
	var basis [][]float64
	for _, v := range vectors {
		basis = append(basis, slices.Clone(v))
	}
	basis = vec.Orthonormalize(weights, basis, 0)
	return func(m family.Mode) float64 {
		inside, whole := 0.0, 0.0
		for _, part := range [...][]float64{m.Re, m.Im} {
			if part == nil {
				continue
			}
			whole += vec.Dot(weights, part, part)
			for _, v := range basis {
				inside += math.Pow(vec.Dot(weights, v, part), 2)
			}
		}
		return inside / whole
	}
}

// basis returns an orthonormal basis of the real and imaginary parts of modes, or
// nil if those are not vectors of the problem's unknowns.
func (d *Detector) basis(modes []family.Mode) (vectors [][]float64) {
	s := d.Corrector.System
	for _, m := range modes {
		if len(m.Re) < s.N {
			return nil
		}
		for _, part := range [...][]float64{m.Re, m.Im} {
			if part != nil {
				vectors = append(vectors, slices.Clone(part[:s.N]))
			}
		}
	}
	// The parts of one vector may lie in different fields, and so differ in size.
	return vec.Orthonormalize(s.Shape.Weights, vectors, together)
}

// Modes returns an orthonormal basis of the critical eigenvectors of a site, or
// nil if it has none. It takes them from a spectrum there if that has them.
func (d *Detector) Modes(ctx context.Context, site family.Site, known family.Spectrum) ([][]float64, error) {
	count, target := max(1, site.Special.Multiplicity), complex(0, site.Special.Omega)
	if len(known.Modes) < count {
		node, err := d.place(site)
		if err != nil {
			return nil, err
		}
		if known, err = d.spectrum(ctx, node, family.Request{Near: true, Target: target, Count: count}); err != nil {
			return nil, err
		}
	}
	modes := slices.Clone(known.Modes)
	slices.SortStableFunc(modes, func(a, b family.Mode) int { return cmp.Compare(cmplx.Abs(a.Value-target), cmplx.Abs(b.Value-target)) })
	return d.basis(modes[:min(count, len(modes))]), nil
}
