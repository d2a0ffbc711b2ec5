// Package steady is the family of steady states. Its tests are those that the
// continuation has itself, and its stability is that of J·v = μ·M·v.
package steady

import (
	"context"
	"math"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/internal/switching"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// states implements [family.Family].
type states struct {
	problem problem.Problem
	set     *constants.Set
	tracker *spectrum.Tracker // nil until needed
}

// New returns the steady states of a problem.
func New(p problem.Problem, set *constants.Set) family.Family { return &states{problem: p, set: set} }

func (s *states) Problem() problem.Problem           { return s.problem }
func (s *states) On(p problem.Problem) family.Family { return New(p, s.set) }
func (s *states) Tests() []family.Test               { return nil }

func (s *states) Traits() family.Traits {
	// Hopf points are what a diagram of orbits starts from.
	stability := s.set.Task == constants.SteadyWithStability || s.set.Task == constants.Periodic
	return family.Traits{Folds: true, Determinant: true, Stability: stability, Steady: true}
}

func (s *states) Accept(context.Context, *family.Point) error { return nil }

func (s *states) Crossing(value complex128, tolerance float64) store.Kind {
	if math.Abs(imag(value)) <= tolerance {
		return store.BP
	}
	return store.HB
}

func (s *states) Spectrum(ctx context.Context, p *family.Point, r family.Request) (family.Spectrum, error) {
	if s.tracker == nil {
		s.tracker = spectrum.New(s.problem.Shape())
	}
	request := spectrum.Request{Border: p.Border, Factors: p.Factors, Scratch: p.Scratch, Vectors: true, Sharp: r.Sharp, Follow: r.Follow}
	if r.Near {
		request.AtLeast = r.Count
		modes, err := s.tracker.Nearest(ctx, p.Jacobian, r.Target, request)
		return family.Spectrum{Modes: convert(modes), Weights: s.problem.Shape().Weights}, err
	}
	request.Stable = r.Count
	result, err := s.tracker.Leading(ctx, p.Jacobian, request)
	return family.Spectrum{Modes: convert(result.Modes), Weights: result.Weights, Doubt: result.Doubt}, err
}

func convert(modes []spectrum.Mode) []family.Mode {
	converted := make([]family.Mode, len(modes))
	for i, m := range modes {
		converted[i] = family.Mode{Value: m.Value, Error: m.Error, Re: m.Re, Im: m.Im}
	}
	return converted
}

// Switch implements [family.Switcher].
func (s *states) Switch(ctx context.Context, site family.Site) ([]family.Start, string, error) {
	return switching.Branches(ctx, s.set, site)
}
