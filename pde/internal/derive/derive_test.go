package derive

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

// A function of one variable, with its derivative.
type function struct {
	name  string
	f, df func(x float64) float64
}

var functions = []function{
	{"exp", math.Exp, math.Exp},
	{"sin", math.Sin, math.Cos},
	{"exp-1", func(x float64) float64 { return math.Exp(x) - 1 }, math.Exp},
	{"cube", func(x float64) float64 { return x * x * x }, func(x float64) float64 { return 3 * x * x }},
	{"line", func(x float64) float64 { return 3*x + 7 }, func(float64) float64 { return 3 }},
	{"weak", func(x float64) float64 { return x + 1e-6*math.Sin(x) }, func(x float64) float64 { return 1 + 1e-6*math.Cos(x) }},
	{"swallowed", func(x float64) float64 { return 2*(math.Exp(x)-1) - x }, func(x float64) float64 { return 2*math.Exp(x) - 1 }},
	{"deviation", func(x float64) float64 { return (4+x)*(4+x)*5 - 80 - 30*x }, func(x float64) float64 { return 10*(4+x) - 30 }},
	{"logarithm", func(x float64) float64 { return math.Log(5+x) - math.Log(5) + x*x*x }, func(x float64) float64 { return 1/(5+x) + 3*x*x }},
	{"saturation", func(x float64) float64 { return x/(1+x*x) - 0.3*x }, func(x float64) float64 { return (1-x*x)/(1+x*x)/(1+x*x) - 0.3 }},
	{"cancelled", func(x float64) float64 { return math.Exp(x) - 1 - x }, math.Expm1},
	{"tanh", math.Tanh, func(x float64) float64 { return 1 - math.Tanh(x)*math.Tanh(x) }},
	{"bump", func(x float64) float64 { return x * math.Exp(-x*x) }, func(x float64) float64 { return (1 - 2*x*x) * math.Exp(-x*x) }},
}

// The model is s·f(u/s) + v, where v cancels the first term as a Laplacian
// would, along a run of points.
func TestDerivativesAtAnyScale(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fn := functions[rapid.IntRange(0, len(functions)-1).Draw(t, "function")]
		s := math.Pow(10, float64(rapid.IntRange(-90, 90).Draw(t, "decibels"))/10)
		amplitude := rapid.SampledFrom([]float64{0, 1e-25, 1e-17, 1e-14, 1e-11, 1e-9, 1e-6, 0.1, 1, 3}).Draw(t, "amplitude")
		var u, v, unread float64
		g := New(func(out []float64) { out[0] = s*fn.f(u/s) + v }, 1, []Input{{At: &u}, {At: &v}, {At: &unread}})
		guess := amplitude * s
		if guess == 0 {
			guess = 1
		}
		g.Reset([]float64{guess, guess, guess})
		for i := range 20 {
			x := amplitude * math.Sin(float64(i)+0.3)
			u, v = s*x, -s*fn.f(x)
			if !g.Evaluate() {
				t.Fatalf("%s is not finite at %g", fn.name, x)
			}
			for input, want := range []float64{fn.df(u / s), 1, 0} {
				if got := g.Slopes(input)[0]; math.Abs(got-want) > 3e-11*max(1, math.Abs(want)) {
					t.Fatalf("%s at %g, input %d: slope %.15g, want %.15g", fn.name, x, input, got, want)
				}
			}
		}
	})
}

func TestAwkwardPoints(t *testing.T) {
	for _, c := range []struct {
		name         string
		f            func(float64) float64
		x, want, tol float64
	}{
		{"near the edge of a logarithm", math.Log, 1e-9, 1e9, 1e-2},
		{"on the edge of a power", func(x float64) float64 { return x + math.Pow(x, 2.5) }, 0, 1, 1e-9},
		{"beside a kink", func(x float64) float64 { return max(0, x-1) }, 1 + 1e-5, 1, 1e-9},
		{"before a kink", func(x float64) float64 { return max(0, x-1) }, 1 - 1e-5, 0, 0},
		{"far before a kink", func(x float64) float64 { return max(0, x-0.5) }, 1e-3, 0, 0},
		{"with a large offset", func(x float64) float64 { return math.Exp(x - 1e6) }, 1e6, 1, 1e-11},
	} {
		x := c.x
		g := New(func(out []float64) { out[0] = c.f(x) }, 1, []Input{{At: &x}})
		scale := c.x
		if scale == 0 {
			scale = 1
		}
		g.Reset([]float64{scale})
		if ok := g.Evaluate(); !ok || math.Abs(g.Slopes(0)[0]-c.want) > c.tol || x != c.x {
			t.Errorf("%s: slope %.15g at %g (finite: %v), want %g", c.name, g.Slopes(0)[0], x, ok, c.want)
		}
	}
}

func TestConstantSlopesCostOneCallAndChangesAreSeen(t *testing.T) {
	x := make([]float64, 6)
	inputs := make([]Input, len(x))
	for i := range inputs {
		inputs[i].At = &x[i]
	}
	calls, coefficient := 0, 0.0
	g := New(func(out []float64) {
		calls++
		out[0] = x[3] + x[4] + math.Exp(x[0]) + coefficient*(x[1]-x[2])
	}, 1, inputs)
	g.Reset([]float64{1, 1, 1, 1, 1, 1})
	for i := range 5 {
		calls, x[0] = 0, 0.1*float64(i)
		g.Evaluate()
	}
	if calls != 8 {
		t.Errorf("%d calls at a point, want 1 for the value, 6 for exp and 1 for the rest", calls)
	}
	coefficient = 1e-7
	g.Evaluate()
	if got := g.Slopes(2)[0]; math.Abs(got+coefficient) > 1e-12 {
		t.Errorf("slope %g after the coefficient changed, want %g", got, -coefficient)
	}
}
