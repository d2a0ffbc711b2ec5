// Package testproblem turns a small Go function into a [problem.Model], so that
// continuation can be tested without a discretization.
//
// system.go holds the model and its problem; jacobian.go the derivatives and
// the dense solver.
package testproblem

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A System is M·du/dt = F(u, p, t), Q(u, p) = 0. Only N and F are required.
// It is its own [problem.Model], and has one field on N nodes of a line.
type System struct {
	N          int
	Conditions int
	// Fields is the number of fields among which the unknowns are dealt; 0 means 1.
	Fields int
	// F writes the N equations and then the conditions. at.Old is never nil.
	F func(at problem.State, f []float64)
	// Derivative writes ∂F/∂u and then ∂Q/∂u, by rows, into j, which is zeroed.
	// If it is nil, differences of sixth order take its place.
	Derivative func(at problem.State, j []float64)
	// Mass writes the diagonal of M, which is otherwise 1.
	Mass func(at problem.State, m []float64)
	// Start writes the initial guess into at.U, which is otherwise 0.
	Start func(at problem.State)
	// Measure writes one value for each name in Measures.
	Measure  func(at problem.State, m []float64)
	Measures []string
	// Weights are 1/N if nil.
	Weights []float64
	// Reach replaces the estimate from the symmetric and skew parts of M⁻¹J.
	Reach *problem.Reach
	// Room is [problem.Shape.Room]; 0 means plenty.
	Room int
	// Finer returns a more accurate system. If it is nil, the system is exact
	// and is its own refinement. A nil transfer copies.
	Finer func() (*System, problem.Transfer)
	// Adapt is [problem.Problem.Adapt]. If it is nil, the system never changes.
	Adapt func(goal problem.Goal) (problem.Adaptation, error)
	// Resize returns the system of n unknowns, to restore a solution stored
	// after Adapt.
	Resize func(n int) *System
}

// Problem returns the system as a problem.
func (s *System) Problem() problem.Problem { return discrete{s} }

// Discretize implements [problem.Model]. It ignores the constants.
func (s *System) Discretize(*constants.Set) (problem.Problem, error) { return s.Problem(), nil }

// Restore implements [problem.Model]. It ignores the constants.
func (s *System) Restore(_ *constants.Set, stored *problem.Snapshot) (p problem.Problem, u, tangent []float64, err error) {
	if len(stored.U) != s.N {
		if s.Resize == nil {
			return nil, nil, nil, problem.Inputf("the stored solution has %d unknowns, and the system %d", len(stored.U), s.N)
		}
		s = s.Resize(len(stored.U))
	}
	return s.Problem(), slices.Clone(stored.U), slices.Clone(stored.Tangent), nil
}

// evaluate writes F and Q, and reports the first that is not finite.
func (s *System) evaluate(at problem.State, f []float64) error {
	clear(f[:s.N+s.Conditions])
	s.F(at, f)
	for i, v := range f[:s.N+s.Conditions] {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return &problem.NotFiniteError{What: fmt.Sprintf("F gives f[%d] = %v", i, v), Where: fmt.Sprint("the parameters ", at.Par)}
		}
	}
	return nil
}

func (s *System) mass(at problem.State) []float64 {
	m := slices.Repeat([]float64{1}, s.N)
	if s.Mass != nil {
		s.Mass(at, m)
	}
	return m
}

func withOld(at problem.State) problem.State {
	if at.Old == nil {
		at.Old = at.U
	}
	return at
}

// discrete implements [problem.Problem].
type discrete struct{ s *System }

func (d discrete) Shape() problem.Shape {
	s := d.s
	shape := problem.Shape{Unknowns: s.N, Fields: max(1, s.Fields), Conditions: s.Conditions, Weights: s.Weights, Measures: s.Measures, Room: s.Room}
	if shape.Weights == nil {
		shape.Weights = slices.Repeat([]float64{1 / float64(s.N)}, s.N)
	}
	if shape.Room == 0 {
		shape.Room = 100
	}
	return shape
}

func (d discrete) Start(at problem.State) error {
	clear(at.U)
	if d.s.Start != nil {
		d.s.Start(at)
	}
	return nil
}

func (d discrete) Residual(at problem.State, f []float64) error {
	at = withOld(at)
	if err := d.s.evaluate(at, f); err != nil {
		return err
	}
	if at.Rate != nil {
		for i, m := range d.s.mass(at) {
			f[i] -= m * at.Rate[i]
		}
	}
	return nil
}

func (d discrete) NewJacobian() problem.Jacobian { return &jacobian{s: d.s} }

func (d discrete) Observe(at problem.State, _ bool) (problem.Observation, error) {
	u := at.U[:d.s.N]
	o := problem.Observation{Max: []float64{floats.Max(u)}, Min: []float64{floats.Min(u)}, Measures: make([]float64, len(d.s.Measures))}
	if d.s.Measure != nil {
		d.s.Measure(withOld(at), o.Measures)
	}
	return o, nil
}

func (d discrete) Snapshot(u, tangent []float64) *problem.Snapshot {
	places := make([]float64, d.s.N)
	for i := range places {
		places[i] = float64(i) / float64(max(d.s.N-1, 1))
	}
	return &problem.Snapshot{Order: 1, Dim: 1, Fields: []string{"u"}, Places: places, U: u, Tangent: tangent}
}

func (d discrete) Finer() (problem.Problem, problem.Transfer, error) {
	if d.s.Finer == nil {
		return d, slices.Clone[[]float64], nil
	}
	finer, transfer := d.s.Finer()
	if transfer == nil {
		transfer = slices.Clone[[]float64]
	}
	return finer.Problem(), transfer, nil
}

func (d discrete) Adapt(goal problem.Goal) (problem.Adaptation, error) {
	if d.s.Adapt == nil {
		return problem.Adaptation{Elements: d.s.N}, nil
	}
	return d.s.Adapt(goal)
}

func (discrete) Diagnose(problem.State) string { return "the equations do not determine the unknowns" }
