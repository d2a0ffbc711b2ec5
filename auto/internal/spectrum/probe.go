package spectrum

import (
	"context"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/krylov"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

const (
	// shiftCost is the price of one more shift in solves: a factorization, and the
	// steps before an Arnoldi run excludes anything.
	shiftCost = 25
	// localSteps is the length of run that excludes the most for its cost, in a
	// crowd of eigenvalues. In longer ones the dense eigenproblem takes over.
	localSteps = 45
	// leastSteps shows an eigenvalue that has overtaken the deflated ones.
	leastSteps = 4
	// deflationMargin is the least ratio of θ to the residual of a deflated pair
	// at which the deflated operator still has the eigenvalue θ.
	deflationMargin = 10
)

// probe runs Arnoldi's method from a random vector, deflated by the held pairs,
// which are all that the search space holds. It goes on while it promises to
// exclude test points. It stops early, and says so, when it shows a wanted
// eigenvalue that is not held.
func (s *slice) probe(ctx context.Context, held []estimate) (x *exclusion, interrupted bool, err error) {
	n, start := s.op.order(), s.space.Dimension()
	x = s.newExclusion()
	for _, e := range held {
		x.horizon = min(x.horizon, 1/(deflationMargin*e.pair.Residual))
		x.ritz = append(x.ritz, e.value)
		if e.unstable() {
			s.region.widen(e.value)
		}
	}
	s.draws++
	s.state.runs++
	next := []krylov.Direction{s.space.Add(vec.Random(make([]float64, n), s.draws))}
	s.state.start, s.state.restarts = start, s.space.Restarts()

	bounds := s.testPoints(x)
	// The Ritz values are looked at whenever the run has doubled in length.
	for most := shiftCost; ; most = 2 * max(len(x.hessenberg), leastSteps) {
		for steps := len(x.hessenberg); !x.exhausted && steps < min(most, s.capacity()) && s.promising(x, bounds); steps++ {
			if next, err = s.space.Expand(ctx, next...); err != nil {
				return nil, false, err
			}
			if x.exhausted = len(next) == 0; s.space.Dimension() > start+steps {
				column := s.space.Hessenberg(start)
				column[steps+1] += complex(krylov.Epsilon*s.space.Norm(), 0)
				x.hessenberg = append(x.hessenberg, column)
			}
		}
		p, err := s.space.Project()
		if err != nil {
			return nil, false, err
		}
		x.horizon, x.ritz = min(x.horizon, s.newExclusion().horizon), x.ritz[:0]
		s.goal(p)
		for _, e := range s.state.all {
			x.ritz = append(x.ritz, e.value)
		}
		if _, gained := unmatched(held, s.state.needed); len(gained) > 0 || s.state.unbalanced {
			return x, true, nil
		}
		bounds = s.testPoints(x)
		if x.exhausted || len(x.hessenberg) >= s.capacity() || !s.promising(x, bounds) {
			return x, false, nil
		}
	}
}

// newExclusion returns one of no steps. Its horizon is where rounding errors in
// T could hide the small component yᴴr on which the bound rests.
func (s *slice) newExclusion() *exclusion {
	x := &exclusion{at: s.at, threshold: float64(s.op.order()) / (missRisk * missRisk)}
	x.horizon = min(s.at.horizon(), missRisk*missRisk/(krylov.Epsilon*s.space.Norm()))
	return x
}

// testPoints returns the bounds that the run should raise: at the open points of
// the region, and at the wanted eigenvalues, to show that no copy is missing.
func (s *slice) testPoints(x *exclusion) (t testPoints) {
	for _, z := range s.region.testPoints(x) {
		t.open = append(t.open, &bound{z: z})
	}
	for _, e := range s.state.needed {
		t.copies = append(t.copies, copyTest{&bound{z: e.value}, s.selector.copySteps(e)})
	}
	return t
}

type testPoints struct {
	open   []*bound
	copies []copyTest
}

// A copyTest is the bound at an eigenvalue, with the steps that it is worth.
type copyTest struct {
	bound *bound
	steps int
}

// promising reports whether going on is likely to cost less than another shift,
// if the progress at each point stays proportional to the number of steps.
func (s *slice) promising(x *exclusion, t testPoints) bool {
	steps := float64(len(x.hessenberg))
	if steps < leastSteps {
		return true
	}
	if slices.ContainsFunc(t.copies, func(c copyTest) bool { return len(x.hessenberg) < c.steps && x.progress(c.bound) < 1 }) {
		return true
	}
	var longest float64
	return slices.ContainsFunc(t.open, func(b *bound) bool {
		progress := x.progress(b)
		if progress >= 1 {
			return false
		}
		needed := steps / progress
		longest = max(longest, needed)
		return needed <= shiftCost || (s.at.owns(b.z) && (steps < shiftCost || needed <= s.patience()))
	}) || (longest > 0 && longest <= steps+shiftCost)
}

// patience is the most steps that a point of the shift's own may seem to need.
// Convergence speeds up as eigenvalues are resolved, so it takes fewer.
func (s *slice) patience() float64 {
	if s.at.kind == local {
		return 4 * localSteps
	}
	return 2 * localSteps
}
