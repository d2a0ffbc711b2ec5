package pde

import (
	"math"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// million returns Bratu's problem with a million collocation points.
func million(b *testing.B) (*system, problem.State) {
	b.Helper()
	s := discretize(b, eq.Equations{
		PDE:   func(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() + p.Par[0]*math.Exp(p.U[0].Val) },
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
