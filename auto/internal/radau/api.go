// Package radau integrates M·du/dt = F(u, p, t), Q(u, p) = 0 in time.
package radau

import (
	"context"
	"errors"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// Options control the steps. A zero First, Min, Max or Tolerance leaves the
// choice to the stepper.
type Options struct {
	Tolerance       float64
	First, Min, Max float64
	// Fixed keeps every step at First.
	Fixed bool
	// Theta, if not nil, selects the θ-method, whose steps are fixed.
	Theta *float64
	// Bound holds the indices of the parameters that the conditions free.
	Bound []int
	// End is the last time of interest, or +Inf.
	End float64
}

// A BlowUpError reports a solution that grows without bound.
type BlowUpError struct {
	T    float64 // the estimated time of the singularity, or the time reached
	Size float64 // the largest value reached
}

func (e *BlowUpError) Error() string { return "the solution blows up" }

// A Stepper advances one solution.
type Stepper struct{}

// New returns a stepper at a copy of the state, made consistent with the algebraic equations.
func New(p problem.Problem, at problem.State, o Options) (*Stepper, error) {
	return nil, errors.ErrUnsupported
}

// State returns the current state, with its Rate. The slices are valid until the stepper moves.
func (s *Stepper) State() problem.State { return problem.State{} }

// Step takes one step, which ends exactly at limit if it reaches that far.
func (s *Stepper) Step(ctx context.Context, limit float64) error { return nil }

// Within returns a new state, interpolated at a time within the last step.
func (s *Stepper) Within(t float64) problem.State { return problem.State{} }

// Undo returns to the start of the last step.
func (s *Stepper) Undo() {}

// Move carries the current state to another mesh, keeping the step size.
func (s *Stepper) Move(p problem.Problem, transfer problem.Transfer) error { return nil }

// Steady reports whether the solution has settled for good.
func (s *Stepper) Steady() (bool, error) { return false, nil }

// A Report describes the last step.
type Report struct {
	Step, Next                           float64
	Error                                float64 // as a fraction of the tolerance
	Iterations, Rejected, Factorizations int
}

// Report describes the last step.
func (s *Stepper) Report() Report { return Report{} }
