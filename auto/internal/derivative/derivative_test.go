package derivative

import (
	"errors"
	"math"
	"testing"

	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// ordinary returns the derivative of the given order of a function of one unknown.
func ordinary(f func(float64) float64, x float64, order int) (float64, error) {
	s := &testproblem.System{N: 1, F: func(at problem.State, out []float64) { out[0] = f(at.U[0]) }}
	along, dst := problem.Direction{U: []float64{1}}, make([]float64, 1)
	err := Of(s.Problem()).Derivative(problem.State{U: []float64{x}}, dst, []problem.Direction{along, along, along}[:order]...)
	return dst[0], err
}

func TestDerivativesInAnyUnits(t *testing.T) {
	for _, unit := range []float64{1e-12, 1e-5, 1, 1e3, 1e12} {
		for _, x := range []float64{0, 1e-17, 1e-3, 0.7, 20} {
			for order, want := range map[int]float64{2: 2 * math.Pow(1+x, -3), 3: -6 / math.Pow(1+x, 4)} {
				got, err := ordinary(func(u float64) float64 { return 1 / (1 + u/unit) }, x*unit, order)
				if got *= math.Pow(unit, float64(order)); err != nil || !(math.Abs(got/want-1) < 1e-6) {
					t.Errorf("order %d at %g in the unit %g: %v, %v; want %v", order, x, unit, got, err, want)
				}
			}
		}
	}
}

func TestLinearFunctionsHaveNoHigherDerivatives(t *testing.T) {
	for _, x := range []float64{0, 1e-17, 0.3, 1e9} {
		for order := 2; order <= 3; order++ {
			if got, err := ordinary(func(u float64) float64 { return 0.1*u + 0.7*u }, x, order); got != 0 || err != nil {
				t.Errorf("order %d at %g: %v, %v", order, x, got, err)
			}
		}
	}
}

func TestRoughFunctions(t *testing.T) {
	for name, f := range map[string]func(float64) float64{
		"|u|·u": func(u float64) float64 { return u + math.Abs(u)*u },
		"u^1.5": func(u float64) float64 { return u + math.Pow(u, 1.5) },
	} {
		if got, err := ordinary(f, 0, 3); !errors.Is(err, problem.ErrNotSmooth) {
			t.Errorf("%s has the third derivative %v at 0, with the error %v", name, got, err)
		}
	}
}

func TestHessianProductWithMassAndCondition(t *testing.T) {
	s := &testproblem.System{
		N: 2, Conditions: 1,
		F: func(at problem.State, f []float64) {
			u, p := at.U, at.Par
			f[0], f[1], f[2] = p[1]*u[0]*u[1], math.Exp(u[1]), u[0]*at.Old[0]*u[0]
		},
		Mass: func(at problem.State, m []float64) { m[0], m[1] = at.U[0]*at.U[0], 3*at.Par[1] },
	}
	at := problem.State{U: []float64{2, 0}, Par: []float64{9, 5}}
	v := problem.Direction{U: []float64{1, 2}, Par: []float64{0, 3}, Rate: []float64{4, 5}}
	got := make([]float64, 3)
	if err := Of(s.Problem()).HessianProduct(at, []float64{1, 10, 100}, v, []int{1}, got); err != nil {
		t.Fatal(err)
	}
	// w·G′v = p·u₁ + 2p·u₀ + 3u₀u₁ − 4u₀² + 10·(2·exp(u₁) − 15p) + 400u₀
	for i, want := range []float64{10 - 16 + 400, 5 + 6 + 20, 4 - 150} {
		if !(math.Abs(got[i]-want) < 1e-7) {
			t.Errorf("entry %d is %v, want %v", i, got[i], want)
		}
	}
}

func TestKinkFarAwayDoesNotCount(t *testing.T) {
	if got, err := ordinary(func(u float64) float64 { return u + math.Pow(max(u-5, 0), 2) }, 0, 2); got != 0 || err != nil {
		t.Errorf("the second derivative is %v, with the error %v", got, err)
	}
}
