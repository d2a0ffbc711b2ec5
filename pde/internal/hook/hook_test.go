package hook

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/demos/bratu"
	"github.com/pdeauto/pdeauto/demos/channel"
	"github.com/pdeauto/pdeauto/demos/pellet"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/twin"
)

// inputs lists the slots of some fields in two dimensions, and then a parameter.
func inputs(fields int) (list []Input) {
	for f := range fields {
		for _, slot := range Slots(2) {
			list = append(list, Input{U, f, slot})
		}
	}
	return append(list, Input{Source: Par})
}

// closure hides a function's twin.
func closure(pde func(*eq.Point, []float64)) func(*eq.Point, []float64) {
	return func(p *eq.Point, f []float64) { pde(p, f) }
}

func atSomePoint(pde func(*eq.Point, []float64), fields int) *Derivatives {
	c := NewCaller(eq.Equations{PDE: pde}, fields, 1)
	for i, in := range inputs(fields) {
		*in.of(&c.Point) = math.Sin(float64(1 + i*i))
	}
	return c.Derivatives(PDE, fields, inputs(fields))
}

func near(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) })
}

func TestTwinsAndDifferencesAgree(t *testing.T) {
	for fields, pde := range map[int]func(*eq.Point, []float64){1: bratu.PDE, 2: channel.PDE} {
		n := len(inputs(fields))
		directions := make([][]float64, 3)
		for i := range 3 * n {
			directions[i%3] = append(directions[i%3], math.Cos(float64(i*i)))
		}
		results := func(d *Derivatives) [][]float64 {
			second, third, product := make([]float64, fields), make([]float64, fields), make([]float64, n)
			err := errors.Join(d.Directional(second, directions[:2]...), d.Directional(third, directions...), d.Hessian(product, directions[0][:fields], directions[1]))
			if !d.Evaluate() || err != nil {
				t.Fatal(err)
			}
			return [][]float64{d.slopes, second, product, third}
		}
		exact, plain := atSomePoint(pde, fields), atSomePoint(closure(pde), fields)
		got, want := results(plain), results(exact)
		for i, tolerance := range []float64{1e-10, 1e-7, 1e-7, 1e-5} {
			if !near(got[i], want[i], tolerance) || !exact.Exact() || plain.Exact() {
				t.Errorf("%d fields, result %d: %v by differences, %v by the twin", fields, i, got[i], want[i])
			}
		}
		for i := range n * fields {
			if o, in := i/n, i%n; exact.Reads(o, in) != plain.Reads(o, in) || exact.Reads(o, in) != (exact.Slopes(in)[o] != 0) {
				t.Errorf("%d fields: it is not known whether output %d reads input %d", fields, o, in)
			}
		}
		for _, d := range []*Derivatives{exact, plain} {
			if allocations := testing.AllocsPerRun(3, func() { d.Evaluate() }); allocations > 0 {
				t.Errorf("a gradient allocates %g times", allocations)
			}
		}
	}
}

// ofTwo makes equations with a twin from a function of a field's Val and X.
func ofTwo(f func(u, x twin.Real) twin.Real) eq.Equations {
	e := eq.Equations{PDE: func(p *eq.Point, out []float64) { out[0] = f(twin.Const(p.U[0].Val), twin.Const(p.U[0].X)).V }}
	twins := twin.Equations{PDE: func(p *twin.Point, out []twin.Real) { out[0] = f(p.U[0].Val, p.U[0].X) }}
	twin.Register(e, twin.File{Equations: func() twin.Equations { return twins }}, nil)
	return e
}

func TestPointsWithNoTaylorSeries(t *testing.T) {
	type number = twin.Real
	m, c, none := twin.Math, twin.Const, math.NaN()
	for _, test := range []struct {
		name      string
		f         func(u, x number) number
		want      [3]float64 // the derivatives by u at 0
		tolerance float64    // of the first
	}{
		{"u^1.5", func(u, _ number) number { return m.Pow(u, c(1.5)) }, [3]float64{0, none, none}, 0},
		{"u^2.5", func(u, _ number) number { return m.Pow(u, c(2.5)) }, [3]float64{0, 0, none}, 0},
		{"u^2", func(u, _ number) number { return m.Pow(u, c(2)) }, [3]float64{0, 2, 0}, 0},
		{"u^(10+x)", func(u, x number) number { return m.Pow(u, x.Add(c(10))) }, [3]float64{}, 0},
		{"|u|u", func(u, _ number) number { return m.Abs(u).Mul(u) }, [3]float64{0, none, none}, 0},
		{"|u|³", func(u, _ number) number { return m.Pow(m.Abs(u), c(3)) }, [3]float64{0, 0, none}, 0},
		{"√(u²+x²)u", func(u, x number) number { return m.Sqrt(u.Mul(u).Add(x.Mul(x))).Mul(u) }, [3]float64{0, none, none}, 0},
		{"hypot²u", func(u, x number) number { return m.Hypot(u, x).Mul(u).Mul(m.Hypot(u, x)) }, [3]float64{0, 0, 6}, 0},
		{"exp(-1/u²)", func(u, _ number) number { return m.Exp(c(-1).Div(u.Mul(u))) }, [3]float64{}, 0},
		{"max(u,0)+min(u,0)", func(u, _ number) number { return m.Max(u, c(0)).Add(m.Min(u, c(0))) }, [3]float64{1, 0, 0}, 0},
		{"∛u³", func(u, _ number) number { return m.Cbrt(u.Mul(u).Mul(u)) }, [3]float64{1, 0, 0}, 1e-10},
		{"u/(eᵘ-1)", func(u, _ number) number {
			if u.Eq(c(0)) {
				return c(1)
			}
			return u.Div(m.Expm1(u))
		}, [3]float64{-0.5, 1.0 / 6, 0}, 1e-10},
		{"Langevin's function with a guard", func(u, _ number) number {
			if m.Abs(u).Lt(c(1e-6)) {
				return c(0)
			}
			return c(1).Div(m.Tanh(u)).Sub(c(1).Div(u))
		}, [3]float64{1.0 / 3, 0, -2.0 / 15}, 1e-9},
		{"a threshold", func(u, _ number) number {
			if u.Lt(c(1e-6)) {
				return c(0)
			}
			return m.Sin(u)
		}, [3]float64{}, 0},
		{"an iteration that ends at once", func(u, _ number) (w number) {
			for m.Abs(w.Mul(m.Exp(w)).Sub(u)).Decide().Gt(c(1e-15).Mul(c(1 + math.Abs(u.V)))) {
				if w = w.Sub(w.Sub(u.Mul(m.Exp(w.Neg()))).Div(w.Add(c(1)))); math.Abs(u.V) > 0.3 {
					return c(none)
				}
			}
			return w
		}, [3]float64{1, -2, 9}, 1e-9},
	} {
		e := ofTwo(func(u, x number) number { return u.Mul(c(3)).Add(test.f(u, x)) })
		test.want[0] += 3
		checkAtZero(t, test.name, e, test.want, test.tolerance)
		checkAtZero(t, test.name+" as a closure", eq.Equations{PDE: closure(e.PDE)}, test.want, 1e-9)
	}
}

// checkAtZero compares the derivatives by a field's value with those wanted, of
// which NaN must be reported as missing. The tolerance is that of the first.
func checkAtZero(t *testing.T, name string, e eq.Equations, want [3]float64, tolerance float64) {
	t.Helper()
	d := NewCaller(e, 1, 0).Derivatives(PDE, 1, []Input{{U, 0, Val}, {U, 0, X}})
	if !d.Evaluate() || !near(d.slopes, []float64{want[0], 0}, tolerance) {
		t.Errorf("%s: gradient %v", name, d.slopes)
	}
	along, got := []float64{1, 0}, make([]float64, 1)
	for k := 1; k < 3; k++ {
		err := d.Directional(got, [][]float64{along, along, along}[:k+1]...)
		tolerance = 1e-4
		if name == "a threshold as a closure" { // it leaves too little room for third differences
			tolerance += d.scheme.Uncertainty(0)
		}
		if errors.Is(err, problem.ErrNotSmooth) != math.IsNaN(want[k]) || err == nil && !near(got, want[k:k+1], tolerance) {
			t.Errorf("%s, order %d: %v with the error %v, want %g", name, k+1, got, err, want[k])
		}
	}
}

func TestHillsLawForEveryTheta(t *testing.T) {
	for exponent := -15.0; exponent <= 15; exponent += 0.5 {
		theta := math.Pow(10, exponent)
		e := ofTwo(func(u, x twin.Real) twin.Real {
			return x.Add(u.Div(twin.Const(1).Add(twin.Math.Pow(u.Div(twin.Const(theta)), twin.Const(10)))))
		})
		for _, e := range []eq.Equations{e, {PDE: closure(e.PDE)}} {
			c := NewCaller(e, 1, 0)
			d := c.Derivatives(PDE, 1, []Input{{U, 0, Val}, {U, 0, X}})
			for _, r := range []float64{0, 1e-17, 1e-3, 0.9, 2, 1e40} {
				c.Point.U[0].Val = r * theta
				want := (1 - 9*math.Pow(min(r, 1e9), 10)) / math.Pow(1+math.Pow(min(r, 1e9), 10), 2)
				if !d.Evaluate() || !near(d.slopes, []float64{want, 1}, 1e-9) {
					t.Errorf("theta = %g, u = %g theta (twin: %v): slopes %v, want %g and 1", theta, r, d.Exact(), d.slopes, want)
				}
			}
		}
	}
}

func TestANumberKeptFromAnEarlierCallIsNotTrusted(t *testing.T) {
	var kept twin.Real
	e := ofTwo(func(u, x twin.Real) twin.Real {
		if square := twin.Const(x.V * x.V); u == twin.Const(u.V) {
			return u.Mul(square)
		} else if kept.V != square.V {
			kept = x.Mul(x)
		}
		return u.Mul(kept)
	})
	c := NewCaller(e, 1, 0)
	c.Point.U[0] = eq.Field{Val: 2, X: 3}
	d := c.Derivatives(PDE, 1, []Input{{U, 0, Val}, {U, 0, X}})
	for range 3 {
		if !d.Evaluate() || !near(d.slopes, []float64{9, 12}, 1e-10) {
			t.Errorf("slopes %v", d.slopes)
		}
	}
}

func TestWhatIsWritten(t *testing.T) {
	c := NewCaller(eq.Equations{
		BC: func(b *eq.Boundary, g []float64) { g[0] += b.U[0].Val; g[2] = b.U[1].Val },
		Flux: func(p *eq.Point, flux []eq.Vector) {
			flux[0], flux[2].Y = eq.Vector{}, p.Par[0]*p.U[1].Val*p.U[2].Y
		},
	}, 3, 1)
	written, has := make([]bool, 4), make([]bool, 3)
	c.Written(BC, written)
	c.MarkFluxes(has)
	if !slices.Equal(written, []bool{true, false, true, false}) || !slices.Equal(has, []bool{false, false, true}) || c.Point.U[2].Y != 0 || c.Point.Par[0] != 0 {
		t.Errorf("written %v, fluxes %v, at %+v", written, has, c.Point)
	}
}

func TestAPanicIsTracedToTheUsersLine(t *testing.T) {
	defer func() {
		cause := recover()
		if trace, users := Trace(); cause == nil || !users || strings.Count(trace, "\n") != 1 || !strings.Contains(trace, "channel.go:") {
			t.Errorf("%v, the user's: %v, at %s", cause, users, trace)
		}
	}()
	atSomePoint(channel.PDE, 1).Evaluate()
}

func TestUnknownNames(t *testing.T) {
	e := eq.Equations{PDE: pellet.PDE, BC: pellet.BC}
	if got := UnknownNames(e, []string{"left", "right"}, nil); got != nil {
		t.Errorf("got %q", got)
	}
	got := UnknownNames(e, []string{"wall", "Left"}, nil)
	if len(got) != 1 || !strings.HasPrefix(got[0], "pellet.go:") || !strings.Contains(got[0], `"left", but the domain has no such side; the nearest is "Left"`) {
		t.Errorf("got %q", got)
	}
}

func BenchmarkGradient(b *testing.B) {
	for name, d := range map[string]*Derivatives{
		"bratu/twin": atSomePoint(bratu.PDE, 1), "bratu/closure": atSomePoint(closure(bratu.PDE), 1),
		"channel/twin": atSomePoint(channel.PDE, 2), "channel/closure": atSomePoint(closure(channel.PDE), 2),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				d.Evaluate()
			}
		})
	}
}

// An iteration with no limit, or the reduction of an angle, would never end there.
func TestValuesAreNotProbedFarAwayWithoutCause(t *testing.T) {
	for _, lambda := range []float64{0, 1} {
		c := NewCaller(eq.Equations{PDE: func(p *eq.Point, f []float64) {
			if u := p.U[0].Val; math.Abs(u) > 1e3 {
				t.Errorf("lambda = %g: called at u = %g", lambda, u)
			}
			f[0], f[1] = p.U[1].Lap()+1, p.U[0].Lap()+p.Par[0]*math.Sin(p.U[0].Val)
		}}, 2, 1)
		c.Point.U[0].Val, c.Point.Par[0] = 0.3, lambda
		d, along := c.Derivatives(PDE, 2, inputs(2)), slices.Repeat([]float64{0.5}, 13)
		if err := d.Directional(make([]float64, 2), along, along, along); err != nil || !d.Evaluate() {
			t.Error(err)
		}
	}
}
