package arc

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// guessLimit is the least number of Jacobians that a poor guess may use.
	guessLimit = 50
	// leastDamping is the shortest part of an update that is tried.
	leastDamping = 1e-10
	// pseudoSteps limits the steps in pseudo-time.
	pseudoSteps = 200
)

// Solve corrects a guess, which may be poor, with the principal parameter held.
// If damped Newton steps fail and any solution will do, it tries full ones, and
// then steps in pseudo-time. A problem that is singular at every state is a
// [problem.InputError].
func (c *Corrector) Solve(ctx context.Context, x []float64, anySolution bool) error {
	guess, plan := slices.Clone(x), Plan{Sharp: true, Damped: true}
	c.Matrix.Discard()
	err := c.Correct(ctx, x, plan)
	if err != nil && Recoverable(err) && c.singularAt(guess) && c.singularAt(x) {
		return problem.Inputf("the Jacobian is singular at the start, and no solution was found from there: %s; or else the start is at a bifurcation, and other values in PAR or another Start will do",
			c.System.Problem.Diagnose(c.System.State(guess)))
	}
	for _, strategy := range [...]func() error{
		func() error { return c.Correct(ctx, x, Plan{Sharp: true, Damped: true, Bold: true}) },
		func() error { return c.pseudoTime(ctx, x, plan) },
	} {
		if err == nil || !Recoverable(err) || !anySolution || !c.steady {
			break
		}
		copy(x, guess)
		c.Matrix.Discard()
		// The first failure says most about the guess.
		if failure := strategy(); failure == nil || !Recoverable(failure) {
			err = failure
		}
	}
	if err != nil {
		return err
	}
	return errors.Join(c.Verify(x), c.checkRank(x))
}

// damp takes the longest part of the first update that makes the next update
// shorter: Deuflhard's natural monotonicity test.
func (c *Corrector) damp(ctx context.Context, x []float64, plan Plan) (outcome, error) {
	d, next, weights := c.stored(0), c.stored(1), c.System.Shape.Weights
	c.gauge.size(d, x)
	length := c.gauge.norm(d, weights)
	var last error
	for part := 1.0; part > leastDamping; part /= 2 + min(8, 0.01/part) {
		if err := ctx.Err(); err != nil {
			return stuck, err
		}
		last = c.update(next, floats.AddScaledTo(c.trial, x, part, d), plan)
		if last != nil && !Recoverable(last) {
			break
		}
		if last == nil && c.gauge.norm(next, weights) <= (1-part/4)*length {
			copy(x, c.trial)
			return improved, nil
		}
	}
	return stuck, last
}

// pseudoTime takes linearly implicit Euler steps (J − σM)·d = −G, with 1/σ as
// long as the nonlinearity allows, until they have become Newton steps.
func (c *Corrector) pseudoTime(ctx context.Context, x []float64, plan Plan) error {
	s, row := c.System, c.row(plan)
	d, defect, rate := s.Vector(), s.Vector(), make([]float64, s.N)
	shift := 0.0
	for step := range pseudoSteps {
		if err := errors.Join(ctx.Err(), c.Linearize(x)); err != nil {
			return err
		}
		reach := c.Matrix.jacobian.Reach()
		if step == 0 {
			shift = 4 * max(scale.Rate(reach), math.Abs(reach.Growth), reach.Frequency)
		} else if shift < regularizer*scale.Rate(reach) {
			break
		}
		if err := errors.Join(c.Matrix.factor(s.State(x), row, shift), c.update(d, x, plan)); err != nil {
			return err
		}
		at := s.State(floats.AddTo(c.trial, x, d))
		at.Rate = floats.ScaleTo(rate, shift, d[:s.N])
		clear(defect)
		contraction := math.Inf(1)
		if s.Problem.Residual(at, defect[:len(defect)-1]) == nil {
			c.Matrix.Solve(defect)
			c.gauge.size(d, x)
			contraction = c.gauge.norm(defect, s.Shape.Weights) / c.gauge.norm(d, s.Shape.Weights)
		}
		if !(contraction < slow) {
			shift *= 4
			continue
		}
		floats.Add(x, d)
		shift *= max(0.25, 4*contraction)
	}
	c.Matrix.Discard()
	return c.Correct(ctx, x, plan)
}
