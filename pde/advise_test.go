package pde

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

const onInterval = "domain.x = [0, 1]\n"

// started returns a system's Start.
func started(t tester, s *system) problem.State {
	at := zeroState(s)
	if err := s.Start(at); err != nil {
		t.Fatal(err)
	}
	return at
}

// diffusing returns (k·u′)′ + 1 written out, for a conductivity with its slope.
func diffusing(k func(x float64) (value, slope float64)) eq.Equations {
	return eq.Equations{PDE: func(p *eq.Point, f []float64) {
		value, slope := k(p.X + 0.3*p.Y)
		f[0] = value*p.U[0].Lap() + slope*p.U[0].X + 1
	}}
}

func layer(at, width float64) eq.Equations {
	return diffusing(func(x float64) (float64, float64) {
		t := math.Tanh((x - at) / width)
		return 5.5 + 4.5*t, 4.5 * (1 - t*t) / width
	})
}

func navier(lame float64) eq.Equations {
	return eq.Equations{PDE: func(p *eq.Point, f []float64) {
		u, v := p.U[0], p.U[1]
		f[0], f[1] = u.Lap()+(lame+1)*(u.XX+v.XY), 1e6*(v.Lap()+(lame+1)*(u.XY+v.YY))
	}}
}

func pair(f func(u, v eq.Field, p *eq.Point) (float64, float64)) eq.Equations {
	return eq.Equations{PDE: func(p *eq.Point, out []float64) { out[0], out[1] = f(p.U[0], p.U[1], p) }}
}

func TestFormsThatCollocationCannotCarryAreWarnedOf(t *testing.T) {
	const viscous = flowFields + "parnames = ['nu']\nPAR = { nu = 1 }\n"
	for name, c := range map[string]struct {
		equations       eq.Equations
		constants, want string
	}{
		"elasticity":          {navier(10), twoFields, "Flux"},
		"a layer on an edge":  {layer(0.5, 1e-4), onInterval + "NTST = 3", "Flux"},
		"a wider one":         {layer(0.5, 2e-3), onInterval + "NTST = 3", "Flux"},
		"an oblique layer":    {layer(0.43, 1e-5), "", "Flux"},
		"one among triangles": {layer(0.43, 1e-5), "domain.element = 'triangle'", "Flux"},
		"a first-order system": {pair(func(u, v eq.Field, _ *eq.Point) (float64, float64) { return u.X - v.Val, v.X + math.Exp(u.Val) }),
			twoFields + onInterval, "orders = { u = 1 }"},
		"pure transport": {pair(func(u, v eq.Field, _ *eq.Point) (float64, float64) { return u.Lap() + v.Val, u.Val - v.Val - v.Y }), twoFields, "v.Y"},
		"a collocated pressure": {eq.Equations{Mass: inertia, PDE: func(p *eq.Point, f []float64) {
			f[0], f[1], f[2] = p.U[0].Lap()-p.U[2].X, p.U[1].Lap()-p.U[2].Y, p.U[0].X+p.U[1].Y
		}}, "unames = ['u', 'v', 'p']", "orders = { p = 0 }"},
		"diffusion beside a flux": {eq.Equations{PDE: laplace, Flux: func(p *eq.Point, flux []eq.Vector) { flux[0].X = p.U[0].Val }}, "", "move the diffusion into Flux"},
		"a pressure with a mass":  {eq.Equations{Flux: stress, PDE: convection}, viscous, "m[2] = 0"},

		"a soft solid":          {navier(1), twoFields, ""},
		"a steady solid":        {navier(10), twoFields + "IPS = 4", ""},
		"a resolved layer":      {layer(0.5, 0.02), onInterval + "NTST = 3", ""},
		"a singular factor":     {diffusing(func(x float64) (float64, float64) { return 1 / (x * x), -2 / (x * x * x) }), onInterval, ""},
		"a steep exponential":   {diffusing(func(x float64) (float64, float64) { return math.Exp(30 * x), 30 * math.Exp(30*x) }), "", ""},
		"a periodic ramp":       {diffusing(func(x float64) (float64, float64) { return 2 + math.Cos(2*math.Pi*x), 0 }), onInterval + "domain.periodic = ['x']", ""},
		"cross-diffusion":       {pair(func(u, v eq.Field, _ *eq.Point) (float64, float64) { return u.Lap() + 5*v.Lap(), v.Lap() - 5*u.Lap() }), twoFields, ""},
		"transport on a ring":   {pair(func(u, v eq.Field, _ *eq.Point) (float64, float64) { return u.Lap() + v.Val, u.Val - v.Val - v.X }), twoFields + onInterval + "domain.periodic = ['x']", ""},
		"a still species":       {pair(func(u, v eq.Field, _ *eq.Point) (float64, float64) { return u.Lap() - v.X, -u.Val * v.Val }), twoFields, ""},
		"a gradient as a field": {pair(func(u, v eq.Field, _ *eq.Point) (float64, float64) { return u.Lap() - v.X, u.Y - v.Val }), twoFields, ""},
		"a diffusivity that starts at 0": {pair(func(u, v eq.Field, p *eq.Point) (float64, float64) {
			return u.Val*u.Lap() + u.X, p.Par[0]*v.Lap() + v.X
		}),
			twoFields + "parnames = ['d']", ""},
		"flow": {eq.Equations{Flux: stress, PDE: convection, Mass: inertia}, viscous, ""},
	} {
		s := discretize(t, c.equations, c.constants)
		if advice := s.Advise(started(t, s)); len(advice) != min(1, len(c.want)) || c.want != "" && !strings.Contains(advice[0], c.want) {
			t.Errorf("%s: warnings %q, want %q", name, advice, c.want)
		}
	}
}

func TestANetInflowIntoAClosedContainerIsWarnedOf(t *testing.T) {
	for outflow, want := range map[float64]int{1: 0, 0.9: 1} {
		s := discretize(t, eq.Equations{Flux: stress, PDE: convection, Mass: inertia, BC: func(b *eq.Boundary, g []float64) {
			g[0], g[1] = b.U[0].Val-b.Y*(1-b.Y)*(1+(outflow-1)*b.X), b.U[1].Val
		}}, flowFields+"parnames = ['nu']\nPAR = { nu = 1 }\nNTST = 1")
		if advice := s.Advise(newton(t, s)); len(advice) != want {
			t.Errorf("with the outflow %g: warnings %q, want %d", outflow, advice, want)
		}
	}
}

func TestAConservedTotalIsNamed(t *testing.T) {
	insulated := func(b *eq.Boundary, g []float64) { g[0], g[1] = b.Normal(0), b.Normal(1) }
	for want, equations := range map[string]eq.Equations{
		"∫(u + v)": pair(func(u, v eq.Field, p *eq.Point) (float64, float64) {
			exchange := (1+p.X)*v.Val - u.Val
			return u.Lap() + exchange, 10*v.Lap() - exchange
		}),
		"∫(u + 2e+09·v)": pair(func(u, v eq.Field, _ *eq.Point) (float64, float64) {
			exchange := 1e9*v.Val - u.Val
			return u.Lap() + 2*exchange, v.Lap() - 1e-9*exchange
		}),
		"∫(v)": pair(func(u, v eq.Field, _ *eq.Point) (float64, float64) {
			return u.Lap() - u.Val + v.Val, v.Lap() - 0.5*u.Lap()
		}),
		"symmetry": pair(func(u, v eq.Field, _ *eq.Point) (float64, float64) {
			return u.Lap() + math.Pi*math.Pi*u.Val, v.Lap() - v.Val
		}),
	} {
		equations.BC = insulated
		s := discretize(t, equations, twoFields+"NCOL = 6")
		says(t, s.Diagnose(zeroState(s)), want)
	}
}

func TestBadFluxesAndOrdersAreNamed(t *testing.T) {
	const viscous = flowFields + "parnames = ['nu']\nPAR = { nu = 1 }\n"
	withBC := func(bc func(*eq.Boundary, []float64)) eq.Equations {
		return eq.Equations{Flux: stress, PDE: convection, Mass: inertia, BC: bc}
	}
	for _, c := range []struct {
		equations eq.Equations
		constants string
		want      []string
	}{
		{withBC(dirichlet), viscous, []string{"BC sets 3 condition(s)", "2 are needed", "order 0 takes none"}},
		{withBC(func(b *eq.Boundary, g []float64) {
			if g[0] = b.U[0].Val; b.Side != "top" {
				g[3] = b.U[1].Val
			}
		}), viscous, []string{"BC sets 1 condition(s) [g[0]]", `"top"`}},
		{withBC(func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.Normal(2) }), viscous, []string{"BC reads p.X", "order 0"}},
		{withBC(func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.Far[1].Val }), viscous, []string{"b.Far exists on an interval only"}},
		{eq.Equations{PDE: func(p *eq.Point, f []float64) { f[0], f[2] = p.U[0].Lap(), p.U[2].Y }}, viscous, []string{"PDE reads p.Y", "Flux"}},
		{eq.Equations{Flux: gradient}, viscous, []string{"flux[2]", "order 0"}},
		{eq.Equations{Flux: func(p *eq.Point, flux []eq.Vector) { flux[0].X = p.U[0].Lap() }}, "", []string{"Flux reads a second derivative", "field of its own"}},
		{eq.Equations{Flux: func(p *eq.Point, flux []eq.Vector) { flux[1] = p.U[0].Grad() }}, "", []string{"Flux panicked", "advise_test.go:"}},
		{eq.Equations{Flux: gradient}, "domain.element = 'triangle'", []string{"Flux needs quadrilaterals"}},
		{eq.Equations{PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].XXXX }}, "", []string{"u.XXXX", "on an interval only"}},
		{eq.Equations{PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].XXX }}, onInterval, []string{"u.XXX", "u = 3"}},
		{eq.Equations{PDE: laplace}, "probes = { far = { field = 'u', at = [0.5, 1.01] } }", []string{`"far"`, "outside the domain"}},
	} {
		p, err := New(c.equations).Discretize(parse(t, c.constants))
		if err == nil {
			n := p.Shape().Unknowns
			err = p.Residual(problem.State{U: make([]float64, n), Par: []float64{1}}, make([]float64, n))
		}
		if _, ok := errors.AsType[*problem.InputError](err); !ok {
			t.Errorf("%q: error %v, want an input error", c.want, err)
			continue
		}
		says(t, err.Error(), c.want...)
	}
}
