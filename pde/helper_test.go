package pde

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// A tester is a *testing.T or a *rapid.T.
type tester interface {
	Helper()
	Fatal(args ...any)
	Fatalf(format string, args ...any)
}

func parse(t tester, text string, overrides ...string) *constants.Set {
	t.Helper()
	stages, err := constants.Parse("c.test.toml", []byte(text), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return stages[0]
}

func discretize(t tester, equations eq.Equations, text string, overrides ...string) *system {
	t.Helper()
	p, err := New(equations).Discretize(parse(t, text, overrides...))
	if err != nil {
		t.Fatal(err)
	}
	return p.(*system)
}

// newton solves a system from its Start, freeing the last parameters of ICP for
// its conditions.
func newton(t tester, s *system) problem.State {
	t.Helper()
	n, m := s.shape.Unknowns, s.shape.Conditions
	at := problem.State{U: make([]float64, n), Par: append([]float64(nil), s.constants.Values...)}
	free := s.constants.Free[len(s.constants.Free)-m:]
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	check(s.Start(at))
	j, step := s.newJacobian(), make([]float64, n+m)
	for range 20 {
		check(s.Residual(at, step))
		check(j.Update(at, free))
		factors, err := j.Factor(0, nil)
		check(err)
		var border problem.Border
		for i := range m {
			border.Columns, border.Rows = append(border.Columns, j.Column(i)), append(border.Rows, j.Row(i))
		}
		for i := range m * m {
			border.Corner = append(border.Corner, j.Column(i % m)[n+i/m])
		}
		factors.Border(border, nil).Solve(step)
		floats.Sub(at.U, step[:n])
		for i, p := range free {
			at.Par[p] -= step[n+i]
		}
		if floats.Norm(step, math.Inf(1)) <= 1e-10*floats.Norm(at.U, math.Inf(1)) {
			return at
		}
	}
	t.Fatalf("Newton's method does not converge: the last step is %g", floats.Norm(step, math.Inf(1)))
	return at
}

func observe(t tester, s *system, at problem.State) problem.Observation {
	t.Helper()
	o, err := s.Observe(at, true)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// solveError returns the measure "error" of a system's solution.
func solveError(t tester, s *system) float64 {
	t.Helper()
	measures := observe(t, s, newton(t, s)).Measures
	return measures[len(measures)-1]
}

// wave is the field exp(x/2 − z/3)·sin(kx·x + ky·y + 1) with its derivatives.
// With damp = 0 it has no exponential, and in the plane z = 0 it ignores z.
func wave(p *eq.Point, damp, kx, ky float64) eq.Field {
	a, c := damp/2, -damp/3
	if p.Z == 0 {
		c = 0
	}
	e := math.Exp(a*p.X + c*p.Z)
	s, co := math.Sincos(kx*p.X + ky*p.Y + 1)
	u, x, y := e*s, e*(a*s+kx*co), e*ky*co
	return eq.Field{
		Val: u, X: x, Y: y, Z: c * u,
		XX: (a*a-kx*kx)*u + 2*a*kx*e*co, YY: -ky * ky * u, ZZ: c * c * u,
		XY: a*y - kx*ky*u, XZ: c * x, YZ: c * y,
	}
}

// manufactured returns equations that the given fields solve: the operators
// less their values on those fields.
func manufactured(exact func(p *eq.Point) []eq.Field, pde func(*eq.Point, []float64), bc func(*eq.Boundary, []float64)) eq.Equations {
	values := func(p *eq.Point, u []float64) {
		for i, f := range exact(p) {
			u[i] = f.Val
		}
	}
	return eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			known, at := make([]float64, len(f)), *p
			at.U = exact(p)
			pde(&at, known)
			pde(p, f)
			floats.Sub(f, known)
		},
		BC: func(b *eq.Boundary, g []float64) {
			known, at := make([]float64, len(g)), *b
			at.U = exact(&b.Point)
			bc(&at, known)
			bc(b, g)
			floats.Sub(g, known)
		},
		Start: values,
		Exact: values,
	}
}

func TestHelperWaveHasTheDerivativesItClaims(t *testing.T) {
	const h = 1e-5
	at := func(dx, dy, dz float64) eq.Field {
		return wave(&eq.Point{X: 0.3 + dx, Y: 0.4 + dy, Z: 0.5 + dz}, 1, 2, 3)
	}
	f, x0, x1, y0, y1, z0, z1 := at(0, 0, 0), at(-h, 0, 0), at(h, 0, 0), at(0, -h, 0), at(0, h, 0), at(0, 0, -h), at(0, 0, h)
	got := []float64{x1.Val - x0.Val, y1.Val - y0.Val, z1.Val - z0.Val, x1.X - x0.X, y1.Y - y0.Y, z1.Z - z0.Z, y1.X - y0.X, z1.X - z0.X, z1.Y - z0.Y}
	floats.Scale(0.5/h, got)
	if want := []float64{f.X, f.Y, f.Z, f.XX, f.YY, f.ZZ, f.XY, f.XZ, f.YZ}; !floats.EqualApprox(got, want, 1e-8) {
		t.Errorf("differences give %v, want %v", got, want)
	}
}
