package problem

import "errors"

// This file has the interfaces that a [Problem], a [Jacobian] or a [Solver] may
// add. The continuation does without any of them.

// ErrNotSmooth says that a derivative of second or third order does not exist
// at a state, as for |u|·u at 0.
var ErrNotSmooth = errors.New("the equations have no higher derivatives there")

// A Direction is a change of a [State]. A nil part does not change.
type Direction struct {
	U    []float64
	Par  []float64 // one per name in parnames
	Rate []float64 // of du/dt; a nil [State.Rate] counts as zero
}

// A Differentiator is a [Problem] that knows the higher derivatives of
// G = (F − M·Rate, Q). [State.Old] is held fixed, also where it defaults to U.
// An error matches [ErrNotSmooth] if a derivative does not exist.
type Differentiator interface {
	// Derivative writes the mixed derivative of G in one, two or three
	// directions into dst, which is as long as a residual.
	Derivative(at State, dst []float64, directions ...Direction) error
	// HessianProduct writes the gradient of w·G′v into dst: by u, and then by
	// the parameters whose indices are in free. w is as long as a residual.
	HessianProduct(at State, w []float64, v Direction, free []int, dst []float64) error
}

// A RateJacobian is a [Jacobian] that can include the change of the mass.
type RateJacobian interface {
	// UpdateAtRate is Update for F − M(u, p)·at.Rate in place of F.
	UpdateAtRate(at State, free []int) error
}

// An Inexact is a [Solver] that iterates. A solve that fails leaves NaN.
type Inexact interface {
	// SetTolerance sets the relative error of the solves that follow.
	SetTolerance(relative float64)
}

// A Translator is a [Problem] on a domain that may have periodic directions.
type Translator interface {
	// Translations returns the derivative of u along each periodic direction,
	// at every unknown.
	Translations(u []float64) [][]float64
}

// A Refiner is a [Problem] whose elements can be halved. That converges for
// rough solutions too, where the higher order of Finer gains little.
type Refiner interface {
	// Halved returns the same model, of the same order, on halved elements.
	Halved() (Problem, Transfer, error)
}
