package spectrum

import (
	"context"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/krylov"
)

const (
	// illConditioned is the condition number that calls for a new balancing.
	illConditioned = 1e5
	// guardBudget is the number of solves that the guards are worth. Their residuals
	// need to be small, but their eigenvalues do not matter.
	guardBudget = 12
)

// A selector says which eigenvalues a slice should find.
type selector interface {
	// choose picks from all the estimates, which come nearest first. The guards
	// serve only to speed the Arnoldi run, and may be given up.
	choose(s *slice, all []estimate) (needed, guards []estimate)
	// tolerance returns the error allowed.
	tolerance(e estimate) float64
	// budget returns the solves allowed for refining the estimates.
	budget(needed []estimate) int
	// copySteps returns the most steps that a run should take to show that an
	// eigenvalue has no further copy.
	copySteps(e estimate) int
}

// An iteration is the state of a slice since T was last scaled.
type iteration struct {
	// The latest projection: all its estimates, and those chosen.
	all, needed, guards []estimate
	// runs counts the Arnoldi runs. The random vector of the last is the column
	// start of the search space, while that has had just so many restarts.
	runs, start, restarts int
	// failed is the nearest needed estimate that did not converge. None from the
	// distance reach on is refined again.
	failed *estimate
	reach  float64
	// guardsUntil is the count of solves at which the guards are given up.
	guardsUntil int
	// unbalanced says that a high condition number has ended the work.
	unbalanced bool
}

func (it *iteration) wanted() []estimate { return slices.Concat(it.needed, it.guards) }

// refine iterates until the wanted pairs have converged, and gives up on those
// that do not.
func (s *slice) refine(ctx context.Context) (*krylov.Projection, error) {
	it := &s.state
	p, err := s.space.Project()
	if err != nil {
		return nil, err
	}
	it.guardsUntil = s.space.Products() + guardBudget
	if _, pending := s.goal(p); len(pending) > 0 {
		if p, err = s.space.Converge(ctx, s.goal, s.capacity()/2, s.selector.budget(it.needed)); err != nil {
			return nil, err
		}
	}
	for _, e := range it.needed {
		if !s.converged(e) && e.distance < it.reach {
			// The estimate will move a little, and should not be tried again.
			it.reach, it.failed = e.distance-min(e.error, e.distance/2), &e
		}
	}
	it.guardsUntil = 0
	s.goal(p)
	return p, nil
}

// goal is the [krylov.Goal] of the slice. It records what it sees.
func (s *slice) goal(p *krylov.Projection) (wanted, pending []*krylov.Pair) {
	it := &s.state
	if s.space.Restarts() != it.restarts {
		it.start = -1
	}
	it.all = estimates(p, s.at, s.op.order(), it.start)
	needed, guards := s.selector.choose(s, it.all)
	// keep reports whether an estimate stays, and notes it if it needs more work.
	keep := func(e estimate, done, worthwhile bool) bool {
		if !done && worthwhile {
			pending = append(pending, e.pair)
		}
		return done || worthwhile
	}
	it.needed = slices.DeleteFunc(needed, func(e estimate) bool { return !keep(e, s.converged(e), e.distance < it.reach) })
	it.guards = slices.DeleteFunc(guards, func(e estimate) bool {
		deflatable := e.stable() && e.error <= e.condition*looseError*e.distance
		return !keep(e, deflatable || s.converged(e), s.space.Products() < it.guardsUntil)
	})
	if it.unbalanced = it.unbalanced || (!s.balanced && len(p.Pairs) > 0 && s.illConditioned()); it.unbalanced {
		return nil, nil
	}
	return pairsOf(it.wanted()), pending
}

// illConditioned reports whether a needed eigenvalue is so, or at the first shift
// the nearest. The ratio of ‖T‖ to its largest eigenvalue is a lower bound too.
func (s *slice) illConditioned() bool {
	all := s.state.all
	if s.at.kind == first && (len(all) == 0 || max(all[0].condition, s.space.Norm()*all[0].distance) > illConditioned) {
		return true
	}
	return slices.ContainsFunc(s.state.needed, func(e estimate) bool { return e.condition > illConditioned })
}

// converged reports whether an estimate is as accurate as it need or can be. Out
// of the reach of refinement, a sure negative sign is enough.
func (s *slice) converged(e estimate) bool {
	if e.exact {
		return e.credible()
	}
	return e.error <= s.selector.tolerance(e) || (e.distance >= s.state.reach && e.credible() && e.error < -real(e.value)/2)
}

// crowded reports whether the leading stable eigenvalues have proved too many, or
// too hard, to resolve.
func (it *iteration) crowded() bool {
	stable := slices.DeleteFunc(slices.Clone(it.needed), func(e estimate) bool { return !e.near || !e.stable() })
	return len(stable) > maxCopies || (it.failed != nil && it.failed.stable())
}

// misplaced reports whether not even the nearest Ritz value has become credible. It
// then marks the edge of a crowd, or of a pseudospectrum, behind which others
// converge to the eigenvalues of rounding errors. A shift on that edge resolves the
// one, and can balance the other.
func (it *iteration) misplaced() bool {
	return len(it.all) > 0 && it.failed != nil && !it.all[0].credible()
}
