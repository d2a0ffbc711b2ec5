package spectrum

import (
	"context"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/internal/krylov"
)

const (
	// maxRuns limits the Arnoldi runs at one shift, and so the multiplicity that
	// it can find. maxIdleRuns limits those after which no more pairs are held.
	maxRuns, maxIdleRuns = 64, 4
	// manyWaves is the number of undamped waves that are worth refining as a block.
	manyWaves = 8
	// A search space should stay below maxStored bytes, and below the share
	// maxMemoryShare of the memory.
	maxStored, maxMemoryShare = 800e6, 0.125
)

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
	// balanced says that T was balanced at this shift.
	balanced bool
	// solveError is the relative error of the solves, if that was measured.
	solveError float64
	// draws counts the random vectors of the tracker, and seeds the next.
	draws uint64

	state iteration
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
		s.state = iteration{start: -1, reach: math.Inf(1)}
		s.space.Reset(s.op.apply, s.op.order(), s.op.parts() == 2)
		if err := s.space.Start(ctx, s.startVectors(seeds)...); err != nil {
			return outcome{}, err
		}
		if out, err := s.iterate(ctx); err != nil || !s.state.unbalanced {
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
	if rest := slices.DeleteFunc(slices.Clone(seeds), undamped); len(seeds)-len(rest) > manyWaves && !s.region.trusted {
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
		if err != nil || s.state.unbalanced {
			return outcome{}, err
		}
		if s.space.Dimension() == s.op.order() {
			x = s.newExclusion()
			x.exhausted = true
			return s.finish(p, x), nil
		}
		if size := dimension(s.state.wanted()); size > most {
			most = size
		} else {
			idle++
		}
		lost, _ := unmatched(held, s.state.wanted())
		_, gained := unmatched(held, s.state.needed)
		if run > 0 && (len(gained) == 0 && !interrupted || idle > maxIdleRuns || run == maxRuns) {
			for _, e := range lost { // the run says nothing of what it was deflated by
				x.unresolved = append(x.unresolved, disc{e.value, e.band()})
			}
			return s.finish(p, x), nil
		}
		held = s.state.wanted()
		s.space.Restart(p, pairsOf(held))
		if x, interrupted, err = s.probe(ctx, held); err != nil {
			return outcome{}, err
		}
	}
}

// capacity is the most steps of an Arnoldi run: fewer when the vectors are long.
func (s *slice) capacity() int {
	vector := 8 * s.op.order() * s.op.parts() * s.op.parts()
	return min(max(int(min(maxStored, maxMemoryShare*budget.Limit()))/vector, localSteps), 2*localSteps+shiftCost)
}
