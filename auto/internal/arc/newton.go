package arc

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// ErrDiverged is the failure of Newton's method.
var ErrDiverged = errors.New("the Newton iteration does not converge")

const (
	// history is the most updates made with one factorization.
	history = 14
	// loosest is the error to aim for whatever EPSU allows, since the test
	// functions need it.
	loosest = 1e-7
	// dampedLimit is the least number of Jacobians that a damped solve may use.
	dampedLimit = 50
)

// A Plan says how to correct a point.
type Plan struct {
	// Row is the normal of the hyperplane in which the point stays. If it is
	// nil, the principal parameter stays instead.
	Row []float64
	// Radius, if not zero, is how far the first update may go.
	Radius float64
	// Sharp asks for all the digits that rounding allows.
	Sharp bool
	// Rough stops early, and leaves the last update to [System.Settle].
	Rough bool
	// Damped allows short steps, for a guess that may be poor.
	Damped bool
	// Bold takes full Newton steps even if the first ones make no progress. It
	// is for the way out of a branch point, where the Jacobian at the guess and
	// that at the solution may have small eigenvalues of opposite signs.
	Bold bool
}

// An outcome is how the updates with one factorization ended.
type outcome int

const (
	converged outcome = iota
	slowed            // x has improved
	stuck             // x has not moved
)

// Correct moves x onto the curve. It keeps the last factors for as long as
// Broyden's method converges quickly with them, and then takes new ones.
func (s *System) Correct(ctx context.Context, x []float64, plan Plan) error {
	return s.correct(ctx, x, plan, false)
}

// correct is told whether the factors are fresh, that is, those of x.
func (s *System) correct(ctx context.Context, x []float64, plan Plan, fresh bool) error {
	limit, full := s.limits.MaxIterations, s.limits.FullIterations
	if plan.Damped {
		limit = max(limit, dampedLimit)
		full = limit
	}
	s.remember(x)
	renew := !s.ready || s.pinned != (plan.Row == nil)
	for pass := 0; pass <= limit; pass++ {
		if renew {
			if err := s.linearize(x, plan.Row); err != nil {
				return err
			}
			fresh = true
		}
		result, err := s.iterate(ctx, x, plan, fresh)
		renew = pass < full
		switch {
		case result == converged && err == nil:
			return nil
		case err != nil && !Recoverable(err):
			return err
		case result == stuck && (fresh || !renew):
			return cmp.Or(err, ErrDiverged)
		}
		fresh = false
	}
	return ErrDiverged
}

// Recoverable reports whether a shorter step might avoid an error.
func Recoverable(err error) bool {
	var input *problem.InputError
	return !errors.As(err, &input) && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded)
}

// goal returns the relative error at which to stop.
func (s *System) goal(plan Plan) float64 {
	goal := min(s.limits.SolutionTolerance, loosest)
	if plan.Sharp {
		goal = min(goal, max(1e-4*goal, 1e-16*float64(s.Shape.Unknowns)))
	}
	if plan.Rough {
		goal = max(goal, min(100*goal, loosest))
	}
	return max(goal, s.noise)
}

// stagnation returns the largest update at which a stalled iteration is accepted.
func (s *System) stagnation() float64 { return max(stagnant, min(s.limits.SolutionTolerance, 1e-3)) }

// floor returns the update below which slow progress is blamed on rounding. It is
// generous only if the factors are fresh and the first update is small.
func (s *System) floor(fresh bool, first float64) float64 {
	if fresh && first < 10*s.stagnation() {
		return s.stagnation()
	}
	return 1e-15 * float64(100+s.Shape.Unknowns)
}

// iterate makes updates with the current factors, by Broyden's method in the
// form that stores the updates alone (Deuflhard's QNERR). Progress is judged by
// the updates, since the rows of the residual differ widely in scale.
func (s *System) iterate(ctx context.Context, x []float64, plan Plan, fresh bool) (outcome, error) {
	d := s.stored(0)
	if err := s.update(d, x, plan.Row); err != nil {
		return stuck, err
	}
	if plan.Radius > 0 && !(s.Norm(d) <= plan.Radius) {
		return stuck, nil
	}
	var squares [history]float64
	size, overall := s.size(d, x)
	floor := s.floor(fresh, overall)
	weight, rate, result := s.largest, 1.0, stuck
	for k := range history {
		if s.Log != nil {
			s.Log(size)
		}
		if squares[k] = s.inner(d, d, x, weight); math.IsNaN(squares[k]) {
			return result, nil
		}
		if size*min(1, 4*rate) <= s.goal(plan) && size < 1e-3 {
			floats.Add(x, d)
			return converged, nil
		}
		if err := ctx.Err(); err != nil {
			return result, err
		}
		next := s.stored(k + 1)
		err := s.update(next, floats.AddTo(s.scratch(), x, d), plan.Row)
		for i := range k {
			floats.AddScaled(next, s.inner(next, s.updates[i], x, weight)/squares[i], s.updates[i+1])
		}
		nextSize, nextOverall := s.size(next, s.trial)
		rate = math.Sqrt(s.inner(next, next, x, weight) / squares[k])
		if size < 1e-3 {
			rate = min(rate, nextSize/size)
		}
		first := k == 0 && fresh
		switch slow, growing := !(rate < 0.5), !(rate < 1); {
		case slow && err == nil && overall < floor:
			copy(x, s.trial)
			if s.gap >= suspectGap { // or else the noise is in one soft direction
				s.noise = min(2*size, s.stagnation())
			}
			return converged, nil
		case (err != nil || !(rate < 0.75)) && first && plan.Damped:
			return s.damp(ctx, x, weight, plan)
		case err != nil || growing && (!first || !plan.Bold):
			return result, err
		case slow:
			copy(x, s.trial)
			return slowed, nil
		}
		copy(x, s.trial)
		gain := 1 / (1 - max(-1, min(0.5, s.inner(next, d, x, weight)/squares[k])))
		floats.Scale(gain, next)
		d, size, overall, result = next, gain*nextSize, gain*nextOverall, slowed
	}
	return slowed, nil
}

// damp takes the longest part of the first update that makes the next update
// shorter: the natural monotonicity test.
func (s *System) damp(ctx context.Context, x []float64, weight float64, plan Plan) (outcome, error) {
	d, next := s.stored(0), s.stored(1)
	length := math.Sqrt(s.inner(d, d, x, weight))
	var last error
	for part := 0.5; part > 1e-10; part /= 2 + min(8, 0.01/part) {
		if err := ctx.Err(); err != nil {
			return stuck, err
		}
		last = s.update(next, floats.AddScaledTo(s.scratch(), x, part, d), plan.Row)
		if last != nil && !Recoverable(last) {
			break
		}
		if last == nil && math.Sqrt(s.inner(next, next, x, weight)) <= (1-part/4)*length {
			copy(x, s.trial)
			return slowed, nil
		}
	}
	return stuck, last
}

// inner is the inner product of updates, in which a parameter of x counts as
// much as a field of the given size.
func (s *System) inner(a, b, x []float64, size float64) float64 {
	sum := vec.Dot(s.Shape.Weights, a, b)
	if size == 0 {
		size = 1
	}
	for i := s.Shape.Unknowns; i < len(a); i++ {
		scale := size / (1 + math.Abs(x[i]))
		sum += scale * scale * a[i] * b[i]
	}
	return sum
}

func (s *System) stored(k int) []float64 {
	for len(s.updates) <= k {
		s.updates = append(s.updates, s.Vector())
	}
	return s.updates[k]
}

// Settle linearizes at a corrected node, and gives it its tangent, oriented by
// the plan's row, and its determinant. The new factors make one more update,
// and serve the next correction. On entry node.T is a guess at the tangent.
func (s *System) Settle(ctx context.Context, node *Node, plan Plan) error {
	if s.null == nil {
		s.null = s.Vector()
	}
	copy(s.null, node.T)
	for again := true; ; again = false {
		if err := s.linearize(node.X, plan.Row); err != nil {
			return err
		}
		d := s.stored(0)
		if err := s.update(d, node.X, plan.Row); err != nil {
			return err
		}
		size, overall := s.size(d, node.X)
		if min(size, overall) <= 5*s.goal(plan)+1e-11 || !again && overall < s.stagnation() {
			floats.Add(node.X, d)
			break
		}
		if !again {
			return ErrDiverged
		}
		// Old factors underrate the error in a direction that has become soft.
		if err := s.correct(ctx, node.X, plan, true); err != nil {
			return err
		}
	}
	s.noise *= 0.9
	copy(node.T, s.null)
	if norm := s.Normalize(node.T); !(norm > 0) || math.IsInf(norm, 0) {
		return ErrDiverged
	}
	s.describe(node, plan.Row)
	node.Gap, node.Imbalance = s.gap, s.imbalance(node.X)
	return nil
}

// Contraction returns the part of the way from a guess to the settled point x
// that an update with the factors at x fails to cover. It is near 1 if the guess
// was closer to another solution, to which old factors would not converge.
func (s *System) Contraction(guess, x, row []float64) (float64, error) {
	d, way := s.stored(0), floats.SubTo(s.scratch(), x, guess)
	if _, overall := s.size(way, guess); overall < stagnant {
		return 0, nil
	}
	if err := s.update(d, guess, row); err != nil {
		return 0, err
	}
	floats.Sub(d, way)
	return math.Sqrt(s.inner(d, d, x, s.largest) / s.inner(way, way, x, s.largest)), nil
}
