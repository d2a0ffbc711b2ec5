package pde

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// Each order of derivative is checked against differences of the one below.
func TestHigherDerivativesAreThoseOfTheResidual(t *testing.T) {
	fewerChecks(t, 25)
	rapid.Check(t, func(t *rapid.T) {
		s, at, random := randomSystem(t)
		n := s.shape.Unknowns
		if n > 80 {
			return
		}
		at.Rate = random(n)
		var directions []problem.Direction
		derivative := func(at problem.State, directions []problem.Direction) []float64 {
			f := make([]float64, n+1)
			err := s.Residual(at, f)
			if len(directions) > 0 {
				err = s.Derivative(at, f, directions...)
			}
			if err != nil {
				t.Fatal(err)
			}
			return f
		}
		for _, tolerance := range []float64{1e-6, 1e-5, 1e-3} {
			d, want := problem.Direction{U: random(n), Par: random(2), Rate: random(n)}, make([]float64, n+1)
			for _, h := range []float64{1e-2, -1e-2} {
				moved := at
				moved.U, moved.Rate = floats.AddScaledTo(make([]float64, n), at.U, h, d.U), floats.AddScaledTo(make([]float64, n), at.Rate, h, d.Rate)
				moved.Par = floats.AddScaledTo(make([]float64, 2), at.Par, h, d.Par)
				floats.AddScaled(want, 0.5/h, derivative(moved, directions))
			}
			directions = append(directions, d)
			agree(t, fmt.Sprint("the derivative of order ", len(directions)), derivative(at, directions), want, tolerance)
		}

		w, gradient := random(n+1), make([]float64, n+1)
		if err := s.HessianProduct(at, w, directions[0], []int{1}, gradient); err != nil {
			t.Fatal(err)
		}
		z := random(n + 1)
		second := derivative(at, []problem.Direction{directions[0], {U: z[:n], Par: []float64{0, z[n]}}})
		if got, want := floats.Dot(gradient, z), floats.Dot(w, second); math.Abs(got-want) > 1e-6*floats.Norm(w, 2)*floats.Norm(second, 2) {
			t.Fatalf("the Hessian product gives %g, want %g", got, want)
		}
	})
}

func TestTranslationsAreDerivativesAlongPeriodicDirections(t *testing.T) {
	start := func(derivative bool) eq.Equations {
		return eq.Equations{PDE: laplace, Start: func(p *eq.Point, u []float64) {
			f := wave(p, 0, 1, math.Pi)
			if u[0], u[1] = f.Val, f.Val; derivative {
				u[0], u[1] = f.Y, f.Y
			}
		}}
	}
	var values [2][]float64
	var s *system
	for i := range values {
		s = discretize(t, start(i == 1), twoFields+"orders = { v = 0 }\nNCOL = 10\n[domain]\nx = [0, 1]\ny = [0, 2]\nperiodic = ['y']")
		at := zeroState(s)
		if err := s.Start(at); err != nil {
			t.Fatal(err)
		}
		values[i] = at.U
	}
	translations := s.Translations(values[0])
	if len(translations) != 1 {
		t.Fatalf("%d translations", len(translations))
	}
	agree(t, "the translation", translations[0], values[1], 1e-7)
}
