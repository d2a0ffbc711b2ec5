package pde

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

func laplace(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() }

func zeroState(s *system) problem.State {
	return problem.State{U: make([]float64, s.shape.Unknowns), Par: s.constants.Values}
}

func says(t *testing.T, message string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(message, phrase) {
			t.Errorf("%q does not say %q", message, phrase)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for _, c := range []struct {
		pde       func(*eq.Point, []float64)
		constants string
		want      []string
	}{
		{nil, "", []string{"no function PDE"}},
		{laplace, oneFreed, []string{"no function Integral"}},
		{laplace, "measures = ['m']", []string{"no function Measure"}},
		{laplace, "NTST = 20", []string{"is a depth", "1.1e+12 elements", "NTST = 4", "cells = [20, 20]"}},
		{laplace, "NTST = 1000000", []string{"is a depth", "far more than"}},
		{laplace, "NTST = 20\ndomain.x = [0, 1]", []string{"is a depth", "cells = [20]"}},
		{laplace, "NCOL = 16\ndomain.cells = [3000, 3000]", []string{"9000000 base cells", "fewer base cells"}},
		{laplace, "NCOL = 1\ndomain.disk = { radius = 1 }", []string{"NCOL = 1 does not converge"}},
		{func(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() + p.U[0].XY }, "NCOL = 1", []string{"mixed derivative"}},
		{func(p *eq.Point, f []float64) { f[0] = p.U[1].Lap() }, "", []string{"PDE panicked", "fault_test.go:", "unames"}},
	} {
		p, err := New(eq.Equations{PDE: c.pde}).Discretize(parse(t, c.constants))
		if err == nil {
			err = p.NewJacobian().Update(zeroState(p.(*system)), nil)
		}
		if _, ok := errors.AsType[*problem.InputError](err); !ok {
			t.Fatalf("%q: error %v, want an input error", c.constants, err)
		}
		says(t, err.Error(), c.want...)
	}
}

func TestNaNIsReportedWithItsPlace(t *testing.T) {
	s := discretize(t, eq.Equations{PDE: laplace, BC: func(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val + math.Sqrt(0.999-b.X) }}, "")
	err := s.Residual(zeroState(s), make([]float64, s.shape.Unknowns))
	if _, ok := errors.AsType[*problem.NotFiniteError](err); !ok {
		t.Fatalf("error %v", err)
	}
	says(t, err.Error(), "BC gives g[0] = NaN", "x = 1,", `"right"`)
}

func TestSingularProblemsAreDiagnosed(t *testing.T) {
	for _, c := range []struct {
		equations       eq.Equations
		constants, want string
	}{
		{eq.Equations{PDE: laplace, BC: func(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) }}, "", "pure Neumann"},
		{eq.Equations{PDE: laplace}, "domain.periodic = ['x', 'y']", "up to a constant"},
		{eq.Equations{PDE: laplace}, twoFields, "f[1] of PDE"},
		{eq.Equations{PDE: laplace, BC: func(b *eq.Boundary, g []float64) {
			if b.Side != "top" {
				g[0] = b.U[0].Val
			}
		}}, "", `on the side "top"`},
	} {
		s := discretize(t, c.equations, c.constants)
		factors, err := linearize(t, s, zeroState(s)).Factor(0, nil)
		if err != nil {
			t.Fatal(err)
		}
		if pivot := factors.Border(problem.Border{}, nil).Pivot(); pivot > 1e-11 {
			t.Errorf("%s: the least pivot is %g", c.want, pivot)
		}
		says(t, s.Diagnose(zeroState(s)), c.want)
	}
}

func TestSecondOrderElementsAreWarnedOf(t *testing.T) {
	mixed := func(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() + p.U[0].XY }
	for _, c := range []struct {
		pde       func(*eq.Point, []float64)
		constants string
		warnings  int
	}{{laplace, "NCOL = 2", 0}, {mixed, "NCOL = 3", 0}, {mixed, "NCOL = 2", 1}, {laplace, "NCOL = 2\ndomain.disk = { radius = 1 }", 1}} {
		s := discretize(t, eq.Equations{PDE: c.pde}, c.constants)
		if advice := s.Advise(zeroState(s)); len(advice) != c.warnings {
			t.Errorf("%q: warnings %q, want %d", c.constants, advice, c.warnings)
		}
	}
}

func TestASecondDerivativeInBCIsRefused(t *testing.T) {
	s := discretize(t, eq.Equations{PDE: laplace, BC: func(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val + b.U[0].Lap() }}, "")
	err := s.Residual(zeroState(s), make([]float64, s.shape.Unknowns))
	if _, ok := errors.AsType[*problem.InputError](err); !ok {
		t.Fatalf("error %v, want an input error", err)
	}
	says(t, err.Error(), "BC reads a second derivative")
}
