package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

const (
	// guardCount is the number of stable eigenvalues deflated beyond those
	// reported. They widen the gap between those and the rest of the spectrum.
	guardCount = 2
	// maxCopies is the most stable eigenvalues that are added to complete a
	// repeated one. A field without diffusion can have a copy for each unknown.
	maxCopies = 24
	// perShift is the most eigenvalues that one shift refines; it takes as many
	// again that converge by the way. The cost of its dense eigenproblems grows with
	// the cube of their number.
	perShift = 40
	// A refinement may take refineBudget solves, and refinePerPair for each pair that
	// may be unstable. What converges more slowly is left to a nearer shift.
	refineBudget, refinePerPair = 3 * shiftCost, 16
	// looseError is the error allowed in an eigenvalue, relative to its distance
	// from the shift. The bound is of first order, and the truth often its square.
	looseError = 3e-3
	// crowdError replaces it for a stable eigenvalue in a crowd.
	crowdError = 0.03
	// signError is that allowed relative to the real part, whose sign must be sure.
	signError = 0.1
	// distantHandicap multiplies the real part of a stable eigenvalue far from the
	// first shift, when it is ranked. Along a line of nearly equal real parts, each
	// run would otherwise displace those found before.
	distantHandicap = 1.25
)

// stableQuota returns how many stable eigenvalues to report beside the others.
func (r Request) stableQuota(others int) int { return max(r.Stable, 2, r.AtLeast-others) }

// rightmost is the selector of the eigenvalues that decide stability: all that are
// not surely stable, and the stable ones that rank first by their real parts.
type rightmost struct {
	request Request
	// earlier holds what the shifts before this one have found.
	earlier []eigenpair
	// follow holds the earlier values of eigenvalues, beyond the near ones, that may
	// be crossing the axis. As many are kept, stable or not.
	follow []complex128
	// crowded says that the leading stable eigenvalues belong to a continuum, which
	// is not worth resolving.
	crowded bool
}

// tolerance shrinks with the real part, and for a sharp request with its cube.
// Otherwise it stops at a small part of the frequency, for undamped waves.
func (l rightmost) tolerance(e estimate) float64 {
	side, loose := math.Abs(real(e.value)), looseError*e.distance
	if l.crowded && e.stable() {
		loose = crowdError * e.distance
	}
	if l.request.Sharp {
		return min(loose, side*min(signError, side*side/(e.distance*e.distance)))
	}
	return min(loose, max(signError*side, axisBand*imag(e.value)))
}

func (rightmost) budget(needed []estimate) int {
	solves := refineBudget
	for _, e := range needed {
		if !e.stable() {
			solves += refinePerPair * e.pair.Width
		}
	}
	return solves
}

// inCrowd reports whether an estimate is taken for part of a stable continuum. A
// weakly damped pair is not, since it may be the next to cross.
func (l rightmost) inCrowd(e estimate) bool { return l.crowded && imag(e.value) < -real(e.value) }

// copySteps is less in a crowd, which has no end of near copies.
func (l rightmost) copySteps(e estimate) int {
	switch {
	case !l.inCrowd(e):
		return 2 * shiftCost
	case e.error < axisError*e.distance:
		return shiftCost
	}
	return 0
}

func (l rightmost) choose(s *slice, all []estimate) (needed, guards []estimate) {
	var stable []estimate
	for _, e := range l.candidates(s, all) {
		switch {
		case e.stable() || (e.near && real(e.value) < 0 && !e.credible()):
			stable = append(stable, e)
		case len(needed) < perShift:
			needed = append(needed, e)
		case s.converged(e) && (s.dense || len(needed) < max(2*perShift, len(l.follow)) || e.ties(needed[len(needed)-1])):
			needed = append(needed, e)
		}
	}
	slices.SortStableFunc(stable, func(a, b estimate) int { return cmp.Compare(rank(b), rank(a)) })
	count := l.stableCount(s, needed, stable)
	count = l.withCopies(stable, count)
	distant := len(needed)
	var spare []estimate
	for i, e := range stable {
		switch {
		case !e.near && (i < count || distant < len(l.follow)):
			needed, distant = append(needed, e), distant+1
		case !e.near:
		case i >= count:
			spare = append(spare, e)
		case l.inCrowd(e) && i > 0:
			guards = append(guards, e) // it is reported if it converges by the way
		default:
			needed = append(needed, e)
		}
	}
	slices.SortStableFunc(spare, func(a, b estimate) int { return cmp.Compare(a.distance, b.distance) })
	return needed, append(guards, spare[:countFor(spare, guardCount)]...)
}

// rank orders stable estimates: by the least that the real part can be.
func rank(e estimate) float64 {
	if e.near {
		return real(e.value) - e.error
	}
	return distantHandicap*real(e.value) - e.error
}

// candidates returns the estimates to be taken seriously: the credible ones that
// earlier shifts have not settled, and at the first shift the nearest ones too.
func (l rightmost) candidates(s *slice, all []estimate) (list []estimate) {
	near := 0
	if s.at.kind == first {
		near = l.request.stableQuota(0) + guardCount
	}
	for i, e := range all {
		switch {
		case near > 0 && !e.unstable():
			e.near = !e.credible() || cmplx.Abs(e.value) > e.band()
			if e.near && (l.crowded || i+1 == len(all) || !e.ties(all[i+1])) {
				near -= e.pair.Width
			}
			all[i].near = e.near
		case !s.region.resolves(e) && (s.state.runs > 0 || !l.continues(e)):
			continue
		case s.op.parts() == 2 && imag(e.value) < max(imag(s.at.value)/4, e.error):
			continue // left to its conjugate, or to a real shift
		case !e.unstable() && !e.stable() && !s.region.nearby(e.value):
			continue // one of an endless row of undamped waves
		case s.at.kind == local && s.at.owns(e.value) && !e.stable():
			// Even if it is known, it must be deflated to exclude the points beside it.
		case l.settled(s.region, e):
			continue
		}
		list = append(list, e)
	}
	return list
}

// continues reports whether a rough estimate, from earlier eigenvectors, is most
// likely of an eigenvalue that is followed.
func (l rightmost) continues(e estimate) bool {
	return e.error < e.distance && slices.ContainsFunc(l.follow, func(mu complex128) bool {
		return cmplx.Abs(mu-e.value) < 2*credibleError*min(e.distance, cmplx.Abs(mu))
	})
}

// settled reports whether earlier shifts have accounted for the eigenvalue that an
// estimate stands for. It may have missed a narrow gap that they left open.
func (l rightmost) settled(r *region, e estimate) bool {
	known := func(old eigenpair) bool { return cmplx.Abs(old.mode.Value-e.value) <= e.band()+old.mode.Error }
	return r.excluded(e.value) && (slices.ContainsFunc(l.earlier, known) || !r.touches(e.value, e.band()))
}

// stableCount returns how many of the ranked stable estimates are wanted.
func (l rightmost) stableCount(s *slice, others, stable []estimate) (count int) {
	rest := dimension(others)
	var rivals []Mode
	for _, e := range l.earlier {
		if e.mode.stable() {
			rivals = append(rivals, e.mode)
		} else {
			rest += e.mode.width()
		}
	}
	room := l.request.stableQuota(rest)
	for ; count < len(stable); count++ {
		e, ahead := stable[count], 0
		for _, m := range rivals {
			if real(m.Value) >= rank(e) {
				ahead += m.width()
			}
		}
		if ahead >= room {
			break
		}
		room -= e.pair.Width * s.op.parts()
	}
	return count
}

// withCopies moves the copies of the first count of a list up behind those, and
// returns how many they are together.
func (l rightmost) withCopies(list []estimate, count int) int {
	end := count
	for i := count; i < len(list) && end < count+maxCopies; i++ {
		if !l.inCrowd(list[i]) && slices.ContainsFunc(list[:end], list[i].ties) {
			list[end], list[i] = list[i], list[end]
			end++
		}
	}
	return end
}
