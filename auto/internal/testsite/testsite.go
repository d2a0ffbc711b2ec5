// Package testsite makes the sites of small systems in one parameter, for the tests
// of the parts of the continuation.
package testsite

import (
	"testing"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/steady"
	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// Field returns the system du/dt = f(u, a) of n unknowns, each of the weight 1.
func Field(n int, f func(u []float64, a float64, f []float64)) *testproblem.System {
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = 1
	}
	return &testproblem.System{N: n, Weights: weights, F: func(at problem.State, out []float64) { f(at.U, at.Par[0], out) }}
}

// New returns the steady state u of a system at the parameter a, and constants with the overrides.
func New(t testing.TB, system *testproblem.System, a float64, u []float64, overrides ...string) (family.Site, *constants.Set) {
	t.Helper()
	stages, err := constants.Parse("c.test.toml", []byte("parnames = ['a']"), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	set := stages[0]
	return family.Site{Family: steady.New(system.Problem(), set), At: problem.State{U: u, Par: []float64{a}}, Free: set.Free}, set
}
