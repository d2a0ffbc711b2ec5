package orbit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// fewestIntervals keeps the estimates meaningful, and mostIntervalsEver ends
	// the refinement at a jump in the forcing.
	fewestIntervals, mostIntervalsEver = 6, 2000
	// headroom is the share of an interval on a new mesh, which then lasts some steps.
	headroom = 0.8
	// between is the share up to which a bifurcation stays on the mesh of its step. Its
	// place converges so much faster than the orbit that locating it again would not pay.
	between = 1.25
	// worthwhile is the part of its intervals that a mesh must shrink to for it to be replaced.
	worthwhile = 0.7
	// grading is the largest ratio of the lengths that neighbouring intervals are given.
	grading = 2
)

// Adapt implements [problem.Problem]. It adapts the time mesh to TOL and, with
// IAD, the mesh in space too.
func (s *system) Adapt(goal problem.Goal) (problem.Adaptation, error) {
	if s.vanished(goal.U) {
		return problem.Adaptation{}, nil
	}
	shares, common := s.orbitShares(goal.U), s.setup
	n := s.needs
	if n != nil {
		for k, share := range n.shares {
			shares[k] = max(shares[k], share)
		}
		if n.sizes != nil {
			common.sizes = n.sizes
		}
	}
	worst := floats.Max(shares)
	if math.IsNaN(floats.Sum(shares)) || math.IsInf(worst, 0) {
		return problem.Adaptation{}, &problem.NotFiniteError{What: "the orbit overflows", Where: "the estimate of its error"}
	}
	a, err := s.adaptSpace(goal)
	if err != nil {
		return a, err
	}
	base, space := a.Problem, a.Transfer
	if base == nil {
		base = s.base
	}
	a.Problem, a.Transfer = nil, nil
	if a.Error = max(a.Error, s.tolerance()*math.Pow(worst, float64(s.mesh.scheme.s+1))); math.IsInf(goal.Tolerance, 1) {
		return a, nil
	}
	if len(goal.Modes) > 0 && worst < between && space == nil {
		return a, nil
	}

	most := min(mostIntervals(base.Shape(), s.mesh.scheme), mostIntervalsEver)
	if most < s.mesh.intervals() && space != nil {
		base, space, most = s.base, nil, s.mesh.intervals()
		a.Capped, a.Cap = true, "an orbit on a finer mesh does not fit in memory, so raise TOL"
	}
	g, changed := s.mesh.adapted(shares, most, goal.Coarsen && n != nil && !n.carried)
	if !changed && worst > 1 {
		a.Capped, a.Cap = true, fmt.Sprintf("the time mesh can have no more than %d intervals, so raise TOL", g.intervals())
	}
	if !changed && space == nil && (n == nil || n.sizes == nil) && !s.outgrown(goal.U) {
		return a, nil
	}
	next, err := newSystem(common, base, g)
	if err != nil {
		return a, err
	}
	a.Problem, a.Transfer = next, s.transferTo(next, space)
	next.refer(a.Transfer(goal.U), nil)
	if n != nil {
		next.needs = &needs{shares: s.mesh.spread(n.shares, g), carried: true}
	}
	if s.set.AdaptEvery == 0 {
		a.Elements = g.intervals()
	}
	return a, nil
}

// adapted returns a mesh on which no share exceeds 1, if that takes no more than
// most intervals. Their number is even, so that the mesh keeps a symmetry of the
// orbit under a shift by half its period.
func (g mesh) adapted(shares []float64, most int, coarsen bool) (next mesh, changed bool) {
	graded, old := slices.Clone(shares), len(shares)
	// The least density keeps every interval finite.
	least := max(floats.Sum(shares), 1) / (4 * float64(old))
	for k := range graded {
		graded[k] = max(graded[k], least*min(1, float64(old)*g.length(k)))
		for _, other := range [...]int{(k + 1) % old, (k + old - 1) % old} {
			graded[k] = max(graded[k], min(shares[other]*g.length(k)/g.length(other)/grading, max(shares[other], 1)))
		}
	}
	// A share far above 1 is no reliable estimate, so the mesh grows in passes.
	intervals := max(fewestIntervals, 2*int(math.Ceil(min(floats.Sum(graded)/headroom, 4*float64(old))/2)))
	switch {
	case floats.Max(shares) > 1:
		if !coarsen {
			intervals = max(intervals, old+2) // so that the passes end
		}
		if intervals > most && most-most%2 <= old {
			return g, false
		}
	case !coarsen || float64(intervals) > worthwhile*float64(old):
		return g, false
	}
	return g.equidistribute(graded, min(intervals, most-most%2)), true
}

// adaptSpace makes a pass in space for the states at all phases together.
func (s *system) adaptSpace(goal problem.Goal) (problem.Adaptation, error) {
	n := s.space.Unknowns
	whole := problem.Goal{U: s.mesh.mean(s.curve(goal.U), n), Tolerance: goal.Tolerance, Coarsen: goal.Coarsen}
	if s.set.AdaptEvery == 0 && !math.IsInf(goal.Tolerance, 1) {
		return problem.Adaptation{}, nil
	}
	size := vec.Norm(s.shape.Weights, goal.U)
	for _, v := range append([][]float64{goal.U}, goal.Modes...) {
		scale := 1.0
		if norm := vec.Norm(s.shape.Weights, v); norm > 0 && size > 0 {
			scale = size / norm
		}
		for point := range s.mesh.points() {
			whole.Modes = append(whole.Modes, floats.ScaleTo(make([]float64, n), scale, s.block(v, point)[:n]))
		}
	}
	return s.base.Adapt(whole)
}
