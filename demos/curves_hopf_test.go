package demos_test

import (
	"math"
	"os"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde/eq"
)

const halfWave = "domain.x = [0, 3.141592653589793]\n"

func expectLyapunov(t *testing.T, p store.Point, want float64, criticality string) {
	t.Helper()
	if p.Lyapunov == nil || p.Criticality != criticality {
		t.Fatalf("the %v at %v is %q with l₁ = %v, want %q", p.Kind, p.Par, p.Criticality, p.Lyapunov, criticality)
	}
	near(t, "l₁", *p.Lyapunov, want, 1e-6)
}

func TestBautinPointWithASlavedField(t *testing.T) {
	const critical = math.Pi*math.Pi/18 + 5.0/12
	for _, mass := range []float64{0, 1} {
		s := newStudy(t, eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				u, v := p.U[0].Val, p.U[1].Val
				growth := p.Par[0] + p.Par[1]*(u*u+v*v) - p.U[2].Val
				f[0], f[1], f[2] = p.U[0].XX+growth*u-v, p.U[1].XX+growth*v+u, p.U[2].XX+u*u+v*v
			},
			Mass: func(_ *eq.Point, m []float64) { m[0], m[1], m[2] = 1, 1, mass },
		}, halfWave+"unames = ['u', 'v', 'w']\nparnames = ['lambda', 'b']\nNTST = 2\nNCOL = 6\nDS = 0.4\nDSMAX = 0.8")
		expectLyapunov(t, first(t, s.run("STOP=[HB1]"), store.HB), -3*critical/math.Pi, store.Supercritical)
		points := s.follow("GH", "IRS=HB1", "ICP=[b,lambda]", "RL1=2", "estimate=true")
		bautin := first(t, points, store.GH)
		near(t, "b", bautin.Par[1], critical, 1e-7)
		near(t, "ω", bautin.Omega, 1, 1e-9)
		expectLyapunov(t, bautin, 0, store.Degenerate)
		expectLyapunov(t, last(points), 3*(2-critical)/math.Pi, store.Subcritical)
		s.follow("", "IRS=GH1", "ICP=[b,lambda]", "NMX=5", "IPS=4")
	}
}

// oscillators returns two Ginzburg-Landau fields z and w on (0, π). The first has
// a Hopf point at r = 1, where c₁ = −3(c + 0.1i)/π, and the second at r + c = 1.5.
func oscillators(t *testing.T) *study {
	return newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		r, c := p.Par[0], p.Par[1]
		for k, linear := range [...]complex128{complex(r, 1), complex(r+c-0.5, 2.3)} {
			u, v := p.U[2*k], p.U[2*k+1]
			squared := u.Val*u.Val + v.Val*v.Val
			rate := complex(u.Val, v.Val) * (linear - complex(c*squared+squared*squared, 0.1*squared))
			f[2*k], f[2*k+1] = u.XX+real(rate), v.XX+imag(rate)
		}
	}}, halfWave+"unames = ['a', 'b', 'u', 'v']\nparnames = ['r', 'c']\nPAR.c = -1\nNTST = 1\nNCOL = 7\nDS = 0.3\nDSMAX = 0.6")
}

func TestBautinAndHopfHopfPoints(t *testing.T) {
	s := oscillators(t)
	expectLyapunov(t, first(t, s.run("STOP=[HB1]"), store.HB), 3/math.Pi, store.Subcritical)
	points := s.follow("GH HH", "IRS=HB1", "ICP=[c,r]", "RL1=1")
	near(t, "c at the Bautin point", first(t, points, store.GH).Par[1], 0, 1e-9)
	double := first(t, points, store.HH)
	near(t, "c at the Hopf-Hopf point", double.Par[1], 0.5, 1e-9)
	near(t, "its frequency", double.Omega, 1, 1e-9)
	if got := last(points).Unstable; got != 2 {
		t.Errorf("%d unstable eigenvalues beyond it, want 2", got)
	}
	s.follow("GH", "IRS=HB1", "ICP=[c,r]", "RL1=1", "IPS=4")
	near(t, "ω from the Hopf-Hopf point", last(s.follow("", "IRS=HH1", "ICP=[c,r]", "NMX=4")).Omega, 1, 1e-9)
}

func TestHopfCurveOfASideBranchTouchesBogdanovTakens(t *testing.T) {
	// The side branch x² = p of x″ = px − x³ + (q − x²)x′ has Hopf points at
	// q = p, with ω² = 2p. The trivial branch has them at q = 0, with ω² = −p.
	s := onLine(t, [3]float64{1, 0, 0}, "PAR = { p = 1, q = 0.5 }", func(x, y, z float64, p, f []float64) {
		f[0], f[1], f[2] = y, p[0]*x-x*x*x+(p[1]-x*x)*y, -z
	})
	s.run("ICP=[q]", "STOP=[HB1]")
	for _, steps := range []string{"DSMAX=0.2", "DSMAX=0.9"} {
		points := s.follow("BT", "IRS=HB1", "ICP=[p,q]", "DS=-0.1", "RL1=1.5", steps)
		bt := first(t, points, store.BT)
		near(t, "p", bt.Par[0], 0, 1e-8)
		near(t, "q", bt.Par[1], 0, 1e-8)
		near(t, "x on the mirror image", last(points).Max[0], -math.Sqrt(1.5), 1e-8)
	}
	for _, step := range []string{"DS=0.1", "DS=-0.1"} {
		end := last(s.follow("", "IRS=BT1", "ICP=[p,q]", "RL1=0.5", step))
		near(t, "q after a restart", end.Par[1], 0.5, 1e-8)
	}
}

func TestRestartWhereAHopfCurveEndsOnABranchPoint(t *testing.T) {
	for _, mesh := range []string{"NTST=1", "NTST=2", "NTST=3"} {
		s := demo(t, "hopf")
		line := []string{"domain={x=[0,1]}", "NTST=2", "NCOL=6"}
		s.run(append(line, "STOP=[HB1]")...)
		s.follow("GH BT", append(line, "IRS=HB1", "ICP=[lambda,a]", "DS=-0.1", "DSMAX=1", "IPS=4")...)
		s.run(append(line, mesh, "IRS=BT1", "ISW=2", "ICP=[lambda,a]", "NMX=8", "IPS=4")...)
		if len(s.rows) < 8 {
			t.Fatalf("%s: %d points", mesh, len(s.rows))
		}
		for _, p := range s.rows {
			near(t, mesh+": λ", p.Par[0], 1+p.Par[1]*p.Par[1]+0.03*math.Pi*math.Pi, 1e-7)
			near(t, mesh+": u", p.Max[0], p.Par[1], 1e-6)
		}
	}
}

func TestNeutralCurveOfPoiseuilleFlow(t *testing.T) {
	if os.Getenv("PDEAUTO_ALL_CHECKS") == "" {
		t.Skip("set PDEAUTO_ALL_CHECKS to run it")
	}
	// The coordinate x is the wavenumber k times the distance along the channel.
	s := newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			psi, w, re, k := p.U[0], p.U[1], p.Par[0], p.Par[1]
			f[0] = k*k*psi.XX + psi.YY + w.Val
			f[1] = (k*k*w.XX+w.YY)/re - k*(psi.Y*w.X-psi.X*w.Y)
		},
		Mass:  func(_ *eq.Point, m []float64) { m[0], m[1] = 0, 1 },
		BC:    func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val-(b.Y-b.Y*b.Y*b.Y/3), b.U[0].Y },
		Start: func(p *eq.Point, u []float64) { u[0], u[1] = p.Y-p.Y*p.Y*p.Y/3, 2*p.Y },
	}, `unames = ["psi", "omega"]
		parnames = ["Re", "k"]
		PAR = { Re = 5790, k = 1 }
		THL.Re = 1e-8
		NTST = 0
		NCOL = 12
		DS = 0.02
		estimate = false
		domain = { x = [0, 6.283185307179586], y = [-1, -0.9, -0.7, 0, 0.7, 0.9, 1], cells = [2, 1], periodic = ["x"] }`)
	if onset := first(t, s.run("STOP=[HB1]"), store.HB); onset.Criticality != store.Subcritical {
		t.Errorf("the onset is %q", onset.Criticality)
	}
	nose := first(t, s.run("IRS=HB1", "ISW=2", "IPS=4", "ICP=[k,Re]", "extrema=[Re]", "STOP=[UZ1]"), store.UZ)
	near(t, "Re", nose.Par[0], 5772.22, 0.01)
	near(t, "k", nose.Par[1], 1.02056, 2e-5)
	near(t, "ω", nose.Omega, 0.26943, 1e-5)
}

func TestLyapunovCoefficientOfASlidingPattern(t *testing.T) {
	// A uniform oscillator a, b feeds a pattern on a ring and feels its shape. That
	// it also carries the pattern to and fro cannot change l₁.
	lyapunov := func(carry float64) float64 {
		s := newStudy(t, eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				u, a, b := p.U[0], p.U[1], p.U[2]
				f[0] = u.XX + (3+a.Val)*u.Val - u.Val*u.Val*u.Val + carry*a.Val*u.X
				f[1], f[2] = 5*a.XX+(p.Par[0]+p.Par[1])*a.Val-b.Val, 5*b.XX+a.Val
			},
			Integral: func(p *eq.Point, q []float64) {
				u := p.U[0]
				q[0] = u.Val*u.Val + u.Val*u.X*u.X*u.X - p.Par[1]
			},
			Start: func(p *eq.Point, u []float64) { u[0] = 1.6 * math.Cos(p.X) },
		}, "unames = ['u', 'a', 'b']\nparnames = ['mu', 'm']\nPAR = { mu = -2, m = 1.3 }\nNINT = 1\nNTST = 3\nNCOL = 7\nDS = 0.3\nestimate = false\n"+
			"domain = { x = [0, 6.283185307179586], periodic = ['x'] }")
		hopf := first(t, s.run("ICP=[mu,m]", "STOP=[HB1]"), store.HB)
		if hopf.Lyapunov == nil {
			t.Fatal("no l₁")
		}
		return *hopf.Lyapunov
	}
	want := lyapunov(0)
	near(t, "l₁", lyapunov(2), want, 1e-5*math.Abs(want))
}
