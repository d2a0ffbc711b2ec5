package spectrum

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// A steady is a discretized equation with a state. Its conditions free its last
// parameters.
type steady struct {
	tb       testing.TB
	problem  problem.Problem
	jacobian problem.Jacobian
	at       problem.State
	tracker  *Tracker
}

func discretize(tb testing.TB, equations eq.Equations, text string, par ...float64) *steady {
	tb.Helper()
	stages, err := constants.Parse("c.test.toml", []byte(text))
	if err != nil {
		tb.Fatal(err)
	}
	p, err := pde.New(equations).Discretize(stages[0])
	if err != nil {
		tb.Fatal(err)
	}
	s := &steady{tb, p, p.NewJacobian(), problem.State{U: make([]float64, p.Shape().Unknowns), Par: par}, New(p.Shape())}
	s.check(p.Start(s.at))
	return s
}

func (s *steady) check(err error) {
	s.tb.Helper()
	if err != nil {
		s.tb.Fatal(err)
	}
}

func (s *steady) linearize() problem.Border {
	s.tb.Helper()
	var free []int
	for i := len(s.at.Par) - s.problem.Shape().Conditions; i < len(s.at.Par); i++ {
		free = append(free, i)
	}
	s.check(s.jacobian.Update(s.at, free))
	return Conditions(s.jacobian, s.problem.Shape(), 0)
}

// solve applies Newton's method, with steps of at most the given size.
func (s *steady) solve(longest float64) {
	s.tb.Helper()
	n, m := s.problem.Shape().Unknowns, s.problem.Shape().Conditions
	step := make([]float64, n+m)
	for range 60 {
		s.at.Old = slices.Clone(s.at.U)
		border := s.linearize()
		s.check(s.problem.Residual(s.at, step))
		factors, err := s.jacobian.Factor(0, nil)
		s.check(err)
		factors.Border(border, nil).Solve(step)
		size := floats.Norm(step, math.Inf(1))
		floats.Scale(min(1, longest/size), step)
		floats.Sub(s.at.U, step[:n])
		floats.Sub(s.at.Par[len(s.at.Par)-m:], step[n:])
		if size < 1e-9*floats.Norm(s.at.U, math.Inf(1)) {
			s.at.Old = nil
			return
		}
	}
	s.tb.Fatal("Newton's method does not converge")
}

func (s *steady) leading(r Request) Result {
	s.tb.Helper()
	r.Border = s.linearize()
	result, err := s.tracker.Leading(s.tb.Context(), s.jacobian, r)
	s.check(err)
	s.tb.Logf("at %.4g: %d solves, %d factorizations, %d unstable: %.4g %s", s.at.Par,
		result.Solves, result.Factorizations, result.Unstable, valuesOf(result.Modes[:min(len(result.Modes), 6)]), result.Doubt)
	return result
}

// drift has the eigenvalues s − (nπ)² for every Péclet number.
func drift(tb testing.TB, peclet float64) *steady {
	return discretize(tb, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		u := p.U[0]
		f[0] = u.XX - peclet*u.X + (peclet*peclet/4+p.Par[0])*u.Val
	}}, "parnames = ['s']\nNTST = 6\nNCOL = 6\n[domain]\nx = [0.0, 1.0]", 0)
}

// soliton is a dark soliton of the Gross-Pitaevskii equation in a double well. A
// condition fixes the gauge, and frees a gain.
func soliton(tb testing.TB) *steady {
	s := discretize(tb, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			a, b, mu, gain := p.U[0], p.U[1], p.Par[0], p.Par[1]
			w := 0.02*p.X*p.X + math.Exp(-p.X*p.X) + a.Val*a.Val + b.Val*b.Val - mu
			f[0], f[1] = -0.5*b.XX+w*b.Val+gain*a.Val, 0.5*a.XX-w*a.Val+gain*b.Val
		},
		Integral: func(p *eq.Point, q []float64) { q[0] = p.Old[0].Val*p.U[1].Val - p.Old[1].Val*p.U[0].Val },
		Start:    func(p *eq.Point, u []float64) { u[0] = 0.11 * p.X * math.Exp(-p.X*p.X/16) },
	}, "unames = ['a', 'b']\nparnames = ['mu', 's']\nICP = ['mu', 's']\nNINT = 1\nNTST = 5\nNCOL = 6\n[domain]\nx = [-14.0, 14.0]", 0.37, 0)
	s.solve(0.1)
	return s
}

// pulse is a travelling pulse of the FitzHugh-Nagumo equations on a ring. Its
// essential spectrum is a line of eigenvalues close to the imaginary axis.
func pulse(tb testing.TB) *steady {
	s := discretize(tb, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u, w, epsilon, c := p.U[0], p.U[1], p.Par[0], p.Par[1]
			f[0], f[1] = u.XX+c*u.X+u.Val*(1-u.Val)*(u.Val-0.1)-w.Val, c*w.X+epsilon*(u.Val-2*w.Val)
		},
		Integral: func(p *eq.Point, q []float64) { q[0] = p.Old[0].X * (p.U[0].Val - p.Old[0].Val) },
		Start: func(p *eq.Point, u []float64) {
			u[0], u[1] = (math.Tanh((p.X+35)/2.8)-math.Tanh(p.X/2.8))/2, max(-0.004*p.X, 0)
			if p.X <= -35 {
				u[1] = 0.14 * math.Exp((p.X+35)/30)
			}
		},
	}, "unames = ['u', 'w']\nparnames = ['eps', 'c']\nICP = ['eps', 'c']\nNINT = 1\nNTST = 0\nNCOL = 5\n"+
		"[domain]\nx = [-250.0, 50.0]\ncells = [100]\nperiodic = ['x']", 0.003, 0.5)
	s.solve(0.2)
	return s
}

// poiseuille is plane Poiseuille flow with the critical wavelength. A pair of
// eigenvalues ±0.26943i crosses the axis at Re = 5772.22.
func poiseuille(tb testing.TB) *steady {
	return discretize(tb, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			psi, w := p.U[0], p.U[1]
			f[0], f[1] = psi.Lap()+w.Val, w.Lap()/p.Par[0]-(psi.Y*w.X-psi.X*w.Y)
		},
		Mass:  func(_ *eq.Point, m []float64) { m[0], m[1] = 0, 1 },
		BC:    func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val-(b.Y-b.Y*b.Y*b.Y/3), b.U[0].Y },
		Start: func(p *eq.Point, u []float64) { u[0], u[1] = p.Y-p.Y*p.Y*p.Y/3, 2*p.Y },
	}, "unames = ['psi', 'omega']\nparnames = ['Re']\nNTST = 0\nNCOL = 12\n[domain]\nx = [0.0, 6.156605498137872]\n"+
		"y = [-1.0, -0.9, -0.7, 0.0, 0.7, 0.9, 1.0]\ncells = [2, 1]\nperiodic = ['x']", 5500)
}
