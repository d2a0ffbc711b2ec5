// Package arc is the linear algebra of a curve of solutions. It sees a
// [problem.Problem] as a system G(x) = 0 with one unknown too many, where x
// holds u and then the free parameters, the principal one first.
//
// system.go has the [System] and its metric; linear.go its bordered Jacobian;
// phase.go the conditions under a continuous symmetry; newton.go the corrector;
// size.go the measure of convergence; start.go the first solution; and
// hermite.go the cubic between two points.
package arc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A System is a problem with its free parameters and the storage to solve it.
// It holds one factorization, and is not safe for concurrent use.
type System struct {
	Problem problem.Problem
	Shape   problem.Shape
	Free    []int
	// Old is [problem.State.Old] in every evaluation, if the user has conditions.
	Old []float64
	// Boost multiplies the fields in the metric. It is 1 unless they are too
	// small for the shape of the curve to be seen.
	Boost float64
	// Faint is the norm below which the fields may be rounding noise.
	Faint float64
	// Symmetries is the number of continuous symmetries that move the solutions.
	Symmetries int
	// Log, if not nil, is told the relative size of each Newton update.
	Log func(size float64)
	// Work counts what has been computed. The caller may reset it.
	Work Work

	limits      constants.Newton
	par         []float64
	time        float64
	conditioned bool
	// weights and parWeights are the user's metric.
	weights, parWeights []float64

	linear
	gauge
	updates [][]float64 // of Broyden's method
	trial   []float64
}

// Work is a count of operations.
type Work struct{ Factorizations, Iterations int }

// New returns the system in which the parameters free vary, and the others and
// the time keep their values in at. Parameters beyond the user's have no weight.
func New(p problem.Problem, set *constants.Set, at problem.State, free []int) *System {
	shape := p.Shape()
	s := &System{
		Problem: p, Shape: shape, Free: free, Old: at.Old, Boost: 1, Faint: 1e-12,
		limits: set.Newton, par: slices.Clone(at.Par), time: at.T, conditioned: set.Conditions > 0,
		weights: shape.Weights, parWeights: make([]float64, len(free)),
		gauge: newGauge(shape.Fields),
	}
	for k, i := range free {
		if i < len(set.ParameterWeights) {
			s.parWeights[k] = set.ParameterWeights[i]
		}
	}
	if slices.ContainsFunc(set.FieldWeights, func(w float64) bool { return w != 1 }) {
		s.weights = slices.Clone(s.weights)
		for i := range s.weights {
			s.weights[i] *= set.FieldWeights[i%len(set.FieldWeights)]
		}
	}
	if curve, ok := p.(interface{ Amplitude() float64 }); ok {
		// An eigenvalue fixes the fields, to its own rounding error however small they are.
		s.Expect(curve.Amplitude())
	}
	return s
}

// Vector returns a new vector of zeros.
func (s *System) Vector() []float64 { return make([]float64, s.Shape.Unknowns+len(s.Free)) }

// Pack returns the vector of a state.
func (s *System) Pack(at problem.State) []float64 {
	x := s.Vector()
	n := copy(x[:s.Shape.Unknowns], at.U)
	for k, i := range s.Free {
		x[n+k] = at.Par[i]
	}
	return x
}

// State returns the state of a vector. It shares x, and its parameters are
// valid until the system is next used.
func (s *System) State(x []float64) problem.State {
	n := s.Shape.Unknowns
	for k, i := range s.Free {
		s.par[i] = x[n+k]
	}
	at := problem.State{U: x[:n:n], Par: s.par, T: s.time}
	if s.conditioned {
		at.Old = s.Old
	}
	return at
}

// Residual writes G(x) into f, whose last entry becomes zero.
func (s *System) Residual(x, f []float64) error {
	f[len(f)-1] = 0
	return s.Problem.Residual(s.State(x), f[:len(f)-1])
}

// Parts returns the shares of the fields and of the parameters in the user's
// inner product of a and b.
func (s *System) Parts(a, b []float64) (fields, parameters float64) {
	n := s.Shape.Unknowns
	return vec.Dot(s.weights, a, b), vec.Dot(s.parWeights, a[n:], b[n:])
}

// Dot is the inner product that defines arclength and angles.
func (s *System) Dot(a, b []float64) float64 {
	fields, parameters := s.Parts(a, b)
	return s.Boost*s.Boost*fields + parameters
}

// Norm is the norm of [System.Dot].
func (s *System) Norm(a []float64) float64 { return math.Sqrt(s.Dot(a, a)) }

// Normalize scales a to norm 1, unless its norm is 0, and returns the old norm.
func (s *System) Normalize(a []float64) float64 {
	norm := s.Norm(a)
	if norm > 0 {
		floats.Scale(1/norm, a)
	}
	return norm
}

// Angle returns the angle between two unit vectors.
func (s *System) Angle(a, b []float64) float64 { return math.Acos(max(-1, min(1, s.Dot(a, b)))) }

// Dual writes the row for which row·x = Dot(t, x), and returns it.
func (s *System) Dual(row, t []float64) []float64 {
	n := s.Shape.Unknowns
	clear(row)
	for i, w := range s.weights {
		row[i] = s.Boost * s.Boost * w * t[i]
	}
	floats.MulTo(row[n:], s.parWeights, t[n:])
	return row
}
