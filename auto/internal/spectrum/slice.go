package spectrum

import (
	"context"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/krylov"
)

const (
	// illConditioned is the condition number that calls for a new balancing.
	illConditioned = 1e5
	// maxRuns limits the Arnoldi runs at one shift, and so the multiplicity that
	// it can find. maxIdleRuns limits those after which no more pairs are held.
	maxRuns, maxIdleRuns = 64, 4
	// A refinement may take refineBudget solves, and refinePerPair for each pair that
	// may be unstable. What converges more slowly is left to a nearer shift.
	refineBudget, refinePerPair = 3 * shiftCost, 16
	// guardBudget is what the guards are worth. Their residuals need to be small,
	// but their eigenvalues do not matter.
	guardBudget = 12
	// manyWaves is the number of undamped waves that are worth refining as a block.
	manyWaves = 8
	// maxStored is the number of entries that a search space should stay below.
	maxStored = 100_000_000
)

// A selector says which eigenvalues a slice should find.
type selector interface {
	// choose returns those wanted, from all the estimates, which come nearest
	// first. The last guards of them serve only to speed the Arnoldi run.
	choose(s *slice, all []estimate) (wanted []estimate, guards int)
	// tolerance returns the error allowed.
	tolerance(e estimate) float64
}

// A slice is the work at one shift. It refines the wanted Ritz pairs, deflates
// them, and probes what is left with an Arnoldi run. One run sees a repeated
// eigenvalue once, so it starts another whenever the last has added a pair.
type slice struct {
	op       *operator
	space    *krylov.Arnoldi
	at       shift
	selector selector
	region   *region
	// dense starts from all unit vectors, which makes this a dense eigensolve.
	dense bool
	// crowded says that the leading stable eigenvalues belong to a continuum, which
	// is not worth resolving.
	crowded bool
	// balanced says that T was balanced at this shift. If not, a high condition
	// number sets unbalanced, and ends the work.
	balanced, unbalanced bool

	// solveError is the relative error of the solves, if that was measured.
	solveError float64

	// draws counts the random vectors. The last is the column start of the search
	// space, as long as that has had just so many restarts.
	draws, firstDraw uint64
	start, restarts  int
	// reach is the distance from which refinement has failed.
	reach float64
	// guardsUntil is the count of solves at which guards are given up.
	guardsUntil int

	// The latest projection: all its estimates, and those wanted.
	all, wanted []estimate
	guards      int
	// failed is the nearest wanted estimate that did not converge.
	failed *estimate
}

// An outcome is what a slice has found.
type outcome struct {
	found []eigenpair
	// guards are good only as start vectors.
	guards []eigenpair
	// exclusion is that of the last run.
	exclusion *exclusion
}

// solve factors at the shift and runs the slice from earlier eigenvectors. It
// balances T first if asked, or else if that proves needed.
func (s *slice) solve(ctx context.Context, seeds []eigenpair, balance bool) (outcome, error) {
	if err := ctx.Err(); err != nil {
		return outcome{}, err
	}
	if err := s.op.factor(s.at.value); err != nil {
		return outcome{}, err
	}
	for s.balanced = balance; ; s.balanced = true {
		if s.balanced {
			if err := s.op.balance(ctx); err != nil {
				return outcome{}, err
			}
		}
		if s.op.graded {
			s.solveError = s.op.measureSolves()
		}
		s.start, s.reach, s.failed, s.unbalanced = -1, math.Inf(1), nil, false
		s.space.Reset(s.op.apply, s.op.order(), s.op.parts() == 2)
		if err := s.space.Start(ctx, s.startVectors(seeds)...); err != nil {
			return outcome{}, err
		}
		if out, err := s.iterate(ctx); err != nil || !s.unbalanced {
			return out, err
		}
	}
}

func (s *slice) startVectors(seeds []eigenpair) (vectors [][]float64) {
	if n := s.op.order(); s.dense {
		for i := range n {
			vectors = append(vectors, make([]float64, n))
			vectors[i][i] = 1
		}
		return vectors
	}
	// Many waves that must all be accurate converge faster from one random vector.
	undamped := func(e eigenpair) bool { return e.mode.Im != nil && !e.mode.stable() && !e.mode.unstable() }
	if rest := slices.DeleteFunc(slices.Clone(seeds), undamped); len(seeds)-len(rest) > manyWaves {
		seeds = rest
	}
	for _, e := range seeds {
		switch re := s.op.restrict(e.mode.Re); {
		case e.mode.Im == nil:
			vectors = append(vectors, re)
		case s.op.parts() == 1:
			vectors = append(vectors, re, s.op.restrict(e.mode.Im))
		default:
			vectors = append(vectors, append(re, s.op.restrict(e.mode.Im)...))
		}
	}
	return vectors
}

// iterate alternates refinement and Arnoldi runs until a run changes nothing.
func (s *slice) iterate(ctx context.Context) (outcome, error) {
	var held []estimate
	var x *exclusion
	var interrupted bool
	for run, idle, most := 0, 0, -1; ; run++ {
		p, err := s.refine(ctx)
		if err != nil || s.unbalanced {
			return outcome{}, err
		}
		if s.space.Dimension() == s.op.order() {
			x = s.newExclusion()
			x.exhausted = true
			return s.finish(p, x), nil
		}
		if size := dimension(s.wanted); size > most {
			most = size
		} else {
			idle++
		}
		lost, _ := unmatched(held, s.wanted)
		_, gained := unmatched(held, s.needed())
		if run > 0 && (len(gained) == 0 && !interrupted || idle > maxIdleRuns || run == maxRuns) {
			for _, e := range lost { // the run says nothing of what it was deflated by
				x.unresolved = append(x.unresolved, disc{e.value, e.band()})
			}
			return s.finish(p, x), nil
		}
		held = s.wanted
		s.space.Restart(p, pairsOf(held))
		if x, interrupted, err = s.probe(ctx, held); err != nil {
			return outcome{}, err
		}
	}
}

// refine iterates until the wanted pairs have converged, and gives up on those
// that do not.
func (s *slice) refine(ctx context.Context) (*krylov.Projection, error) {
	p, err := s.space.Project()
	if err != nil {
		return nil, err
	}
	s.guardsUntil = s.space.Products() + guardBudget
	if _, pending := s.goal(p); len(pending) > 0 {
		budget := refineBudget
		for _, e := range s.needed() {
			if !e.stable() {
				budget += refinePerPair * e.pair.Width
			}
		}
		if p, err = s.space.Converge(ctx, s.goal, s.capacity()/2, budget); err != nil {
			return nil, err
		}
	}
	for _, e := range s.needed() {
		if !s.converged(e) && e.distance < s.reach {
			// The estimate will move a little, and should not be tried again.
			s.reach, s.failed = e.distance-min(e.error, e.distance/2), &e
		}
	}
	s.guardsUntil = 0
	s.goal(p)
	return p, nil
}

// needed returns the wanted estimates but for the guards.
func (s *slice) needed() []estimate { return s.wanted[:len(s.wanted)-s.guards] }

// goal is the [krylov.Goal] of the slice. It records what it sees.
func (s *slice) goal(p *krylov.Projection) (wanted, pending []*krylov.Pair) {
	if s.space.Restarts() != s.restarts {
		s.start = -1
	}
	s.all = estimates(p, s.at, s.op.order(), s.start)
	if len(p.Pairs) > 0 && !s.balanced && s.at.kind == first {
		// The ratio of ‖T‖ to its largest eigenvalue is a lower bound of the condition.
		s.unbalanced = len(s.all) == 0 || max(s.all[0].condition, s.space.Norm()*s.all[0].distance) > illConditioned
	}
	s.wanted, s.guards = s.selector.choose(s, s.all)
	kept, firstGuard := s.wanted[:0], len(s.wanted)-s.guards
	for i, e := range s.wanted {
		switch guard := i >= firstGuard; {
		case s.converged(e), guard && e.stable() && e.error <= e.condition*looseError*e.distance:
		case !guard && e.distance < s.reach, guard && s.space.Products() < s.guardsUntil:
			pending = append(pending, e.pair)
		case guard:
			s.guards--
			continue
		default:
			continue
		}
		kept = append(kept, e)
	}
	s.wanted = kept
	s.unbalanced = s.unbalanced || (!s.balanced && slices.ContainsFunc(kept, func(e estimate) bool { return e.condition > illConditioned }))
	if s.unbalanced {
		return nil, nil
	}
	return pairsOf(kept), pending
}

// converged reports whether an estimate is as accurate as it need or can be. Out
// of the reach of refinement, a sure negative sign is enough.
func (s *slice) converged(e estimate) bool {
	if e.exact {
		return e.credible()
	}
	return e.error <= s.selector.tolerance(e) || (e.distance >= s.reach && e.credible() && e.error < -real(e.value)/2)
}

// overwhelmed reports whether the leading stable eigenvalues have proved a crowd.
func (s *slice) overwhelmed() bool {
	stable := slices.DeleteFunc(slices.Clone(s.needed()), func(e estimate) bool { return !e.stable() })
	return len(stable) > maxCopies || (s.failed != nil && real(s.failed.value) < -s.failed.error)
}

// misplaced reports whether not even the nearest Ritz value has become credible. It
// then marks the edge of a crowd, or of a pseudospectrum, behind which others
// converge to the eigenvalues of rounding errors. A shift on that edge resolves the
// one, and can balance the other.
func (s *slice) misplaced() bool {
	return len(s.all) > 0 && s.failed != nil && !s.all[0].credible()
}

// capacity is the most steps of an Arnoldi run: fewer when the vectors are long.
func (s *slice) capacity() int {
	return min(max(maxStored/(s.op.order()*s.op.parts()*s.op.parts()), localSteps), 2*localSteps+shiftCost)
}
