package spectrum

import (
	"cmp"
	"context"
	"fmt"
	"math/cmplx"
	"slices"
)

// A seed is an eigenpair of an earlier survey. im is nil if it is real.
type seed struct {
	value, shift complex128
	re, im       []float64
}

// A survey is one search of the right half plane. It visits stations until the
// region is covered: at each it refines the seeds that belong there, and then
// runs chains to find, or to rule out, whatever they lack.
type survey struct {
	*Tracker
	request Request
	home    station
	// infinite is the size past which an eigenvalue is an infinite one, moved by
	// rounding.
	infinite float64
	// strict, if positive, is a relative error that every eigenvalue must meet.
	// stricter is one that they should have met.
	strict, stricter float64

	waiting []seed // not yet refined
	found   invariant
	cover   cover
	visited []station
	// skew is the worst condition seen, of a mode or of T itself.
	skew float64
	// stray is a stable eigenvalue that was wanted but did not converge.
	stray *ritz
}

const (
	// The most stations in a survey, and the most close-ups among them. After
	// one survey has ended in doubt, the next gives up sooner.
	maxStations, maxCloseUps, closeUpsInDoubt = 40, 12, 2
	// maxFound ends a survey of a spectrum with no end of unstable eigenvalues.
	// A quarter as many do so if there is not one stable eigenvalue among them.
	maxFound = 400
)

// run surveys, and returns what remains in doubt.
func (s *survey) run(ctx context.Context) (doubt string, err error) {
	closeUps := maxCloseUps
	if s.doubted {
		closeUps = closeUpsInDoubt
	}
	for at := s.home; ; {
		before := s.found.dimension
		if err := s.visit(ctx, at); err != nil {
			return "", err
		}
		if at.role == closeUp && s.found.dimension == before {
			closeUps--
		}
		open := s.cover.open()
		if len(open) == 0 && len(s.waiting) == 0 {
			return "", nil
		}
		at = s.next(open)
		switch {
		case imag(at.shift) != 0 && !s.op.fitsComplex():
			return describe(open, "there is no memory for a complex shift"), nil
		case len(s.visited) == maxStations, at.role == closeUp && closeUps <= 0:
			return describe(open, "too many lie near the imaginary axis"), nil
		}
	}
}

func describe(open []place, reason string) string {
	if len(open) == 0 {
		return ""
	}
	return fmt.Sprintf("unstable eigenvalues of size %.3g to %.3g could not be ruled out: %s",
		cmplx.Abs(open[0].z), cmplx.Abs(open[len(open)-1].z), reason)
}

// next chooses a station: for the seeds that needed a complex shift; else a rung
// for the smallest place or seed that has had none; else a close-up of the place
// most likely to hold an eigenvalue.
func (s *survey) next(open []place) station {
	var sizes []float64
	for _, v := range s.waiting {
		if imag(v.shift) != 0 {
			at := closeUpFor(v.value, s.visited[:1])
			at.shift = complex(real(at.shift), imag(v.value))
			return at.apart(s.seeds)
		}
		sizes = append(sizes, max(cmplx.Abs(v.value), s.cover.least))
	}
	for _, p := range open {
		size := max(cmplx.Abs(p.z), s.cover.least)
		if !slices.ContainsFunc(s.visited, func(at station) bool { return at.role != closeUp && at.owns(cmplx.Rect(size, cmplx.Phase(p.z))) }) {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) > 0 {
		slices.Sort(sizes)
		return rungFor(sizes, s.visited).apart(s.seeds)
	}
	worst := slices.MinFunc(open, func(a, b place) int { return cmp.Compare(a.evidence, b.evidence) })
	return closeUpFor(worst.z, s.visited)
}

func (s *survey) visit(ctx context.Context, at station) error {
	if err := s.op.factor(at.shift); err != nil {
		return err
	}
	if s.visited = append(s.visited, at); at.role == home {
		if err := s.rebalance(ctx); err != nil {
			return err
		}
	}
	if err := s.warmStart(ctx, at); err != nil {
		return err
	}
	for !s.endless() {
		if again, err := s.scout(ctx, at); err != nil || !again {
			return err
		}
	}
	return ErrEndless
}

func (s *survey) endless() bool {
	if slices.ContainsFunc(s.found.modes, func(m *found) bool { return stable(m.Value, m.shift) }) {
		return s.found.dimension > maxFound
	}
	return s.found.dimension > maxFound/4
}

// warmStart refines and locks the seeds that the station serves. Whatever it
// loses, the chains find again.
func (s *survey) warmStart(ctx context.Context, at station) error {
	space := s.found.space(&s.op, &s.basis)
	s.waiting = slices.DeleteFunc(s.waiting, func(v seed) bool {
		if !at.serves(v) {
			return false
		}
		space.admit(s.basis.absorb(s.copyOf(v.re), s.copyOf(v.im)), 1e-12)
		return true
	})
	converged, _, err := space.refine(ctx, s.goal(at, false), s.capacity()/2, 1)
	if err == nil {
		s.lock(space, converged)
	}
	return err
}

func (s *survey) copyOf(v []float64) []float64 {
	if v == nil {
		return nil
	}
	return append(s.basis.take()[:0], v...)
}

// lock keeps converged pairs, and reports whether there were any.
func (s *survey) lock(space *space, pairs []*ritz) bool {
	if len(pairs) == 0 {
		return false
	}
	misfit := s.found.misfit()
	added := s.found.lock(space, pairs, 1.5*s.visited[len(s.visited)-1].scale)
	for _, m := range added {
		s.skew = max(s.skew, m.condition)
		s.demand(misfit, m.inherited, 10*s.request.allowance(m.Value, cmplx.Abs(m.Value-m.shift)), m.Value)
		if unstable(m.Value, m.shift) && real(m.Value) > m.Error {
			s.cover.widen(m.Value)
		}
		if s.request.Vectors {
			re, im := m.long(&s.basis)
			m.Re, m.Im = s.op.complete(re, im)
			s.basis.release(re, im)
		}
	}
	return len(added) > 0
}

// demand asks for a stricter survey if vectors locked with the given misfit have
// caused more than the allowed error in the eigenvalue mu.
func (s *survey) demand(misfit, caused, allowed float64, mu complex128) {
	allowed = max(allowed, 1e-13*max(cmplx.Abs(mu), s.home.scale))
	if caused > allowed && misfit > 1e-13 {
		s.stricter = min(cmp.Or(s.stricter, 1), 0.01*misfit*allowed/caused)
	}
}
