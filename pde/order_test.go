package pde

import (
	"fmt"
	"math"
	"testing"

	"github.com/pdeauto/pdeauto/pde/eq"
)

func oneWave(kx, ky float64) func(*eq.Point) []eq.Field {
	return func(p *eq.Point) []eq.Field { return []eq.Field{wave(p, 1, kx, ky)} }
}

func reaction(p *eq.Point, f []float64) {
	for i, u := range p.U {
		f[i] = u.Lap() - u.Val - u.Val*u.Val*u.Val
	}
}

func dirichlet(b *eq.Boundary, g []float64) {
	for i, u := range b.U {
		g[i] = u.Val
	}
}

func robin(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) + 2*b.U[0].Val }

// flow has the stream function of one wave and its vorticity.
func flow(damp, kx float64) eq.Equations {
	return manufactured(
		func(p *eq.Point) []eq.Field { return []eq.Field{wave(p, damp, kx, 2), wave(p, damp, kx, 1)} },
		func(p *eq.Point, f []float64) {
			psi, omega := p.U[0], p.U[1]
			f[0], f[1] = psi.Lap()+omega.Val, omega.Lap()-3*(psi.Y*omega.X-psi.X*omega.Y)
		},
		func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.Normal(0) })
}

// pureNeumann fixes its constant by an integral, which frees a source.
func pureNeumann() eq.Equations {
	e := manufactured(oneWave(2, 1),
		func(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() },
		func(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) })
	laplace := e.PDE
	e.PDE = func(p *eq.Point, f []float64) { laplace(p, f); f[0] += p.Par[1] }
	e.Integral = func(p *eq.Point, q []float64) { q[0] = p.U[0].Val - wave(p, 1, 2, 1).Val }
	return e
}

const (
	twoFields = "unames = ['u', 'v']\n"
	oneFreed  = "parnames = ['a', 'b']\nICP = ['a', 'b']\nNINT = 1\n"
)

// With k points in a direction, the error at the matching points is of order
// k+2 (2k on an interval). Mixed and oblique derivatives and mapped elements
// may cost one order, the stable stencils of a strong mixed derivative two, and ω at a no-slip wall is a second derivative.
func TestOrdersOfConvergence(t *testing.T) {
	periodic := func(kx, ky float64) func(*eq.Point) []eq.Field {
		return func(p *eq.Point) []eq.Field { return []eq.Field{wave(p, 0, kx, ky)} }
	}
	sheared := manufactured(oneWave(2, 1), func(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() + 1.8*p.U[0].XY }, dirichlet)
	for _, c := range []struct {
		name      string
		equations eq.Equations
		constants string
		k, depth  int
		order     float64
	}{
		{"Dirichlet", manufactured(oneWave(2, 3), reaction, dirichlet), "", 3, 2, 5},
		{"uneven cells", manufactured(oneWave(2, 3), reaction, dirichlet), "[domain]\nx = [0, 0.3, 1.2]\ny = [-1, 0, 0.1]", 4, 2, 6},
		{"Neumann", manufactured(oneWave(2, 3), reaction, func(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) }), "", 3, 2, 5},
		{"Robin", manufactured(oneWave(2, 3), reaction, robin), "", 4, 2, 6},
		{"oblique", manufactured(oneWave(2, 3), reaction, func(b *eq.Boundary, g []float64) {
			g[0] = b.Normal(0) + 0.4*(b.Nx*b.U[0].Y-b.Ny*b.U[0].X) + b.U[0].Val
		}), "", 4, 2, 5},
		{"nonlinear condition", manufactured(oneWave(2, 3), reaction, func(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) + math.Exp(b.U[0].Val) }), "", 3, 2, 5},
		{"kind changing along a side", manufactured(oneWave(2, 3), reaction, func(b *eq.Boundary, g []float64) {
			if g[0] = b.U[0].Val; b.X > 0.5 {
				g[0] = b.Normal(0)
			}
		}), "", 3, 3, 5},
		{"coupled conditions", manufactured(
			func(p *eq.Point) []eq.Field { return []eq.Field{wave(p, 1, 2, 3), wave(p, -1, 1, 2)} }, reaction,
			func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val-b.U[1].Val, b.Normal(0)+b.Normal(1) }), twoFields, 3, 2, 5},
		{"periodic", manufactured(periodic(2*math.Pi, 1), reaction, dirichlet), "domain.periodic = ['x']", 3, 3, 5},
		{"doubly periodic", manufactured(periodic(2*math.Pi, 2*math.Pi), reaction, dirichlet), "domain.periodic = ['x', 'y']", 4, 2, 6},
		{"pure Neumann", pureNeumann(), oneFreed, 3, 2, 5},
		{"interval", manufactured(oneWave(3, 0), reaction, robin), "domain.x = [0, 2]", 3, 3, 6},
		{"box", manufactured(oneWave(2, 1), reaction, robin), "[domain]\nx = [0, 1]\ny = [0, 1]\nz = [1, 3]", 3, 2, 5},
		{"quasilinear and mixed", manufactured(oneWave(1, 1), func(p *eq.Point, f []float64) {
			u := p.U[0]
			f[0] = (2+p.X+u.Y*u.Y)*u.XX - u.X*u.Y*u.XY + (1+u.Val*u.Val)*u.YY + p.Y*u.X
		}, dirichlet), "", 4, 2, 5},
		{"strongly mixed, without stability", sheared, "IPS = 4", 4, 2, 4},
		{"strongly mixed", sheared, "IPS = 1", 4, 2, 4},
		{"no-slip channel", flow(0, 2*math.Pi), twoFields + "domain.periodic = ['x']", 4, 2, 4},
		{"no-slip corners", flow(1, 2), twoFields, 4, 2, 4},
		{"no-slip corners, skewed", flow(1, 2), twoFields + "domain.polygon = [[0, 0], [1, 0.1], [1.3, 1], [0.1, 0.8]]", 5, 2, 4},
		{"disk", manufactured(oneWave(2, 3), reaction, robin), "domain.disk = { radius = 1 }", 4, 2, 5},
		{"triangles", manufactured(oneWave(2, 3), reaction, dirichlet), "domain.element = 'triangle'", 3, 2, 5},
	} {
		t.Run(c.name, func(t *testing.T) { expectOrder(t, c.equations, c.constants, c.k, c.depth, c.order) })
	}
}

func TestPeriodicOnOneElement(t *testing.T) {
	equations := manufactured(func(p *eq.Point) []eq.Field { return []eq.Field{wave(p, 0, 2*math.Pi, 2*math.Pi)} }, reaction, dirichlet)
	if e := solveError(t, discretize(t, equations, "NTST = 0\nNCOL = 14\ndomain.periodic = ['x', 'y']")); e > 1e-9 {
		t.Errorf("error %g", e)
	}
}

// Example 2 of Houstis, Mitchell and Rice (1985), on 8 × 8 elements.
func TestHoustisExample2(t *testing.T) {
	equations := manufactured(
		func(p *eq.Point) []eq.Field {
			u := math.Exp(p.X + p.Y)
			return []eq.Field{{Val: u, X: u, Y: u, XX: u, YY: u}}
		},
		func(p *eq.Point, f []float64) {
			u := p.U[0]
			f[0] = u.XX + u.YY/(p.X*p.X) + 2*u.X/p.X + u.Y/(p.X*math.Tan(p.Y))
		}, dirichlet)
	for k, want := range map[int]float64{2: 2.2e-6, 4: 2.0e-11} {
		if e := solveError(t, discretize(t, equations, "NTST = 3", fmt.Sprint("NCOL=", k))); math.Abs(e/want-1) > 0.05 {
			t.Errorf("NCOL = %d: error %.3g, want %g", k, e, want)
		}
	}
}

// The problem of Table 6.1 in Chen (2017).
func TestTrianglesAreOfOrderFive(t *testing.T) {
	solution := func(p *eq.Point) float64 { return math.Exp(p.X + p.Y) }
	equations := eq.Equations{
		PDE:   func(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() - 2*solution(p) },
		BC:    func(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val - solution(&b.Point) },
		Exact: func(p *eq.Point, u []float64) { u[0] = solution(p) },
	}
	previous := 0.0
	for depth := 2; depth <= 4; depth++ {
		e := solveError(t, discretize(t, equations, "domain.element = 'triangle'", fmt.Sprint("NTST=", depth)))
		if ratio := previous / e; previous > 0 && (ratio < 26 || ratio > 38) {
			t.Errorf("NTST = %d: the error falls %.1f-fold to %.2e, want about 32-fold", depth, ratio, e)
		}
		previous = e
	}
}

func TestNoSlipCornersOnAnyMesh(t *testing.T) {
	for _, c := range []struct {
		constants string
		within    float64
	}{
		{"NTST = 0\nNCOL = 12", 1e-7},
		{"NTST = 0\nNCOL = 11", 1e-7},
		{"NTST = 0\nNCOL = 10\ndomain.cells = [3, 1]", 1e-6},
		{"NTST = 1\nNCOL = 8\ndomain.polygon = [[-1, -1], [0, -1], [0, 0], [1, 0], [1, 1], [-1, 1]]", 1e-6},
		{"NTST = 1\nNCOL = 8\ndomain.polygon = [[0, 0], [1, 0], [0.2, 0.9]]", 1e-6},
		{"NTST = 1\nNCOL = 10\ndomain.disk = { radius = 1 }", 1e-5},
		{"NTST = 3\ndomain.element = 'triangle'", 1e-2},
		{"NTST = 1\nNCOL = 5\n[domain]\nx = [0, 1]\ny = [0, 0.7]\nz = [1, 2]", 1e-3},
		{"NTST = 0\nNCOL = 6\n[domain]\nx = [0, 0.5]\ny = [0, 0.7]\nz = [1, 2]", 1e-3},
	} {
		if e := solveError(t, discretize(t, flow(1, 2), twoFields+c.constants)); !(e <= c.within) {
			t.Errorf("%q: error %g", c.constants, e)
		}
	}
}

// expectOrder checks the order of convergence at NCOL = k, from a depth to the next.
func expectOrder(t *testing.T, equations eq.Equations, constants string, k, depth int, want float64) {
	t.Helper()
	var errors [2]float64
	for i := range errors {
		errors[i] = solveError(t, discretize(t, equations, constants, fmt.Sprint("NCOL=", k), fmt.Sprint("NTST=", depth+i)))
	}
	order := math.Log2(errors[0] / errors[1])
	t.Logf("errors %.2e, order %.2f", errors, order)
	if !(order > want-0.4) {
		t.Errorf("want order %g", want)
	}
}
