package orbit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// A reference fixes the phase of an orbit without forcing, by the condition
//
//	∫ ⟨u − state, shape′⟩ = 0.
//
// It stays the same for as long as the orbits resemble it, so that the branch is
// one smooth curve from step to step.
type reference struct {
	// state is an orbit, and shape its oscillation or, at a Hopf point, that of the
	// orbits nearby.
	state, shape []float64
	// row is the gradient of the condition.
	row []float64
}

// refer sets the reference of a new system. A nil shape stands for the state.
func (s *system) refer(state, shape []float64) {
	r := &s.reference
	r.row = make([]float64, s.shape.Unknowns)
	if s.forced() {
		return
	}
	if shape == nil {
		shape = state
	}
	r.state, r.shape = slices.Clone(state), s.oscillation(shape)
	slopes := s.slopes(r.shape)
	if square := vec.Dot(s.balanced, slopes, slopes); square > 0 {
		floats.Scale(1/square, floats.MulTo(r.row, s.balanced, slopes))
	}
}

// inherit is refer with the reference of another system.
func (s *system) inherit(r reference, transfer func([]float64) []float64) {
	if s.forced() {
		s.refer(nil, nil)
		return
	}
	s.refer(transfer(r.state), transfer(r.shape))
}

// slopes returns the derivative of a function by the phase.
func (s *system) slopes(u []float64) []float64 {
	c, slopes := s.curve(u), make([]float64, s.shape.Unknowns)
	for point := range s.mesh.points() {
		s.mesh.slope(s.block(slopes, point), c, point)
	}
	return slopes
}

func (r reference) residual(u []float64) (sum float64) {
	for i, x := range r.state {
		sum += r.row[i] * (u[i] - x)
	}
	return sum
}

// resemblance is the least cosine between the motions of an orbit and of its reference.
const resemblance = 0.8

// outgrown reports whether an orbit needs a new reference.
func (s *system) outgrown(u []float64) bool {
	if s.forced() {
		return false
	}
	now, then := s.slopes(u), s.slopes(s.reference.shape)
	return vec.Dot(s.balanced, now, then) < resemblance*vec.Norm(s.balanced, now)*vec.Norm(s.balanced, then)
}

// amplitude returns the part of an orbit's oscillation along that of the
// reference, relative to the largest so far. It changes sign at a Hopf point.
func (s *system) amplitude(u []float64) float64 {
	return vec.Dot(s.balanced, s.oscillation(u), s.reference.shape) / vec.Norm(s.balanced, s.reference.shape)
}

// vanishing is the amplitude below which an orbit has the shape of those next to
// a Hopf point, and what else it shows is error.
const vanishing = 1e-5

func (s *system) vanished(u []float64) bool {
	return !s.forced() && math.Abs(s.amplitude(u)) <= vanishing
}
