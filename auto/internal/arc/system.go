package arc

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A System is a problem whose free parameters count as unknowns.
type System struct {
	Problem problem.Problem
	Shape   problem.Shape
	Free    []int
	// N is the number of the problem's unknowns, and so the place of the principal
	// parameter in a vector.
	N int
	// Old is [problem.State.Old] in every evaluation.
	Old []float64

	// fixed holds the time and the parameters that are not free.
	fixed problem.State
}

// NewSystem returns the system in which the parameters free vary, and the others
// and the time keep their values in at.
func NewSystem(p problem.Problem, at problem.State, free []int) *System {
	shape := p.Shape()
	return &System{Problem: p, Shape: shape, Free: free, N: shape.Unknowns, fixed: problem.State{Par: slices.Clone(at.Par), T: at.T}}
}

// Vector returns a new vector of zeros.
func (s *System) Vector() []float64 { return make([]float64, s.N+len(s.Free)) }

// Pack returns the vector of a state.
func (s *System) Pack(at problem.State) []float64 {
	x := s.Vector()
	copy(x[:s.N], at.U)
	for k, i := range s.Free {
		x[s.N+k] = at.Par[i]
	}
	return x
}

// State returns the state of a vector. It shares u with x.
func (s *System) State(x []float64) problem.State {
	at := problem.State{U: x[:s.N:s.N], Par: slices.Clone(s.fixed.Par), T: s.fixed.T, Old: s.Old}
	for k, i := range s.Free {
		at.Par[i] = x[s.N+k]
	}
	return at
}

// Residual writes G(x) into f, whose last entry becomes zero.
func (s *System) Residual(x, f []float64) error {
	f[len(f)-1] = 0
	return s.Problem.Residual(s.State(x), f[:len(f)-1])
}

// Unit returns the vector that is 1 at entry i.
func (s *System) Unit(i int) []float64 {
	e := s.Vector()
	e[i] = 1
	return e
}
