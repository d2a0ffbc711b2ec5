package radau

import (
	"context"
	"fmt"
	"math"
)

// fixedGoal is the relative error to which the equations of a fixed step are
// solved, so that the method's own error is all that shows.
const fixedGoal = 1e-11

// fixedStep steps to the next multiple of the fixed step, or to the limit.
func (s *Stepper) fixedStep(ctx context.Context, limit float64) error {
	h, theta := s.options.First, s.options.Theta
	end := s.origin + (math.Floor((s.now.t-s.origin)/h+1e-6)+1)*h
	if end > limit-1e-6*h {
		end = limit
	}
	if !(end > s.now.t) {
		return fmt.Errorf("at t = %.10g a step of DS = %g is lost in rounding; raise DS", s.now.t, h)
	}
	if s.rough && theta != nil && *theta < 1 {
		// The stiff modes of a rough start would ring for ever with θ = 1/2.
		return s.freely(ctx, end)
	}
	err := s.solveFixed(end)
	if err == nil {
		s.remember()
		s.accept()
		s.useChords()
		err = s.trackGrowth()
		if err == nil || theta == nil || *theta >= 0.5 {
			return err
		}
	} else if !recoverable(err) {
		return err
	}
	if theta != nil && *theta < 0.5 {
		return fmt.Errorf("the step from t = %.10g fails, as the θ-method is unstable with THETA below 0.5 unless DS is tiny; raise THETA or lower DS", s.before.t)
	}
	return s.explain(ctx, 20*h, fmt.Errorf("the step of DS = %g from t = %.10g fails (%w); lower DS, or let the steps adapt", h, s.now.t, err))
}

// solveFixed solves for a step with the factors at hand if it can, and otherwise
// by full Newton iterations.
func (s *Stepper) solveFixed(end float64) error {
	var err error
	if s.options.Theta == nil {
		err = s.solveRadau(end, fixedGoal, 24)
	} else if err = s.refresh(); err == nil {
		s.beginTheta(end, s.now.t > s.origin)
		err = s.iterate(fixedGoal, 12)
	}
	if !recoverable(err) {
		return err
	}
	if s.options.Theta == nil {
		s.begin(s.radau, end)
	} else {
		s.beginTheta(end, false)
	}
	return s.dampedNewton(fixedGoal)
}

// beginTheta makes the trial a step of the θ-method,
//
//	u₁ = u₀ + (1−θ)·h·u₀′ + θ·h·u₁′,   M·u₁′ = F(u₁, t₁),
//
// as an explicit part and then an implicit Euler step, so that algebraic rows
// hold at the new time. The guess is u₀, or with predict u₀ + h·u₀′.
func (s *Stepper) beginTheta(end float64, predict bool) {
	// The explicit method still has algebraic rows to solve.
	theta := max(*s.options.Theta, 1e-9)
	a := s.begin(s.euler, end)
	h := a.length
	a.length *= theta
	for i, rate := range s.now.rate {
		if s.differential(i) {
			a.base[i] += (1 - theta) * h * rate
			a.z[0][i] = -(1 - theta) * h * rate
		}
		if predict || theta < 0.5 {
			a.z[0][i] += h * rate
		}
	}
}

// useChords gives algebraic unknowns, for which the θ-method has no rate, their
// mean rate over the step.
func (s *Stepper) useChords() {
	for i, x := range s.now.x {
		if s.options.Theta != nil && !s.differential(i) {
			s.now.rate[i] = (x - s.before.x[i]) / (s.now.t - s.before.t)
		}
	}
}
