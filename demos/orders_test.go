package demos_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde/eq"
)

func TestBeamBuckles(t *testing.T) {
	points := demo(t, "beam").run()
	for i, root := range []float64{4.730040744862704, 7.853204624095838} { // of cos k·cosh k = 1
		near(t, "an eigenvalue", only(points, store.BP)[i].Par[0], math.Pow(root, 4), 1e-6)
	}
	if end := last(points); end.Unstable != 0 || end.Par[0] != 4000 || end.Norm < 1 {
		t.Errorf("the buckled branch ends at %+v", end)
	}
}

func TestFalknerSkanSeparates(t *testing.T) {
	points := demo(t, "falkner").run()
	fold := first(t, points, store.LP)
	near(t, "the fold", fold.Par[0], -0.198837735, 1e-9)
	near(t, "the shear there", fold.Measures[0], 0, 1e-8)
	near(t, "the shear of Blasius's layer", first(t, points, store.UZ).Measures[0], math.Sqrt2*0.3320573362152, 1e-10)
}

const zeroToOne = "\n[domain]\nx = [0.0, 1.0]\n"

func TestBoundaryValueProblems(t *testing.T) {
	// Bratu's problem as a system of first order.
	bratu := newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			f[0], f[1] = p.U[1].Val-p.U[0].X, -p.Par[0]*math.Exp(p.U[0].Val)-p.U[1].X
		},
		BC: func(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val },
	}, "unames = ['u', 'v']\norders = { u = 1, v = 1 }\nparnames = ['a']\nIPS = 4\nNCOL = 7\nSTOP = ['LP1']"+zeroToOne)
	near(t, "Bratu's fold", first(t, bratu.run(), store.LP).Par[0], 3.513830719125, 1e-10)

	// A beam of variable stiffness, (x³u″)″ = 1, simply supported at 1 and 2.
	tapered := newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u, x := p.U[0], p.X
			f[0] = x*x*x*u.XXXX + 6*x*x*u.XXX + 6*x*u.XX - 1
		},
		BC: func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.U[0].XX },
		Exact: func(p *eq.Point, u []float64) {
			x := p.X
			u[0] = (10*math.Ln2-3)*(1-x)/4 + (1/x+(3+x)*math.Log(x)-x)/2
		},
	}, "orders = { u = 4 }\nIPS = 4\nNCOL = 7\n[domain]\nx = [1.0, 2.0]")
	near(t, "the error of the tapered beam", last(tapered.run()).Measures[0], 0, 1e-13)

	// A layer of width 1e-5 in εu″ + u′ = 0, written with u′ as a field.
	layer := newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			f[0], f[1] = p.U[1].Val-p.U[0].X, math.Pow(10, -p.Par[0])*p.U[1].X+p.U[1].Val
		},
		BC: func(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val - b.X },
		Exact: func(p *eq.Point, u []float64) {
			rate := math.Pow(10, p.Par[0])
			u[0], u[1] = math.Expm1(-rate*p.X)/math.Expm1(-rate), p.U[1].Val
		},
	}, "unames = ['u', 'v']\norders = { u = 1, v = 1 }\nparnames = ['a']\nIPS = 4\nISP = 0\nNCOL = 6\nIAD = 1\nTOL = 1e-7\nTHU = { v = 0 }\nRL1 = 5.0"+zeroToOne)
	end := last(layer.run())
	near(t, "the end of the layer's branch", end.Par[0], 5, 1e-12)
	near(t, "its error", end.Measures[0], 0, 1e-7)
}

// wantCrossings compares the special points of a trivial branch, and the number of
// unstable eigenvalues at its end.
func wantCrossings(t *testing.T, points []store.Point, kind store.Kind, want []float64, unstable int) {
	t.Helper()
	found := only(points, store.BP, store.HB, store.LP)
	if len(found) != len(want) || last(points).Unstable != unstable {
		t.Fatalf("%d special points and %d unstable eigenvalues, want %d and %d: %+v", len(found), last(points).Unstable, len(want), unstable, found)
	}
	for i, p := range found {
		if near(t, "a crossing", p.Par[0], want[i], 1e-6*math.Abs(want[i])); p.Kind != kind {
			t.Errorf("%v at %g, want %v", p.Kind, p.Par[0], kind)
		}
	}
}

func TestStabilityOfHigherOrders(t *testing.T) {
	const pi2 = math.Pi * math.Pi
	hinged := func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.U[0].XX }
	for _, length := range []float64{1, 1e-6, 1e6} {
		t.Run(fmt.Sprint("Kuramoto-Sivashinsky on ", length), func(t *testing.T) {
			s := newStudy(t, eq.Equations{BC: hinged, PDE: func(p *eq.Point, f []float64) {
				u := p.U[0]
				f[0] = -u.XXXX - p.Par[0]*u.XX/(length*length) - u.Val*u.X/(length*length*length)
			}}, fmt.Sprintf("orders = { u = 4 }\nparnames = ['a']\nNCOL = 7\nDS = 2.0\nDSMAX = 10.0\nRL1 = 100.0\n[domain]\nx = [0.0, %g]", length))
			wantCrossings(t, s.run(), store.BP, []float64{pi2, 4 * pi2, 9 * pi2}, 3)
		})
	}
	t.Run("Swift-Hohenberg", func(t *testing.T) {
		s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
			u := p.U[0]
			f[0] = (p.Par[0]-1)*u.Val - 2*u.XX - u.XXXX - u.Val*u.Val*u.Val
		}}, "orders = { u = 4 }\nparnames = ['r']\nPAR = { r = -0.1 }\nNTST = 3\nNCOL = 7\nDS = 0.05\nRL1 = 0.4\n[domain]\nx = [0.0, 30.0]\nperiodic = ['x']")
		var want []float64
		for _, n := range []float64{5, 4, 6, 3} {
			want = append(want, (1-4*pi2*n*n/900)*(1-4*pi2*n*n/900))
		}
		wantCrossings(t, s.run(), store.BP, want, 8)
	})
	t.Run("Korteweg-de Vries-Burgers", func(t *testing.T) {
		s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
			u := p.U[0]
			f[0] = -u.XXX - u.Val*u.X + 0.1*u.XX + p.Par[0]*u.Val
		}}, "orders = { u = 3 }\nparnames = ['r']\nPAR = { r = 0.5 }\nNTST = 3\nNCOL = 7\nDS = 1.0\nRL1 = 20.0\n[domain]\nx = [0.0, 1.0]\nperiodic = ['x']")
		wantCrossings(t, s.run(), store.HB, []float64{0.4 * pi2, 1.6 * pi2}, 5)
	})
	// The inflow is −a·v(1) = −a∫2x·u dx. The wave exp(iω(t − x)) fits that where
	// tan ω = ω, if 2a(1 − cos ω − ω sin ω) = ω².
	t.Run("transport", func(t *testing.T) {
		const omega = 4.493409457909064
		s := newStudy(t, eq.Equations{
			PDE:  func(p *eq.Point, f []float64) { f[0], f[1] = -p.U[0].X, 2*p.X*p.U[0].Val-p.U[1].X },
			Mass: func(_ *eq.Point, m []float64) { m[0] = 1 },
			BC: func(b *eq.Boundary, g []float64) {
				if b.Side == "left" {
					g[0], g[1] = b.U[0].Val+b.Par[0]*b.Far[1].Val, b.U[1].Val
				}
			},
		}, "unames = ['u', 'v']\norders = { u = 1, v = 1 }\nparnames = ['a']\nPAR = { a = 0.5 }\nNCOL = 7\nRL1 = 3.0"+zeroToOne)
		wantCrossings(t, s.run(), store.HB, []float64{-omega * omega / (2 * (math.Cos(omega) + omega*math.Sin(omega) - 1))}, 2)
	})
}

func TestEvolutionOfOtherOrders(t *testing.T) {
	// A wave decays or travels as its symbol says.
	for order, sign := range map[int]float64{1: -1, 3: 1, 4: -1} {
		exact := func(p *eq.Point, u []float64) {
			if u[0] = math.Sin(p.X - p.T); order == 4 {
				u[0] = math.Sin(p.X) * math.Exp(-p.T)
			}
		}
		s := newStudy(t, eq.Equations{Start: exact, Exact: exact, PDE: func(p *eq.Point, f []float64) {
			u := p.U[0]
			f[0] = sign * []float64{1: u.X, 3: u.XXX, 4: u.XXXX}[order]
		}}, fmt.Sprintf("orders = { u = %d }\nIPS = -2\nNCOL = 8\nTOL = 1e-8\n[domain]\nx = [0.0, %v]\nperiodic = ['x']", order, 2*math.Pi))
		near(t, fmt.Sprint("the error at order ", order), last(s.run()).Measures[0], 0, 1e-7)
	}
}
