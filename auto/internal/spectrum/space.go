package spectrum

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"
)

// A space is a search space for the eigenvectors of T, at one shift. It is
// orthogonal to the locked vectors, which lead the basis; so it sees T with the
// eigenvalues already found taken out.
type space struct {
	op     *operator
	basis  *basis
	locked int
	in     []coords // orthonormal; real if the shift is
	out    []coords // T·in
	// size is about ‖T‖, to which rounding errors are proportional.
	size float64
}

// A ritz is an approximate eigenpair.
type ritz struct {
	eigenpair            // of the projection of T
	mu        complex128 // for a real shift it stands for its conjugate too
	residual  coords
	// misfit is the residual's norm, and rounding what can be reached, both
	// relative to the eigenvalue of T.
	misfit, rounding float64
	distance         float64 // from the shift
}

// uncertainty bounds the error of mu, to first order.
func (r *ritz) uncertainty() float64 {
	return (r.condition*r.misfit + min(r.condition, 1e8)*r.rounding) * r.distance
}

// place returns the point of the first quadrant nearest to mu or its conjugate.
func (r *ritz) place() complex128 { return complex(max(real(r.mu), 0), math.Abs(imag(r.mu))) }

// admit adds a direction to the space, unless no more than the fraction novelty
// of it is new. It leaves the image to be computed by [space.advance].
func (s *space) admit(direction coords, novelty float64) {
	parts := []coords{direction.beyond(s.locked)}
	least := novelty * parts[0].norm()
	if s.op.parts() == 1 {
		parts = []coords{parts[0].part(realPart), parts[0].part(imagPart)}
		if parts[1].norm() > parts[0].norm() {
			slices.Reverse(parts)
		}
	}
	for _, c := range parts {
		if c.norm() <= least {
			continue
		}
		if unit, _, rest := c.orthonormal(s.in); rest > least {
			s.in = append(s.in, unit)
		}
	}
}

// advance applies T to the directions admitted since the last call, and returns
// their images.
func (s *space) advance(ctx context.Context) ([]coords, error) {
	done, parts := len(s.out), s.op.parts()
	var x [][]float64
	for _, c := range s.in[done:] {
		x = append(x, s.basis.combine(c, realPart))
		if parts == 2 {
			x = append(x, s.basis.combine(c, imagPart))
		}
	}
	if err := s.op.apply(ctx, x); err != nil {
		return nil, err
	}
	for v := range slices.Chunk(x, parts) {
		var im []float64
		if parts == 2 {
			im = v[1]
		}
		image := s.basis.absorb(v[0], im)
		s.out, s.size = append(s.out, image), max(s.size, image.norm())
	}
	return s.out[done:], nil
}

// deepen takes further steps of a block Krylov method from the latest images,
// until there have been the given number of them.
func (s *space) deepen(ctx context.Context, steps int) error {
	for step := 1; ; step++ {
		images, err := s.advance(ctx)
		if err != nil || step >= steps {
			return err
		}
		for _, c := range images {
			s.admit(c, 1e-10)
		}
	}
}

// ritzPairs returns the eigenpairs of T projected on the space, nearest the
// shift first, without those that rounding cannot tell from infinite ones.
func (s *space) ritzPairs() ([]*ritz, error) {
	m := len(s.out)
	if m == 0 {
		return nil, nil
	}
	// T·in = in·projected + outside, apart from the locked vectors.
	projected, outside := make([]coords, m), make([]coords, m)
	for j, image := range s.out {
		projected[j], outside[j] = make(coords, m), image.beyond(s.locked)
		for i, c := range s.in[:m] {
			if x := c.dot(outside[j]); x != 0 {
				projected[j][i], outside[j] = x, outside[j].plus(-x, c)
			}
		}
	}
	solve := realEigenpairs
	if s.op.parts() == 2 {
		solve = complexEigenpairs
	}
	pairs, err := solve(projected)
	var found []*ritz
	for _, p := range pairs {
		theta := cmplx.Abs(p.value)
		if theta <= 1e4*epsilon*min(p.condition, 1e6)*s.size {
			continue
		}
		r := &ritz{eigenpair: p, mu: s.op.shift + 1/p.value, distance: 1 / theta, residual: combination(outside, p.vector)}
		r.misfit, r.rounding = r.residual.norm()/theta, 16*epsilon*max(s.size/theta, 1)
		found = append(found, r)
	}
	slices.SortStableFunc(found, func(a, b *ritz) int { return cmp.Compare(a.distance, b.distance) })
	return found, err
}

// skew says how far T is from normal, given its Ritz pairs: by the ratio of its
// norm to its largest eigenvalue, or by the condition of that.
func (s *space) skew(pairs []*ritz) float64 {
	if len(pairs) == 0 {
		return 1 / epsilon
	}
	return max(s.size*pairs[0].distance, pairs[0].condition)
}

// stride is how many vectors to add between two projections, so that the dense
// eigenproblem, of cost m³, does not outweigh the solves.
func (s *space) stride() int {
	m := float64(len(s.in))
	return int(math.Ceil(min(m/2, m*m*m/(6*float64(s.basis.length)))))
}

// A goal says which Ritz pairs are wanted, and which of those are not yet good
// enough.
type goal func(pairs []*ritz) (converged, pending []*ritz)

// refine grows the space along the residuals of the pending pairs, as Davidson's
// method does, until none is left or the effort runs out. When the space is
// full, it starts again from the wanted vectors.
func (s *space) refine(ctx context.Context, sort goal, capacity, restarts int) (converged, pending []*ritz, err error) {
	for steps := 1; ; {
		if err := s.deepen(ctx, steps); err != nil {
			return nil, nil, err
		}
		pairs, err := s.ritzPairs()
		if err != nil {
			return nil, nil, err
		}
		converged, pending = sort(pairs)
		full := len(s.in) >= max(capacity, 4*(len(converged)+2*len(pending)))
		if len(pending) == 0 || (full && restarts == 0) {
			return converged, pending, nil
		}
		if steps = 1; full {
			restarts--
			s.restart(slices.Concat(converged, pending))
			continue
		}
		for _, r := range pending {
			s.admit(r.residual, 0.05)
		}
		added := len(s.in) - len(s.out)
		if added == 0 {
			return converged, pending, nil
		}
		steps = (s.stride() + added - 1) / added
	}
}

// restart shrinks the space to the span of some Ritz vectors.
func (s *space) restart(keep []*ritz) {
	seeds := make([]seed, len(keep))
	for i, r := range keep {
		c := combination(s.in, r.vector)
		seeds[i] = seed{re: s.basis.combine(c, realPart), im: s.basis.combine(c, imagPart)}
	}
	s.basis.truncate(s.locked)
	s.in, s.out = nil, nil
	for _, v := range seeds {
		s.admit(s.basis.absorb(v.re, v.im), 1e-12)
	}
}
