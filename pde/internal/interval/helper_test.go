package interval_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// parse returns the constants of one field u and one parameter a = 1 on the unit
// interval, with overrides.
func parse(t testing.TB, overrides ...string) *constants.Set {
	t.Helper()
	const text = "unames = ['u']\nparnames = ['a']\nPAR = { a = 1.0 }\nNTST = 2\nNCOL = 4\n[domain]\nx = [0.0, 1.0]\n"
	stages, err := constants.Parse("c.test.toml", []byte(text), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return stages[0]
}

// A sample is a problem at a state.
type sample struct {
	problem.Problem
	t  testing.TB
	c  *constants.Set
	at problem.State
}

// start returns a problem at its Start.
func start(t testing.TB, equations eq.Equations, overrides ...string) *sample {
	t.Helper()
	c := parse(t, overrides...)
	p, err := pde.New(equations).Discretize(c)
	must(t, err)
	s := &sample{p, t, c, problem.State{U: make([]float64, p.Shape().Unknowns), Par: slices.Clone(c.Values)}}
	must(t, p.Start(s.at))
	return s
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (s *sample) residual(at problem.State) []float64 {
	s.t.Helper()
	f := make([]float64, s.Shape().Unknowns+s.Shape().Conditions)
	must(s.t, s.Residual(at, f))
	return f
}

// step takes one Newton step, and returns its size.
func (s *sample) step() float64 {
	s.t.Helper()
	j := s.NewJacobian()
	must(s.t, j.Update(s.at, nil))
	factors, err := j.Factor(0, nil)
	must(s.t, err)
	step := s.residual(s.at)
	factors.Border(problem.Border{}, nil).Solve(step)
	floats.Sub(s.at.U, step)
	return largest(step)
}

// solve takes Newton steps until they are at the level of rounding errors.
func (s *sample) solve() *sample {
	s.t.Helper()
	for range 12 {
		if s.step() <= 1e-10*largest(s.at.U) {
			return s
		}
	}
	s.t.Fatal("Newton's method does not converge")
	return nil
}

func (s *sample) measures() []float64 {
	s.t.Helper()
	o, err := s.Observe(s.at, true)
	must(s.t, err)
	return o.Measures
}

// error returns the measure of that name.
func (s *sample) error() float64 { return s.measures()[len(s.Shape().Measures)-1] }

func largest(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

func random(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// agree compares two vectors, relative to the size of the second.
func agree(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if miss := floats.Distance(got, want, math.Inf(1)); !(miss <= tolerance*largest(want)) || floats.HasNaN(got) {
		t.Errorf("%s is off by %.2g of %.2g", what, miss, largest(want))
	}
}

// jet returns the derivatives of a field.
func jet(u eq.Field) [5]float64 { return [5]float64{u.Val, u.X, u.XX, u.XXX, u.XXXX} }
