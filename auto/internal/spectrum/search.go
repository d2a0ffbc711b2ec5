package spectrum

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// reachMargin multiplies the estimates of a [problem.Reach].
	reachMargin = 1.25
	// firstReach extends the first search on a mesh along the real axis, in units
	// of the slowest diffusion. Boundary conditions can put an eigenvalue there
	// that the coefficients do not foretell; later ones must cross the axis first.
	firstReach = 1e5
	// feedbackReach is the least size of the region, in scales of the first shift,
	// under integral conditions. The coefficients say nothing of their feedback.
	feedbackReach = 4
	// maxPlacements limits the attempts to place the first shift.
	maxPlacements = 10
	// maxFound is the most eigenvalues that a search counts. A quarter as many
	// unstable ones end it, if there is no other.
	maxFound = 400
	// crowding is the distance of an eigenvalue from a shift, in its scales, below
	// which its rounding errors drown the others.
	crowding = 1e-3
)

// A search is one pass over the right half plane.
type search struct {
	tracker *Tracker
	request Request
	reach   problem.Reach
	dense   bool

	waiting []eigenpair // of the previous point, and not yet refined
	found   []eigenpair
	guards  []eigenpair
	near    []complex128 // the eigenvalues nearest the first shift, if only roughly
	region  *region
	visits  []visit
	// lost says that a pair that was to be followed has not been found again.
	lost bool
	// inaccurate says that the solves at some shift were too poor to trust.
	inaccurate bool
	// keep lists the shifts whose stable eigenvalues are followed even if they are
	// not reported, because one of them has just been unstable.
	keep []shift
}

// run searches with at most the given number of shifts, and returns what remains
// in doubt.
func (s *search) run(ctx context.Context, maxShifts int) (doubt string, err error) {
	if err := s.begin(ctx); err != nil {
		return "", err
	}
	for {
		unstable, all := s.count()
		if unstable > maxFound || (unstable == all && all > maxFound/4) {
			return "", ErrEndless
		}
		var at shift
		var seeds []eigenpair
		switch {
		case len(s.waiting) > 0:
			old := s.waiting[0].at
			at = shiftFor(s.waiting[0])
			seeds = s.take(func(e eigenpair) bool { return e.at == old })
		case s.inaccurate:
			return "the eigenvalues are uncertain: the solves lose their accuracy, as they do under very strong drift", nil
		case len(s.region.open) == 0:
			return s.unsigned(), nil
		case len(s.visits) >= maxShifts || all > maxFound:
			return s.doubt("too many lie near the imaginary axis"), nil
		default:
			at = nextShift(s.region, s.visits)
		}
		work, out, err := s.solve(ctx, at, seeds)
		if imag(at.value) != 0 && errors.Is(err, budget.ErrShort) {
			return s.doubt("there is no memory for a complex shift"), nil
		}
		if err != nil {
			return "", err
		}
		s.record(work, out)
		s.lost = s.lost || (s.request.Follow && len(s.missing(seeds, s.found)) > 0)
		if slices.ContainsFunc(seeds, func(e eigenpair) bool { return !e.mode.stable() }) {
			s.keep = append(s.keep, work.at)
		}
	}
}

// begin places the first shift, and moves it until it is near the leading
// eigenvalues.
func (s *search) begin(ctx context.Context) error {
	unit := s.reach.Diffusion
	extent := reachMargin * max(s.reach.Growth, s.reach.Frequency, 0)
	cold := len(s.waiting) == 0
	at := shift{complex(min(s.reach.Growth, 0)+offRound*unit/2, 0), 4 * unit, first}
	if !cold {
		at = firstShift(s.waiting, s.tracker.near, max(s.reach.Growth-s.tracker.growth, 0), extent, unit)
		if s.tracker.op.given != nil && !s.request.Sharp && zeroServes(at, s.waiting) {
			at.value = 0
		}
	}
	for attempt := 1; ; attempt++ {
		s.mark(at, cold)
		seeds := s.take(func(e eigenpair) bool {
			return at.owns(e.mode.Value) || e.near || (e.at.kind == first && cmplx.Abs(e.mode.Value-at.value) <= cayleySpan*at.scale)
		})
		work, out, err := s.solve(ctx, at, seeds)
		if err != nil {
			return err
		}
		if work.state.misplaced() {
			out.found, out.guards = slices.DeleteFunc(out.found, func(e eigenpair) bool { return real(e.mode.Value) < 0 }), nil
		}
		if s.request.Follow || work.state.failed != nil {
			// What this shift has lost gets one of its own.
			s.waiting = append(s.waiting, s.missing(seeds, out.found)...)
		}
		next, move := betterFirstShift(work, out.found, extent, unit)
		if !move || attempt == maxPlacements {
			s.tracker.crowded = s.tracker.crowded || work.state.crowded()
			s.near, s.guards = nearValues(work.state.all), out.guards
			s.record(work, out)
			return nil
		}
		at, s.waiting = next, append(s.waiting, out.found...)
	}
}

// betterFirstShift reports whether another first shift would do much better.
func betterFirstShift(work *slice, found []eigenpair, extent, unit float64) (at shift, better bool) {
	old := work.at
	e := work.state.failed
	if work.state.misplaced() {
		e = &work.state.all[0]
	}
	if len(found) == 0 && e != nil && real(e.value) < real(old.value) {
		offset := min(e.error, e.distance/8) + crowding*e.distance
		return shift{complex(real(e.value)+offset, 0), 4 * offset, first}, true
	}
	if len(found) == 0 {
		return old, false
	}
	at = firstShift(found, nearValues(work.state.all), 0, extent, unit)
	overtaken := real(old.value) < 0 && slices.ContainsFunc(found, func(e eigenpair) bool { return real(e.mode.Value) > real(old.value) })
	return at, overtaken || cmplx.Abs(at.value-old.value) > cayleySpan*at.scale
}

// mark sets the region to exclude.
func (s *search) mark(at shift, cold bool) {
	size := max(at.scale, -real(at.value))
	s.region = &region{least: size / 4, trusted: s.request.Follow}
	growth, frequency := max(reachMargin*s.reach.Growth, size), max(reachMargin*s.reach.Frequency, size)
	if len(s.request.Border.Columns) > 0 {
		growth = max(growth, feedbackReach*size)
		frequency = max(frequency, growth)
	}
	if cold {
		growth = max(growth, firstReach*s.reach.Diffusion)
	}
	for _, e := range s.tracker.known {
		if e.mode.unstable() {
			growth, frequency = max(growth, growthMargin*real(e.mode.Value)), max(frequency, frequencyMargin*imag(e.mode.Value))
		}
	}
	s.region.extend(growth, frequency)
}

// take removes the chosen eigenpairs from those waiting, and returns them.
func (s *search) take(chosen func(eigenpair) bool) (taken []eigenpair) {
	s.waiting = slices.DeleteFunc(s.waiting, func(e eigenpair) bool {
		if chosen(e) {
			taken = append(taken, e)
			return true
		}
		return false
	})
	return taken
}

// solve runs a slice. If the shift has all but hit an eigenvalue, it moves on.
func (s *search) solve(ctx context.Context, at shift, seeds []eigenpair) (*slice, outcome, error) {
	if imag(at.value) != 0 && !s.tracker.op.fitsComplex() {
		return nil, outcome{}, budget.Refuse("a complex shift does not fit in memory")
	}
	wanted := rightmost{request: s.request, earlier: s.found, crowded: s.tracker.crowded}
	for _, e := range seeds {
		if at.kind != first || (e.distant() && (s.request.Follow || !e.mode.stable())) {
			wanted.follow = append(wanted.follow, e.mode.Value)
		}
	}
	for moved := false; ; moved = true {
		work := s.tracker.newSlice(at, wanted, s.region)
		work.dense = work.dense || s.dense
		out, err := s.tracker.solve(ctx, work, seeds)
		if err != nil || moved || len(work.state.all) == 0 || work.state.all[0].distance > crowding*at.scale {
			return work, out, err
		}
		at.value += complex(narrowest*offRound*at.scale, 0)
	}
}

func (s *search) count() (unstable, all int) {
	for _, e := range s.found {
		if all += e.mode.width(); e.mode.unstable() {
			unstable += e.mode.width()
		}
	}
	return unstable, all
}

// unsigned describes an eigenvalue, if there is one, that counts as on the axis only
// because its error is large.
func (s *search) unsigned() string {
	for _, e := range s.found {
		if m := e.mode; !m.stable() && !m.unstable() && m.Error > 2*axisError*max(cmplx.Abs(m.Value-e.at.value), e.at.scale) {
			return fmt.Sprintf("the eigenvalue %.3g may be unstable: it is so ill conditioned that its error is %.1g", m.Value, m.Error)
		}
	}
	return ""
}

// doubt describes what is open.
func (s *search) doubt(reason string) string {
	if len(s.region.open) == 0 {
		return ""
	}
	low, high := math.Inf(1), 0.0
	for _, open := range s.region.open {
		low, high = min(low, open.from), max(high, open.to)
	}
	return fmt.Sprintf("unstable eigenvalues of size %.3g to %.3g could not be ruled out: %s", low, high, reason)
}
