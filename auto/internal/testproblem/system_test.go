package testproblem

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// example has J = [2 3; 1 0], ∂F/∂p = (1, 0) and M = diag(2, 0).
func example(t *testing.T) problem.Jacobian {
	t.Helper()
	s := System{
		N: 2,
		F: func(at problem.State, f []float64) {
			f[0], f[1] = at.Par[0]*math.Exp(at.U[0])+3*at.U[1], math.Sin(at.U[0])
		},
		Mass: func(_ problem.State, m []float64) { m[0], m[1] = 2, 0 },
	}
	j := s.Problem().NewJacobian()
	if err := j.Update(problem.State{U: []float64{0, 1}, Par: []float64{2}}, []int{0}); err != nil {
		t.Fatal(err)
	}
	return j
}

func TestBorderedSolve(t *testing.T) {
	j := example(t)
	factors, _ := j.Factor(0, nil)
	solver := factors.Border(problem.Border{Columns: [][]float64{j.Column(0)}, Rows: [][]float64{{0, 5}}, Corner: []float64{4}}, nil)
	x, y := []float64{11, 1, 22}, []float64{4, 18, 13}
	solver.Solve(x)
	solver.SolveTransposed(y)
	if want := []float64{1, 2, 3}; !floats.EqualApprox(x, want, 1e-12) || !floats.EqualApprox(y, want, 1e-12) {
		t.Errorf("got %v and %v, want %v", x, y, want)
	}
	if log, sign := solver.LogDet(); sign != -1 || math.Abs(log-math.Log(7)) > 1e-12 {
		t.Errorf("the determinant is %d·%g, want −7", sign, math.Exp(log))
	}
}

func TestComplexShift(t *testing.T) {
	factors, _ := example(t).Factor(1+2i, nil)
	x := []float64{0, 1, 0, 0}
	factors.Border(problem.Border{}, nil).Solve(x)
	if u, v := complex(x[0], x[2]), complex(x[1], x[3]); cmplx.Abs(u-1)+cmplx.Abs(v-4i/3) > 1e-12 {
		t.Errorf("got %v, %v", u, v)
	}
}
