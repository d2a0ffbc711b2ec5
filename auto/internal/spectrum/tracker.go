package spectrum

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/krylov"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A Tracker computes spectra along one branch on one mesh, starting each search
// from the eigenvectors of the last. Its results depend only on the calls made
// to it. It is not safe for concurrent use.
type Tracker struct {
	op    operator
	space krylov.Arnoldi

	known   []eigenpair  // of the last search
	near    []complex128 // likewise
	growth  float64      // of its reach
	doubted bool         // it ended in doubt
	// crowded is [rightmost.crowded], as a search has found since the last balancing.
	crowded bool
	// untilBalance counts down the searches before T is balanced again.
	untilBalance int
	draws        uint64
}

const (
	// balanceEvery is the number of searches between balancings. The couplings of the
	// fields change along a branch, but slowly.
	balanceEvery = 32
	// maxShifts limits a search. After one has ended in doubt, the next gets a
	// quarter as many, for it will most likely end so too.
	maxShifts = 48
	// Up to the order denseFirst, a dense eigensolve costs less than the iteration.
	// Up to denseLast it takes a second or so, and is better than a doubt.
	denseFirst, denseLast = 24, 400
)

// New returns a tracker for problems of the given shape.
func New(shape problem.Shape) *Tracker { return &Tracker{op: operator{shape: shape}} }

// Leading returns every eigenvalue that is unstable or on the imaginary axis, and
// the first few stable ones.
func (t *Tracker) Leading(ctx context.Context, j problem.Jacobian, r Request) (Result, error) {
	if t.bind(j, r); t.op.order() == 0 {
		return Result{}, nil
	}
	t.untilBalance--
	t.crowded = t.crowded && t.untilBalance > 0
	r.Follow = r.Follow && len(t.known) > 0 && !t.doubted
	if r.Follow && t.op.fitsComplex() {
		closeIn(t.known)
	}
	shifts := maxShifts
	if t.doubted {
		shifts /= 4
	}
	s := t.newSearch(r)
	doubt, err := s.run(ctx, shifts)
	if r.Follow && s.lost && err == nil {
		r.Follow = false
		s = t.newSearch(r)
		doubt, err = s.run(ctx, shifts)
	}
	if doubt != "" && !s.inaccurate && t.op.order() <= denseLast {
		s = t.newSearch(r)
		s.dense = true
		doubt, err = s.run(ctx, shifts)
	}
	if errors.Is(err, krylov.ErrNotFinite) {
		doubt, err = "the eigenvalues could not be computed: a solve with the shifted Jacobian overflows, as it does under very strong drift", nil
	}
	if err != nil {
		return Result{}, err
	}
	result := t.conclude(s)
	t.doubted = doubt != ""
	result.Doubt, result.Solves, result.Factorizations = doubt, t.op.solves, t.op.factorizations
	if r.Vectors {
		result.Weights = t.op.weights()
	}
	return result, nil
}

// bind turns to a new Jacobian, and forgets all if other unknowns have mass.
func (t *Tracker) bind(j problem.Jacobian, r Request) {
	if !t.op.bind(j, r) {
		t.known, t.untilBalance = nil, 0
	}
}

func (t *Tracker) newSearch(r Request) *search {
	return &search{tracker: t, request: r, reach: usable(t.op.jacobian.Reach()), waiting: slices.Clone(t.known)}
}

// usable replaces the parts of a reach that say nothing.
func usable(r problem.Reach) problem.Reach {
	for _, x := range []*float64{&r.Growth, &r.Frequency, &r.Diffusion} {
		if !(math.Abs(*x) < math.MaxFloat64) {
			*x = 0
		}
	}
	r.Diffusion = scale.Rate(r)
	return r
}

func (t *Tracker) newSlice(at shift, wanted selector, open *region) *slice {
	return &slice{
		op: &t.op, space: &t.space, at: at, selector: wanted, region: open,
		dense: t.op.order() <= denseFirst, draws: t.draws,
	}
}

// solve runs a slice, and balances where that is due.
func (t *Tracker) solve(ctx context.Context, s *slice, seeds []eigenpair) (outcome, error) {
	out, err := s.solve(ctx, seeds, t.untilBalance <= 0)
	if t.draws = s.draws; s.balanced && err == nil {
		t.untilBalance = balanceEvery
	}
	return out, err
}

// conclude lists the modes of a search, and remembers those to start from next time.
func (t *Tracker) conclude(s *search) (result Result) {
	slices.SortStableFunc(s.found, func(a, b eigenpair) int { return cmp.Compare(real(b.mode.Value), real(a.mode.Value)) })
	listed := toReport(s.found, s.request)
	t.known, t.near, t.growth = nil, s.near, s.reach.Growth
	for i, e := range s.found {
		m, reported := e.mode, listed[i]
		if m.unstable() {
			result.Unstable += m.width()
		}
		if reported {
			result.Modes = append(result.Modes, m.export(s.request.Vectors, true)...)
		}
		if reported || e.at.kind == first || s.request.Follow || slices.Contains(s.keep, e.at) {
			t.known = append(t.known, e)
		}
	}
	if len(t.known) > 0 {
		t.known = append(t.known, s.guards...)
	}
	return result
}

// toReport marks, in a list by falling real part, the eigenvalues that are not
// stable, the stable ones within the quota, and all copies of those.
func toReport(found []eigenpair, r Request) []bool {
	listed, others := make([]bool, len(found)), 0
	for i, e := range found {
		if listed[i] = !e.mode.stable(); listed[i] {
			others += e.mode.width()
		}
	}
	var stable []Mode
	room := r.stableQuota(others)
	for i, e := range found {
		if !listed[i] && room > 0 {
			listed[i], stable, room = true, append(stable, e.mode), room-e.mode.width()
		}
	}
	for k := 0; k < len(stable); k++ {
		for i, e := range found {
			if !listed[i] && cmplx.Abs(e.mode.Value-stable[k].Value) <= e.mode.Error+stable[k].Error {
				listed[i], stable = true, append(stable, e.mode)
			}
		}
	}
	return listed
}
