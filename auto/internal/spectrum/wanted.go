package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

const (
	// guards is the number of stable eigenvalues followed beyond those reported.
	// They widen the gap between the axis and the rest of the spectrum.
	guards = 2
	// looseError is the error allowed in an eigenvalue, relative to its distance
	// from the shift. The bound is of first order, and the truth often its square.
	looseError = 1e-3
	// firstError replaces it for an unstable eigenvalue seen for the first time,
	// so that a point of the pseudospectrum is not taken for one.
	firstError = 1e-6
	// neutral is the relative size of a real part that counts as zero.
	neutral = 1e-10
)

// stable reports whether mu is left of the axis by more than rounding error.
func stable(mu, shift complex128) bool {
	return real(mu) < -neutral*max(cmplx.Abs(mu), cmplx.Abs(mu-shift))
}

// unstable is its mirror image. An eigenvalue that is neither is neutral.
func unstable(mu, shift complex128) bool { return stable(-mu, -shift) }

// quota returns how many eigenvalues to report, given how many are not stable.
func (r Request) quota(others int) int { return max(others+max(r.Stable, 2), r.AtLeast) }

// allowance returns the error allowed in an eigenvalue at the given distance
// from its shift. It shrinks with the real part, so that the sign is certain,
// and for a sharp request with the cube of that.
func (r Request) allowance(mu complex128, distance float64) float64 {
	side := math.Abs(real(mu))
	share := 0.03
	if r.Sharp {
		share = min(share, side*side/(distance*distance))
	}
	return min(looseError*distance, share*side)
}

// goal returns the goal of a search at a station: from a random vector if fresh,
// and else from seeds.
func (s *survey) goal(at station, fresh bool) goal {
	return func(pairs []*ritz) (converged, pending []*ritz) {
		for _, r := range s.leading(s.candidates(at, pairs, fresh)) {
			if s.converged(at, r, fresh) {
				converged = append(converged, r)
			} else {
				pending = append(pending, r)
			}
		}
		return converged, pending
	}
}

// candidates returns the pairs to be taken seriously: those whose relative error
// is small enough to trust, and at home the nearest ones too.
func (s *survey) candidates(at station, pairs []*ritz, fresh bool) []*ritz {
	var candidates []*ritz
	trust := 1.0
	if fresh {
		trust = 0.05
	}
	near, horizon := 0, s.found.horizon(at.shift)
	if at.role == home {
		near = s.request.quota(0) + guards
	}
	for _, r := range pairs {
		size := max(cmplx.Abs(r.mu), s.home.scale)
		switch {
		case imag(at.shift) != 0 && (imag(r.mu) < 0 || r.nearlyReal()):
			continue // left to its conjugate, or to a real shift
		case size > s.infinite, r.distance > horizon:
			continue // made by errors
		case fresh && !s.cover.holds(r.place()) && math.Abs(real(r.mu)) <= neutral*size:
			continue // one of an endless row of undamped waves
		case near > 0 && r.distance < 2*rungSpan*pairs[0].distance+at.scale:
			if real(r.mu) < 0 {
				near -= width(r.mu)
			}
		case fresh && !s.cover.holds(r.place()) && math.Abs(real(r.mu)) <= r.uncertainty():
			continue
		case r.distance > 1e3*at.scale:
			continue // another station will find it more accurately
		case r.misfit > r.rounding && r.uncertainty() > trust*min(size, r.distance):
			continue
		}
		candidates = append(candidates, r)
	}
	return candidates
}

// leading returns the candidates that rank, with the locked eigenvalues, among
// those to be followed. A tie goes to the one that is locked.
func (s *survey) leading(candidates []*ritz) []*ritz {
	type entry struct {
		rank float64
		mu   complex128
		pair *ritz
	}
	var entries []entry
	var leading []*ritz
	others := 0
	enter := func(e entry, shift complex128) {
		if stable(e.mu, shift) {
			entries = append(entries, e)
			return
		}
		if others += width(e.mu); e.pair != nil {
			leading = append(leading, e.pair)
		}
	}
	for _, m := range s.found.modes {
		enter(entry{real(m.Value) + min(2*looseError*cmplx.Abs(m.Value-m.shift), -real(m.Value)/20), m.Value, nil}, m.shift)
	}
	for _, r := range candidates {
		enter(entry{real(r.mu), r.mu, r}, s.op.shift)
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(b.rank, a.rank) })
	room := s.request.quota(others) + guards - others
	for _, e := range entries {
		if room > 0 && e.pair != nil {
			leading = append(leading, e.pair)
		}
		room -= width(e.mu)
	}
	return leading
}

// converged reports whether a pair may be locked. Its residual is also an error
// in the deflated operator, and so must be small on the station's scale.
func (s *survey) converged(at station, r *ritz, fresh bool) bool {
	if r.misfit <= r.rounding {
		return true
	}
	allowed := min(s.request.allowance(r.mu, r.distance), looseError*r.distance*4*r.distance/at.scale)
	if fresh && real(r.mu) > 0 {
		allowed = min(allowed, firstError*r.distance)
	}
	if s.strict > 0 {
		allowed = min(allowed, s.strict*r.distance)
	}
	return max(r.condition, s.condition)*r.misfit*r.distance <= allowed
}
