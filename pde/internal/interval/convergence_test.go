package interval_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// wave returns a derivative of 2 + sin(5x + 1).
func wave(x float64, order int) float64 {
	value := math.Pow(5, float64(order)) * math.Sin(5*x+1+float64(order)*math.Pi/2)
	if order == 0 {
		return 2 + value
	}
	return value
}

// ofOrder is a nonlinear equation of order m with the solution wave, and with its
// first conditions on the left. Lengths and values are in the given units.
func ofOrder(m, left int, length, unit float64) eq.Equations {
	plain := func(u eq.Field, d int) float64 { return jet(u)[d] * math.Pow(length, float64(d)) / unit }
	return eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			x, u := p.X/length, plain(p.U[0], 0)
			f[0] = plain(p.U[0], m) - wave(x, m) + x*(plain(p.U[0], m-1)-wave(x, m-1)) + (u*u-wave(x, 0)*wave(x, 0))/8
		},
		BC: func(b *eq.Boundary, g []float64) {
			count := left
			if b.Side == "right" {
				count = m - left
			}
			for d := range count {
				g[d] = plain(b.U[0], d) - wave(b.X/length, d)
			}
		},
		Start: func(_ *eq.Point, u []float64) { u[0] = 2 * unit },
		Exact: func(p *eq.Point, u []float64) { u[0] = unit * wave(p.X/length, 0) },
	}
}

// uniformError returns the largest error between the mesh points.
func (s *sample) uniformError(exact func(x float64) float64) (worst float64) {
	solution, err := pde.Open(s.Snapshot(s.at.U, nil))
	must(s.t, err)
	u := make([]float64, s.Shape().Fields)
	for x := 0.0003; x < 1; x += 0.0017 {
		solution.At([3]float64{x}, u)
		worst = max(worst, math.Abs(u[0]-exact(x)))
	}
	return worst
}

// The order is 2k at the mesh points, and k+m between them if that is less.
func TestOrdersOfConvergence(t *testing.T) {
	for m := 1; m <= 4; m++ {
		for left := range m + 1 {
			for k := 2; k <= 4 && (m != 2 || left != 1); k++ {
				var nodal, uniform [2]float64
				for i := range 2 {
					s := start(t, ofOrder(m, left, 1, 1), fmt.Sprint("orders.u=", m), fmt.Sprint("NCOL=", k), fmt.Sprint("NTST=", 3+i)).solve()
					nodal[i], uniform[i] = s.error(), s.uniformError(func(x float64) float64 { return wave(x, 0) })
				}
				atNodes, between := math.Log2(nodal[0]/nodal[1]), math.Log2(uniform[0]/uniform[1])
				if !(atNodes > float64(2*k)-0.3 && between > float64(min(k+m, 2*k))-0.3) {
					t.Errorf("order %d, %d on the left, k = %d: the orders of convergence are %.2f and %.2f", m, left, k, atNodes, between)
				}
			}
		}
	}
}

// Differences of nodal values would lose h⁻⁴, and so all digits, on these meshes. What
// remains is ε²h⁻³, from the rounding of the values themselves.
func TestRoundingDoesNotGrowWithTheOrder(t *testing.T) {
	for _, mesh := range [][]string{{"NTST=11", "NCOL=3"}, {"NTST=2", "NCOL=8", "domain.x=[0,1e-4,0.5,0.5001,1]"}, {"NTST=1", "NCOL=16"}} {
		if got := start(t, ofOrder(4, 2, 1, 1), append(mesh, "orders.u=4")...).solve().error(); !(got < 1e-11) {
			t.Errorf("%v: the error is %.2g", mesh, got)
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for m := 1; m <= 4; m += 1 + m%2 {
		orders := fmt.Sprint("orders.u=", m)
		want := start(t, ofOrder(m, 1, 1, 1), orders).solve().error()
		for _, units := range [][2]float64{{1e-12, 1e12}, {1e12, 1e-12}, {1e12, 1e12}} {
			got := start(t, ofOrder(m, 1, units[0], units[1]), orders, fmt.Sprintf("domain.x=[0,%g]", units[0])).solve().error() / units[1]
			if !(math.Abs(got-want) < 1e-12) {
				t.Errorf("order %d, units %v: the error is %g, and %g in plain units", m, units, got, want)
			}
		}
	}
}

// layers is ε²u″ = u as a system of first order, with u′ in the given unit. Its
// solution has a layer at each end, and shooting would overflow.
func layers(epsilon, unit float64) eq.Equations {
	return eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			f[0], f[1] = p.U[0].X-p.U[1].Val/unit, epsilon*epsilon*p.U[1].X-unit*p.U[0].Val
		},
		BC: func(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val - 1 },
		Exact: func(p *eq.Point, u []float64) {
			u[0], u[1] = math.Exp(-p.X/epsilon)+math.Exp((p.X-1)/epsilon), p.U[1].Val
		},
	}
}

func TestAdaptationResolvesLayers(t *testing.T) {
	for _, unit := range []float64{1e-12, 1e-4, 1e12} {
		s := start(t, layers(1e-4, unit), "unames=['u','v']", "orders={u=1,v=1}", "NCOL=6").solve()
		for pass := 0; ; pass++ {
			a, err := s.Adapt(problem.Goal{U: s.at.U, At: &s.at, Tolerance: 1e-8, Coarsen: pass == 0})
			if must(t, err); a.Problem == nil || pass > 40 {
				if got := s.error(); !(got < 1e-8) || a.Elements > 300 || a.Capped {
					t.Errorf("unit %g: the error is %.2g on %d elements", unit, got, a.Elements)
				}
				break
			}
			s.Problem, s.at.U = a.Problem, a.Transfer(s.at.U)
			s.solve()
		}
	}
}

// A rod of two materials, with (k·u′)′ = −2 and a cooled right end, carries its
// running integral v and its square w. The solution is a piecewise polynomial.
func TestFluxBesideOtherOrders(t *testing.T) {
	conductivity := func(x float64) float64 { return 1 + 9*math.Floor(2*x-1e-9) }
	exact := func(x float64) float64 {
		if x < 0.5 {
			return x - x*x
		}
		return 0.25 + (x-x*x-0.25)/10
	}
	s := start(t, eq.Equations{
		Flux: func(p *eq.Point, flux []eq.Vector) { flux[0].X = conductivity(p.X) * p.U[0].X },
		PDE: func(p *eq.Point, f []float64) {
			f[0], f[1], f[2] = 2, p.U[1].X-p.U[0].Val, p.U[2].Val-p.U[0].Val*p.U[0].Val
		},
		BC: func(b *eq.Boundary, g []float64) {
			if b.Side == "left" {
				g[0], g[1] = b.U[0].Val, b.U[1].Val
			} else {
				g[0] = b.Flux[0] + b.U[0].Val/exact(1)
			}
		},
		Measure:         func(p *eq.Point, m []float64) { m[0], m[1] = 2, p.U[0].Val },
		BoundaryMeasure: func(b *eq.Boundary, m []float64) { m[0], m[1] = b.Flux[0], -b.Nx*b.U[1].Val },
	}, "unames=['u','v','w']", "orders={v=1,w=0}", "NCOL=5", "NTST=1", "measures=['heat','area']", "probes={p={field='w',at=[0.3]}}").solve()
	if got := s.uniformError(exact); !(got < 1e-13) {
		t.Errorf("the error is %.2g", got)
	}
	agree(t, "the balances and the probe", s.measures(), []float64{0, 0, 0.21 * 0.21}, 1e-12)
}

func TestCoupledAndPeriodicEnds(t *testing.T) {
	// u = sin(kx + 1) is antiperiodic for k = π, and periodic for k = 2π.
	forced := func(order int, k float64) eq.Equations {
		return eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				f[0] = jet(p.U[0])[order] - math.Pow(k, float64(order))*math.Sin(k*p.X+1+float64(order)*math.Pi/2) + p.U[0].Val - math.Sin(k*p.X+1)
			},
			BC: func(b *eq.Boundary, g []float64) {
				for d := 0; d < order && b.Side == "right"; d++ {
					g[d] = jet(b.U[0])[d] + jet(b.Far[0])[d]
				}
			},
			Exact: func(p *eq.Point, u []float64) { u[0] = math.Sin(k*p.X + 1) },
		}
	}
	for order := 1; order <= 4; order++ {
		for _, mesh := range [][]string{{"NTST=0", "NCOL=16"}, {"NTST=1", "NCOL=12"}, {"NTST=3", "NCOL=6"}} {
			if order != 2 {
				mesh = append(mesh, fmt.Sprint("orders.u=", order))
			}
			coupled := start(t, forced(order, math.Pi), mesh...).solve().error()
			periodic := start(t, forced(order, 2*math.Pi), append(mesh, "domain.periodic=['x']")...).solve().error()
			if !(coupled < 1e-10 && periodic < 1e-10) {
				t.Errorf("%v: the errors are %.2g and %.2g", mesh, coupled, periodic)
			}
		}
	}
}

func TestExtremesAndTranslations(t *testing.T) {
	s := start(t, eq.Equations{
		PDE:   func(p *eq.Point, f []float64) { f[0] = p.U[0].XXX },
		Start: func(p *eq.Point, u []float64) { u[0] = math.Sin(2*math.Pi*p.X + 1) },
	}, "orders.u=3", "NCOL=10", "domain.periodic=['x']")
	o, err := s.Observe(s.at, true)
	must(t, err)
	agree(t, "the range", []float64{o.Min[0], o.Max[0]}, []float64{-1, 1}, 1e-12)
	var want []float64
	for _, x := range s.Snapshot(s.at.U, nil).Places {
		want = append(want, 2*math.Pi*math.Cos(2*math.Pi*x+1))
	}
	agree(t, "the translation", s.Problem.(problem.Translator).Translations(s.at.U)[0], want, 1e-10)
}
