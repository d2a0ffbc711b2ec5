package radau

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// adaptiveStep takes the longest Radau step that meets the tolerance.
func (s *Stepper) adaptiveStep(ctx context.Context, limit float64) error {
	cause := errors.New("the tolerance cannot be met")
	for rejected := false; ; rejected = true {
		if err := ctx.Err(); err != nil {
			return err
		}
		h := s.nextStep()
		if h < s.shortest() {
			return s.collapse(limit, cause)
		}
		end := s.stepEnd(h, limit)
		h = end - s.now.t
		estimate, err := s.attempt(end)
		factor := min(max(0.85/math.Pow(estimate, 0.25), 0.1), 5)
		switch {
		case err == nil && estimate <= 1:
			s.accept()
			s.report.Error = estimate
			s.control(h, factor, rejected)
			return s.trackGrowth()
		case err == nil:
		case !recoverable(err):
			return err
		case !s.fresh:
			s.slow = true
			continue
		default:
			cause, factor = err, 0.3
		}
		s.report.Rejected++
		if least := s.least(); h <= least*(1+1e-6) {
			return s.explain(ctx, 1000*least, fmt.Errorf("at t = %.10g the step must fall below DSMIN = %g (%w); lower DSMIN, or leave it out", s.now.t, least, cause))
		}
		s.h = h * factor
	}
}

// nextStep returns the planned step within its bounds.
func (s *Stepper) nextStep() float64 {
	return max(min(s.h, s.options.Max, s.nearby.longest(s.now.t)), s.least())
}

// least returns the user's bound on the step. It does not hold in the opening
// transient, which a rough start makes as fast as the mesh allows.
func (s *Stepper) least() float64 {
	if s.now.t-s.origin < 30*s.options.Min {
		return 0
	}
	return s.options.Min
}

// shortest returns the step below which time is not resolved.
func (s *Stepper) shortest() float64 { return 1e-13 * max(math.Abs(s.now.t), 1e-3*s.unit) }

// stepEnd returns where a step of about h ends: on the limit if that is near,
// and never so as to leave a sliver before it.
func (s *Stepper) stepEnd(h, limit float64) float64 {
	switch left := limit - s.now.t; {
	case left <= h*(1+1e-6):
		return limit
	case left < 1.2*h:
		return s.now.t + left/2
	}
	return s.now.t + h
}

// control is the step-size controller. It chooses the step after an accepted one of length h, which could have
// been longer by a factor. A small gain is not worth a factorization.
func (s *Stepper) control(h, factor float64, rejected bool) {
	if rejected {
		factor = min(factor, 1)
	}
	if !s.slow && factor > 0.95 && factor < 1.25 {
		factor = 1
	}
	if h < 0.9*s.h && factor >= 1 {
		// The step was cut short to land on a time.
		s.h = max(min(s.h, s.options.Max), h*factor)
		return
	}
	s.h = min(h*factor, s.options.Max)
}

// attempt solves for a Radau step, and returns its error ratio.
//
// The error is the defect of the cubic, F − M·du/dt, turned into a change of u
// by the step's own matrix. At the start of the step that is the usual embedded
// estimate, of order h⁴. Between the last two nodes it also bounds the error of
// interpolation in stiff components, which the ends do not show.
func (s *Stepper) attempt(end float64) (float64, error) {
	if err := s.solveRadau(end, 0.05*s.options.Tolerance, 10); err != nil {
		return 0, err
	}
	s.remember()
	defects := s.residuals[:2]
	for i, fraction := range [...]float64{0, 0.86} {
		if err := s.residual(fraction, defects[i]); err != nil {
			return 0, err
		}
	}
	s.solver.Solve(defects...)
	estimate := max(s.norm(defects[0], differential), s.norm(defects[1], interior))
	if math.IsNaN(estimate) {
		return 0, errNewton
	}
	return estimate / s.options.Tolerance, nil
}

// solveRadau solves for the stages, starting from the last step's cubic.
func (s *Stepper) solveRadau(end, goal float64, limit int) error {
	if err := s.refresh(); err != nil {
		return err
	}
	a := s.begin(s.radau, end)
	if s.smooth && a.length < 6*s.last.length {
		for i, node := range a.scheme.nodes {
			s.last.at(1+node*a.length/s.last.length, a.z[i], s.rate)
			floats.Sub(a.z[i], a.base)
		}
	}
	return s.iterate(goal, limit)
}

// refresh linearizes at the current state, if the last iteration was slow.
func (s *Stepper) refresh() error {
	if !s.slow || s.fresh {
		return nil
	}
	err := s.linearize(s.now.t, s.now.x)
	s.fresh = true
	return err
}

// freely takes adapted steps up to a time, whatever the options say of steps.
func (s *Stepper) freely(ctx context.Context, until float64) error {
	options, h := s.options, s.h
	defer func() { s.options, s.h, s.smooth = options, h, false }()
	s.options.Min = 0
	for steps := 0; s.now.t < until; steps++ {
		if steps == 5000 {
			return fmt.Errorf("at t = %.10g the solution changes too fast for such steps; lower DS", s.now.t)
		}
		if err := s.adaptiveStep(ctx, until); err != nil {
			return err
		}
	}
	return nil
}
