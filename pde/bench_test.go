package pde

import (
	"errors"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/demos/bratu"
	"github.com/pdeauto/pdeauto/demos/layers"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// million returns Bratu's problem with a million collocation points.
func million(b *testing.B) (*system, problem.State) {
	b.Helper()
	s := discretize(b, eq.Equations{
		PDE:   bratu.PDE,
		Start: func(p *eq.Point, u []float64) { u[0] = 12 * p.X * (1 - p.X) * p.Y * (1 - p.Y) },
	}, "NTST = 8\nNCOL = 4")
	at := problem.State{U: make([]float64, s.shape.Unknowns), Par: []float64{6}}
	if err := s.Start(at); err != nil {
		b.Fatal(err)
	}
	return s, at
}

func BenchmarkDiscretize(b *testing.B) {
	for b.Loop() {
		million(b)
	}
}

func BenchmarkResidual(b *testing.B) {
	s, at := million(b)
	f := make([]float64, s.shape.Unknowns)
	for b.Loop() {
		if err := s.Residual(at, f); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkJacobian(b *testing.B) {
	s, at := million(b)
	j := s.newJacobian()
	for b.Loop() {
		if err := j.Update(at, nil); err != nil {
			b.Fatal(err)
		}
	}
}

// The time includes that of forming the element matrices.
func BenchmarkFactor(b *testing.B) {
	s, at := million(b)
	j := linearize(b, s, at)
	var factors problem.Factors
	var solver problem.Solver
	factor := func() {
		var err error
		if factors, err = j.Factor(0, factors); err != nil {
			b.Fatal(err)
		}
		solver = factors.Border(problem.Border{}, solver)
	}
	factor()
	for b.Loop() {
		factor()
	}
}

// A step is a residual, a Jacobian, its factors and a solve, for Bratu's problem. The
// functions are those of demos, whose derivatives are exact like an equation file's.
func BenchmarkNewtonStep(b *testing.B) {
	for _, mesh := range []string{"NTST=5,NCOL=4", "NTST=3,NCOL=8"} {
		for form, equations := range []eq.Equations{{PDE: bratu.PDE}, {PDE: layers.PDE, Flux: layers.Flux}} {
			b.Run(mesh+[]string{"/collocated", "/flux"}[form], func(b *testing.B) {
				s := discretize(b, equations, "parnames = ['lambda', 'ratio']\nPAR = { lambda = 6, ratio = 1 }", strings.Split(mesh, ",")...)
				at, j, step := newton(b, s), s.newJacobian(), make([]float64, s.shape.Unknowns)
				var factors problem.Factors
				var solver problem.Solver
				for b.Loop() {
					err := errors.Join(s.Residual(at, step), j.Update(at, []int{0}))
					if err == nil {
						factors, err = j.Factor(0, factors)
					}
					if err != nil {
						b.Fatal(err)
					}
					solver = factors.Border(problem.Border{}, solver)
					solver.Solve(step)
				}
			})
		}
	}
}

// This is all that a run of one point asks for besides Newton's method.
func BenchmarkSmallSystem(b *testing.B) {
	c := parse(b, "NTST = 1\nNCOL = 6")
	for b.Loop() {
		p, err := New(eq.Equations{PDE: bratu.PDE}).Discretize(c)
		if err != nil {
			b.Fatal(err)
		}
		s := p.(*system)
		s.Advise(zeroState(s))
		if _, _, err := s.Finer(); err != nil {
			b.Fatal(err)
		}
	}
}
