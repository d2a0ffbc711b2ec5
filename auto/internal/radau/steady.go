package radau

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
)

// An equilibrium is what is known of a steady state near the solution.
type equilibrium struct {
	// The next look is when the speed falls below speed, or after the time again.
	speed, again float64
	// examined is true once the eigenvalues are known. If some are unstable,
	// step is short enough to follow them; longer steps would damp them.
	examined bool
	step     float64
	// doubt says why an unstable eigenvalue may have been missed.
	doubt string
	// forced is a time at which the equations differ from those now.
	forced float64
}

func noEquilibrium() equilibrium {
	return equilibrium{speed: math.Inf(1), step: math.Inf(1), forced: math.Inf(-1)}
}

// longest returns the longest step from t that misses nothing foreseen.
func (w *equilibrium) longest(t float64) float64 {
	if left := w.forced - t; left > 1e-9*math.Abs(t) {
		return min(w.step, left)
	}
	return w.step
}

// Settled reports whether the solution has settled for good: it is within 1e-8,
// or the tolerance if that is less, of an equilibrium that is stable and that
// stays one until the end. Calling it after every step costs little, and keeps
// the steps short enough to leave an unstable equilibrium.
//
// doubt, if not empty, is a sentence for the user on why the equilibrium may be
// unstable after all.
func (s *Stepper) Settled(ctx context.Context) (steady bool, doubt string, err error) {
	if steady, err = s.settled(ctx); steady {
		doubt = s.nearby.doubt
	}
	return steady, doubt, err
}

func (s *Stepper) settled(ctx context.Context) (bool, error) {
	w, tolerance, h := &s.nearby, s.options.Tolerance, s.now.t-s.before.t
	if h == 0 {
		return false, nil
	}
	s.measure(s.before.x, floats.SubTo(s.x, s.now.x, s.before.x))
	motion := s.norm(s.x, interior)
	if motion > 1000*tolerance {
		*w = equilibrium{speed: math.Inf(1), step: math.Inf(1), forced: w.forced}
	}
	if motion > 10*tolerance || s.now.t < w.forced-1e-9*math.Abs(s.now.t) || motion/h >= w.speed && s.now.t < w.again {
		return false, nil
	}
	if s.now.t >= w.again {
		w.examined, w.again = false, s.now.t+max(s.now.t-s.origin, s.unit)
	}

	f := s.residuals[0]
	if err := s.problem.Residual(s.state(s.now.t, s.now.x, nil), f); err != nil {
		return false, err
	}
	distance, err := s.distance(f)
	if err != nil {
		return false, err
	}
	goal := min(max(tolerance, 1e-11), 1e-8)
	switch near := 100 * tolerance; {
	case distance > near:
		w.speed = motion / h * min(0.5, near/distance)
		return false, nil
	case distance > goal:
		w.speed = motion / h * min(0.5, goal/distance)
	case s.foresee(f, goal):
		return false, nil
	case distance == 0:
		// A state that solves the equations exactly stays, however unstable.
		return true, nil
	}
	if err := s.examine(ctx); err != nil {
		return false, err
	}
	if !math.IsInf(w.step, 1) {
		w.speed = 0
		return false, nil
	}
	return distance <= goal, nil
}

// horizon returns a time long enough to stand for ever.
func (s *Stepper) horizon() float64 {
	horizon := 1000 * max(s.now.t-s.origin, s.unit)
	if left := s.options.End - s.now.t; !math.IsInf(left, 1) {
		return max(horizon, left)
	}
	return horizon
}

// distance returns how far the residual f moves the solution in one implicit
// step to the horizon. That is Newton's step to the equilibrium, but finite also
// where a quantity is conserved.
func (s *Stepper) distance(f []float64) (float64, error) {
	if err := s.linearize(s.now.t, s.now.x); err != nil {
		return 0, err
	}
	s.fresh = true
	if err := s.factor(1 / s.horizon()); err != nil {
		return 0, err
	}
	clear(s.scales.algebraic)
	return s.response(f), nil
}

func (s *Stepper) response(f []float64) float64 {
	copy(s.update[0], f)
	s.solver.Solve(s.update[:1]...)
	if size := s.norm(s.update[0], interior); !math.IsNaN(size) {
		return size
	}
	return math.Inf(1)
}

// foresee reports whether the equations, whose residual is now f, will move the
// equilibrium by more than goal. It samples the time left evenly, and more
// densely near the present, and notes the first such time.
func (s *Stepper) foresee(f []float64, goal float64) bool {
	const samples = 1000
	left := s.options.End - s.now.t
	if math.IsInf(left, 1) {
		left = s.horizon()
	}
	later := s.residuals[1]
	for ahead := min(s.unit/10, left/samples); ahead > 0; ahead += min(ahead/20, left/samples) {
		t := s.now.t + min(ahead, left)
		err := s.problem.Residual(s.state(t, s.now.x, nil), later)
		if err != nil || !slices.Equal(later, f) && s.response(later) > goal {
			s.nearby.forced, s.nearby.speed = t, math.Inf(1)
			return true
		}
		if ahead >= left {
			break
		}
	}
	return false
}

// examine finds the unstable eigenvalues at the current state, once.
func (s *Stepper) examine(ctx context.Context) error {
	w := &s.nearby
	if w.examined {
		return nil
	}
	request := spectrum.Request{Border: spectrum.Conditions(s.jacobian, s.shape, 0), Scratch: s.factors}
	s.shift = 0
	result, err := spectrum.New(s.shape).Leading(ctx, s.jacobian, request)
	if err != nil {
		return err
	}
	w.examined, w.step, w.doubt = true, math.Inf(1), result.Doubt
	for _, mode := range result.Modes[:result.Unstable] {
		if real(mode.Value)*s.horizon() > 1e-3 {
			w.step = min(w.step, 0.5/cmplx.Abs(mode.Value))
		}
	}
	return nil
}
