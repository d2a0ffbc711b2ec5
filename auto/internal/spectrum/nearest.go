package spectrum

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// nearestError is the relative residual that [Tracker.Nearest] aims for.
const nearestError = 1e-13

// Nearest returns the r.AtLeast eigenvalues nearest the target, nearest first,
// to rounding error and with eigenvectors. For a target off the real axis it
// adds no conjugates. It does not disturb what Leading remembers.
func (t *Tracker) Nearest(ctx context.Context, j problem.Jacobian, target complex128, r Request) ([]Mode, error) {
	if t.bind(j, r); t.basis.length == 0 {
		return nil, nil
	}
	count := max(r.AtLeast, 1)
	// The shift keeps off the target, which may be an eigenvalue to the last
	// digit. If it still proves too near one for the others' accuracy, it moves.
	offset := 1e-3 * offRound * max(usable(j.Reach()).Diffusion, 1e-2*cmplx.Abs(target))
	for pass := 1; ; pass++ {
		if err := t.op.factor(target + complex(offset, 0)); err != nil {
			return nil, err
		}
		space, pairs, settled, err := t.around(ctx, target, count)
		if err != nil || len(pairs) == 0 {
			return nil, err
		}
		farthest := pairs[len(pairs)-1]
		switch {
		case farthest.rounding > 10*nearestError && pass < maxPasses:
			offset = 0.02 * offRound * float64(pass) * farthest.distance
		case !settled:
			return nil, fmt.Errorf("the eigenvalues near %.6g do not converge", target)
		default:
			return t.modesOf(space, pairs), nil
		}
	}
}

// around refines a random block, wide enough for any multiplicity, towards the
// count eigenvalues nearest the target.
func (t *Tracker) around(ctx context.Context, target complex128, count int) (s *space, pairs []*ritz, settled bool, err error) {
	if t.unbalanced = t.calls == 0; t.unbalanced {
		if err := t.rebalance(ctx); err != nil {
			return nil, nil, false, err
		}
	}
	s = new(invariant).space(&t.op, &t.basis)
	for range count + 1 {
		s.admit(t.basis.absorb(t.random(), nil), 1e-12)
	}
	if err := s.deepen(ctx, 3); err != nil {
		return nil, nil, false, err
	}
	nearer := func(a, b *ritz) int { return cmp.Compare(cmplx.Abs(a.mu-target), cmplx.Abs(b.mu-target)) }
	converged, pending, err := s.refine(ctx, func(pairs []*ritz) (converged, pending []*ritz) {
		slices.SortStableFunc(pairs, nearer)
		for taken := 0; taken < count && len(pairs) > 0; pairs = pairs[1:] {
			r := pairs[0]
			if taken++; t.op.parts() == 1 && imag(r.mu) != 0 {
				taken++
			}
			if r.misfit <= max(r.rounding, nearestError/r.condition) {
				converged = append(converged, r)
			} else {
				pending = append(pending, r)
			}
		}
		return converged, pending
	}, t.capacity()/2, 8)
	settled = !slices.ContainsFunc(pending, func(r *ritz) bool { return r.misfit > math.Sqrt(epsilon) })
	pairs = slices.Concat(converged, pending)
	slices.SortStableFunc(pairs, nearer)
	return s, pairs, settled, err
}

// modesOf returns Ritz pairs as modes with eigenvectors.
func (t *Tracker) modesOf(s *space, pairs []*ritz) []Mode {
	var modes []Mode
	realShift := t.op.parts() == 1
	for _, r := range pairs {
		for _, m := range split(r, combination(s.in, r.vector), realShift) {
			re, im := t.basis.combine(m.vector, realPart), t.basis.combine(m.vector, imagPart)
			if realShift && width(m.Value) == 1 {
				m.Re, _ = t.op.complete(re, nil)
			} else {
				m.Re, m.Im = t.op.complete(re, im)
			}
			t.basis.release(re, im)
			if modes = append(modes, m.Mode); realShift && width(m.Value) == 2 {
				modes = append(modes, m.conjugate())
			}
		}
	}
	return modes
}
