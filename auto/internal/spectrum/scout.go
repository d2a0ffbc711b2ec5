package spectrum

import (
	"context"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// tiny stands for the zero that ends a chain in an invariant subspace.
const tiny = 1e-100

// A scout extends one chain.
type scout struct {
	*chain
	space     *space
	at        station
	capacity  int
	exhausted bool // the chain spans an invariant subspace
}

// scout runs one chain at the station, until it has cleared what it can and the
// wanted eigenvalues that it sees have converged. If it locks any, it reports
// that another chain must follow: one chain sees a repeated eigenvalue only once.
func (s *survey) scout(ctx context.Context, at station) (again bool, err error) {
	n := float64(s.basis.length)
	sc := &scout{
		chain: &chain{shift: at.shift, horizon: s.found.horizon(at.shift), threshold: n / (missRisk * missRisk)},
		space: s.found.space(&s.op, &s.basis), at: at, capacity: s.capacity() / s.op.parts(),
	}
	open := s.cover.open()
	sc.space.admit(s.basis.absorb(s.random(), nil), 0)
	s.cover.chains = append(s.cover.chains, sc.chain)
	if len(sc.space.in) == 0 {
		sc.hessenberg = []coords{{0, tiny}}
		return false, nil
	}
	sort := s.goal(at, true)
	for least, most := sc.shortest(), 24; ; {
		if err := sc.extend(ctx, open, least, most); err != nil {
			return false, err
		}
		pairs, err := sc.space.ritzPairs()
		if err != nil {
			return false, err
		}
		if sc.space.locked == 0 {
			s.skew = max(s.skew, sc.space.skew(pairs))
		}
		converged, pending := sort(pairs)
		length := len(sc.hessenberg)
		ended := sc.exhausted || length >= sc.capacity
		if (ended || len(pending) == 0) && s.lock(sc.space, converged) {
			s.cover.chains = s.cover.chains[:len(s.cover.chains)-1]
			return true, nil
		}
		sc.suspects = s.suspects(pairs)
		open = s.cover.open()
		if ended || (len(pending) == 0 && (len(converged) > 0 || !sc.hopeful(open))) {
			s.leave(sc, pairs, slices.Concat(converged, pending))
			return false, nil
		}
		least, most = length+max(sc.space.stride(), length/8, 2), 2*length
		if 4*most > 3*sc.capacity {
			most = sc.capacity
		}
	}
}

// random returns the next of the tracker's random vectors.
func (t *Tracker) random() []float64 {
	t.draws++
	return vec.Random(t.basis.take(), t.draws)
}

// suspects returns the places in the region that Ritz values cast doubt on.
func (s *survey) suspects(pairs []*ritz) []complex128 {
	var suspects []complex128
	for _, r := range pairs {
		if z := r.place(); z != 0 && s.cover.holds(z) {
			suspects = append(suspects, z)
		}
	}
	return suspects
}

// leave notes what the latest chain saw and did not lock: the clearly unstable
// pairs, in the region or not; those that may be stable only by the errors of the
// locked vectors; and a stable one of those that were wanted.
func (s *survey) leave(c *scout, pairs, wanted []*ritz) {
	for _, r := range pairs {
		if margin := -real(r.mu); r.uncertainty() < margin && margin < 0.1*imag(r.place()) && s.cover.holds(r.place()) {
			_, inherited := s.found.correction(c.space, r)
			s.demand(s.found.misfit(), inherited, margin/4, r.mu)
		}
		if unstable(r.mu, c.shift) && r.uncertainty() < 0.3*real(r.mu) && r.distance < min(s.infinite, c.horizon) {
			s.cover.unsettled = append(s.cover.unsettled, sighting{r.place(), len(s.cover.chains) - 1})
		}
	}
	if i := slices.IndexFunc(wanted, func(r *ritz) bool { return stable(r.mu, c.shift) }); i >= 0 && s.stray == nil {
		s.stray = wanted[i]
	}
}

// shortest is the least length of a chain. At home it is enough to show a stable
// eigenvalue that has overtaken the ones followed.
func (sc *scout) shortest() int {
	if sc.at.role == home {
		return 6
	}
	return 4
}

// extend lengthens the chain to least, and on towards most while that promises
// to clear open places.
func (sc *scout) extend(ctx context.Context, open []place, least, most int) error {
	open = slices.Clone(open)
	for check := least; !sc.exhausted && len(sc.hessenberg) < min(max(least, most), sc.capacity); {
		if length := len(sc.hessenberg); length >= check {
			open = slices.DeleteFunc(open, func(p place) bool { return sc.evidence(p.z) >= 1 })
			if !sc.hopeful(open) {
				return nil
			}
			check = length + 1 + length/10
		}
		images, err := sc.space.advance(ctx)
		if err != nil {
			return err
		}
		sc.horizon = min(sc.horizon, 1/(100*epsilon*sc.space.size))
		next, column, rest := images[0].beyond(sc.space.locked).orthonormal(sc.space.in)
		if noise := 4*epsilon*sc.space.size + tiny; rest <= noise {
			rest, sc.exhausted = noise, true
		} else {
			sc.space.in = append(sc.space.in, next)
		}
		sc.hessenberg = append(sc.hessenberg, append(column, complex(rest, 0)))
	}
	return nil
}

// hopeful reports whether going on is likely to cost less than another station,
// if the evidence keeps growing in proportion to the length.
func (sc *scout) hopeful(open []place) bool {
	length, station := float64(len(sc.hessenberg)), 25.0
	if imag(sc.shift) != 0 {
		station = 50
	}
	var longest float64
	for _, p := range open {
		needed := length / sc.evidence(p.z)
		if needed <= station || (sc.at.owns(p.z) && (needed <= 2*float64(sc.capacity) || length < station)) {
			return true
		}
		longest = max(longest, needed)
	}
	return len(open) > 0 && longest <= length+station
}
