package pde

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// inUnits returns equations for the fields u·fields[i] on a domain that is length
// times as large, with each equation and condition multiplied by rows[i].
func inUnits(e eq.Equations, fields, rows []float64, length float64) eq.Equations {
	plain := func(p eq.Point) eq.Point {
		p.X, p.Y, p.U = p.X/length, p.Y/length, slices.Clone(p.U)
		for i, u := range p.U {
			a, b, c := 1/fields[i], length/fields[i], length*length/fields[i]
			p.U[i] = eq.Field{Val: a * u.Val, X: b * u.X, Y: b * u.Y, XX: c * u.XX, YY: c * u.YY, XY: c * u.XY}
		}
		return p
	}
	scaled := eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			q := plain(*p)
			e.PDE(&q, f)
			floats.Mul(f, rows)
		},
		Mass: func(p *eq.Point, m []float64) {
			e.Mass(p, m)
			floats.Mul(m, rows)
			floats.Div(m, fields)
		},
		BC: func(b *eq.Boundary, g []float64) {
			c := *b
			c.Point, c.Flux = plain(b.Point), floats.DivTo(make([]float64, len(rows)), b.Flux, rows)
			floats.Scale(1/length, c.Flux)
			e.BC(&c, g)
			g[0] *= rows[1]
		},
	}
	if e.Flux != nil {
		scaled.Flux = func(p *eq.Point, flux []eq.Vector) {
			q := plain(*p)
			e.Flux(&q, flux)
			for i, v := range flux {
				flux[i] = eq.Vector{X: v.X * rows[i] * length, Y: v.Y * rows[i] * length}
			}
		}
	}
	return scaled
}

func TestTheSolverIgnoresUnits(t *testing.T) {
	fewerChecks(t, 60)
	both := func(_ *eq.Point, m []float64) { m[0], m[1] = 1, 1 }
	linear := func(p *eq.Point, f []float64) { f[0], f[1] = p.U[0].Lap()-p.U[0].Val, p.U[1].Lap() }
	cases := []struct {
		equations eq.Equations
		fields    string
	}{
		{eq.Equations{Mass: both, BC: dirichlet, PDE: func(p *eq.Point, f []float64) { linear(p, f); f[0] += 30 * p.U[1].Val; f[1] -= 20 * p.U[0].X }}, twoFields},
		{eq.Equations{Mass: both, BC: dirichlet, PDE: func(p *eq.Point, f []float64) { linear(p, f); f[1] += p.U[0].Val }}, twoFields},
		{eq.Equations{Mass: both, PDE: linear, BC: func(b *eq.Boundary, g []float64) {
			g[0], g[1] = b.U[0].Val-b.U[1].Val, b.Normal(0)+b.Normal(1)
		}}, twoFields},
		{eq.Equations{
			Mass: func(_ *eq.Point, m []float64) { m[1] = 1 },
			PDE:  func(p *eq.Point, f []float64) { f[0], f[1] = p.U[0].Lap()+p.U[1].Val, p.U[1].Lap() },
			BC:   func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.Normal(0) },
		}, twoFields},
		{eq.Equations{Mass: both, Flux: elasticity, PDE: func(*eq.Point, []float64) {}, BC: dirichlet}, twoFields},
		{eq.Equations{Mass: inertia, Flux: stress, PDE: convection, BC: func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.U[1].Val }}, flowFields},
		{eq.Equations{Mass: inertia, Flux: stress, PDE: convection, BC: func(b *eq.Boundary, g []float64) {
			if g[0], g[1] = b.U[0].Val, b.U[1].Val; b.Side == "right" {
				g[0], g[1] = b.Flux[0], b.Flux[1]
			}
		}}, flowFields},
	}
	rapid.Check(t, func(t *rapid.T) {
		c := cases[rapid.IntRange(0, len(cases)-1).Draw(t, "case")]
		unit := func() float64 { return math.Pow(10, float64(12*rapid.IntRange(-1, 1).Draw(t, "exponent"))) }
		n := strings.Count(strings.Split(c.fields, "\n")[0], ",") + 1
		fields, rows, ones := []float64{unit(), unit(), unit()}[:n], []float64{unit(), unit(), unit()}[:n], []float64{1, 1, 1}[:n]
		shift := rapid.SampledFrom([]float64{0, 1e6}).Draw(t, "shift")
		solve := func(fields, rows []float64, length float64) (x []float64, pivot float64) {
			s := discretize(t, inUnits(c.equations, fields, rows, length), fmt.Sprintf("%sparnames = ['a']\nPAR = { a = 1 }\nNTST = 1\nNCOL = 3\n[domain]\nx = [0, %g]\ny = [0, %[2]g]", c.fields, length))
			j := linearize(t, s, zeroState(s))
			factors, err := j.Factor(complex(shift, 0), nil)
			if err != nil {
				t.Fatal(err)
			}
			for u, m := range j.Mass() {
				x = append(x, m*fields[u%n]*math.Sin(float64(u)))
			}
			solver := factors.Border(problem.Border{}, nil)
			solver.Solve(x)
			for u := range x {
				x[u] /= fields[u%n]
			}
			return x, solver.Pivot()
		}
		want, usual := solve(ones, ones, 1)
		got, pivot := solve(fields, rows, unit())
		agree(t, "the solution", got, want, 1e-8)
		if pivot < usual/100 {
			t.Fatalf("the least pivot is %g, and %g in plain units", pivot, usual)
		}
	})
}
