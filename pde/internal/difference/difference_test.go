package difference

import (
	"math"
	"math/rand/v2"
	"testing"
)

// scheme differentiates a function of the entries of x.
func scheme(f func() float64, x []float64) *Scheme {
	inputs := make([]Input, len(x))
	for i := range x {
		inputs[i] = Input{At: &x[i], Vast: true}
	}
	return New(func(out []float64) { out[0] = f() }, inputs, []float64{f()})
}

func partial(s *Scheme, input int) float64 {
	var slope [1]float64
	s.Partial(input, slope[:])
	return slope[0]
}

var functions = []struct {
	name  string
	f, df func(x float64) float64
}{
	{"exp", math.Exp, math.Exp},
	{"sin", math.Sin, math.Cos},
	{"exp-1", func(x float64) float64 { return math.Exp(x) - 1 }, math.Exp},
	{"cube", func(x float64) float64 { return x * x * x }, func(x float64) float64 { return 3 * x * x }},
	{"line", func(x float64) float64 { return 3*x + 7 }, func(float64) float64 { return 3 }},
	{"weak", func(x float64) float64 { return x + 1e-6*math.Sin(x) }, func(x float64) float64 { return 1 + 1e-6*math.Cos(x) }},
	{"swallowed", func(x float64) float64 { return 2*(math.Exp(x)-1) - x }, func(x float64) float64 { return 2*math.Exp(x) - 1 }},
	{"swallowed and bent", func(x float64) float64 { return math.Exp(x) - 1 - x*x*x }, func(x float64) float64 { return math.Exp(x) - 3*x*x }},
	{"deviation", func(x float64) float64 { return (4+x)*(4+x)*5 - 80 - 30*x }, func(x float64) float64 { return 10*(4+x) - 30 }},
	{"logarithm", func(x float64) float64 { return math.Log(5+x) - math.Log(5) + x*x*x }, func(x float64) float64 { return 1/(5+x) + 3*x*x }},
	{"saturation", func(x float64) float64 { return x/(1+x*x) - 0.3*x }, func(x float64) float64 { return (1-x*x)/(1+x*x)/(1+x*x) - 0.3 }},
	{"cancelled", func(x float64) float64 { return math.Exp(x) - 1 - x }, math.Expm1},
	{"tanh", math.Tanh, func(x float64) float64 { return 1 - math.Tanh(x)*math.Tanh(x) }},
	{"tanh on a line", func(x float64) float64 { return x + math.Tanh(x) }, func(x float64) float64 { return 2 - math.Tanh(x)*math.Tanh(x) }},
	{"bump", func(x float64) float64 { return x * math.Exp(-x*x) }, func(x float64) float64 { return (1 - 2*x*x) * math.Exp(-x*x) }},
	{"Hill", hill, hillSlope},
	{"Hill on a line", func(x float64) float64 { return hill(x) - 0.3*x }, func(x float64) float64 { return hillSlope(x) - 0.3 }},
}

func hill(x float64) float64 { return x / (1 + math.Pow(x, 10)) }

func hillSlope(x float64) float64 {
	p := math.Pow(x, 10)
	return (1 - 9*p) / ((1 + p) * (1 + p))
}

// The model is s·f(u/s) + v, where v cancels the first term as a Laplacian would.
// Where the function hides its rounding, an error estimate may be small by chance.
// So every slope must have seven digits, and 99 % must have ten.
func TestSlopesInAnyUnits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, fn := range functions {
		loose := 0
		for _, amplitude := range []float64{0, 1e-25, 1e-17, 1e-14, 1e-11, 1e-9, 1e-6, 1e-3, 0.1, 1, 3} {
			for range 300 {
				s := math.Pow(10, 28*random.Float64()-14)
				u := s * amplitude * (2*random.Float64() - 1)
				x := []float64{u, -s * fn.f(u/s), 0}
				scheme := scheme(func() float64 { return s*fn.f(x[0]/s) + x[1] }, x)
				for input, want := range []float64{fn.df(u / s), 1, 0} {
					got := partial(scheme, input)
					miss := math.Abs(got-want) / max(1, math.Abs(want))
					if !(miss <= 1e-7) {
						t.Fatalf("%s at %.17g in units of %.17g, input %d: slope %.15g, want %.15g", fn.name, u/s, s, input, got, want)
					}
					if miss > 1e-10 {
						loose++
					}
				}
			}
		}
		if loose > 33 {
			t.Errorf("%s: at %d of 3300 points a slope has fewer than ten digits", fn.name, loose)
		}
	}
}

func TestAwkwardPoints(t *testing.T) {
	for _, c := range []struct {
		name         string
		f            func(float64) float64
		x, want, tol float64
	}{
		{"near the edge of a logarithm", math.Log, 1e-9, 1e9, 1e-2},
		{"on the edge of a power", func(x float64) float64 { return x + math.Pow(x, 1.5) }, 0, 1, 1e-10},
		{"on a kink of the slope", func(x float64) float64 { return x + x*math.Abs(x) }, 0, 1, 1e-10},
		{"on a kink", func(x float64) float64 { return max(0, x) }, 0, 0.5, 1e-10},
		{"beside a kink", func(x float64) float64 { return max(0, x-1) }, 1 + 1e-5, 1, 1e-9},
		{"before a kink", func(x float64) float64 { return max(0, x-1) }, 1 - 1e-5, 0, 0},
		{"far before a kink", func(x float64) float64 { return 1 + max(0, x-0.5) }, 1e-3, 0, 0},
		{"very far before a kink", func(x float64) float64 { return 1 + max(0, x-50) }, 1e-3, 0, 0},
		{"with a large offset", func(x float64) float64 { return math.Exp(x - 1e6) }, 1e6, 1, 1e-10},
		{"beside a huge term", func(x float64) float64 { return x + 1e36 }, 0, 1, 1e-10},
		{"at an infinite slope", math.Sqrt, 0, 50, 49},
	} {
		x := []float64{c.x}
		if got := partial(scheme(func() float64 { return c.f(x[0]) }, x), 0); !(math.Abs(got-c.want) <= c.tol) || x[0] != c.x {
			t.Errorf("%s: slope %.15g at %g, want %g", c.name, got, x[0], c.want)
		}
	}
}

func TestHigherDerivativesInAnyUnits(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 400 {
		a, b := math.Pow(10, 24*random.Float64()-12), math.Pow(10, 24*random.Float64()-12)
		u, v := random.Float64()*float64(trial%2), random.Float64()*float64(trial%2)
		x := []float64{a * u, b * v}
		s := scheme(func() float64 { return math.Exp(x[0]/a)*math.Sin(1+x[1]/b) + 3*x[0]/a }, x)
		du, dv, both := []float64{a, 0}, []float64{0, b}, []float64{a, b}
		sin, cos := math.Exp(u)*math.Sin(1+v), math.Exp(u)*math.Cos(1+v)
		for i, c := range []struct {
			directions [][]float64
			want, tol  float64
		}{
			{[][]float64{both}, sin + cos + 3, 1e-10},
			{[][]float64{du, dv}, cos, 1e-7},
			{[][]float64{both, both}, 2 * cos, 1e-7},
			{[][]float64{du, dv, dv}, -sin, 1e-5},
			{[][]float64{both, both, du}, 2 * cos, 1e-5},
		} {
			var got [1]float64
			if smooth := s.Mixed(got[:], c.directions...); !smooth || !(math.Abs(got[0]-c.want) <= c.tol) {
				t.Errorf("case %d at (%g, %g) in units (%g, %g): %.12g (smooth: %v), want %.12g", i, u, v, a, b, got[0], smooth, c.want)
			}
		}
	}
}

func TestMissingDerivativesAreReported(t *testing.T) {
	for _, c := range []struct {
		name          string
		f             func(float64) float64
		second, third float64 // NaN if there is none
	}{
		{"line", func(x float64) float64 { return 0.3 * ((4+x)*5 - 20) }, 0, 0},
		{"u|u|", func(x float64) float64 { return x * math.Abs(x) }, math.NaN(), math.NaN()},
		{"power 1.5", func(x float64) float64 { return math.Pow(x, 1.5) }, math.NaN(), math.NaN()},
		{"u² + power 1.5", func(x float64) float64 { return x*x + math.Pow(x, 1.5) }, math.NaN(), math.NaN()},
		{"|u|³", func(x float64) float64 { return x * x * math.Abs(x) }, 0, math.NaN()},
		{"|u|²u", func(x float64) float64 { return math.Abs(x) * math.Abs(x) * x }, 0, 6},
		{"u⁷", func(x float64) float64 { return math.Pow(x, 7) }, 0, 0},
		{"Hill", hill, 0, 0},
	} {
		for _, unit := range []float64{1e-12, 1e-5, 1, 1e5, 1e12} {
			x, d := []float64{0}, []float64{unit}
			s := scheme(func() float64 { return 9.87*x[0]/unit + c.f(x[0]/unit) }, x)
			for k, want := range []float64{c.second, c.third} {
				var got [1]float64
				smooth := s.Mixed(got[:], [][]float64{d, d, d}[:k+2]...)
				if smooth == math.IsNaN(want) || smooth && math.Abs(got[0]-want) > 1e-5 {
					t.Errorf("%s in units of %g, order %d: %g (smooth: %v), want %g", c.name, unit, k+2, got[0], smooth, want)
				}
			}
		}
	}
}

// Along a null vector the linear terms cancel, and leave only their rounding.
func TestHigherDerivativesAlongANullVector(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		x := []float64{1e-17 * float64(random.IntN(2)) * random.NormFloat64(), 0}
		s := scheme(func() float64 { return x[1] + 39.48*x[0] + x[0]*x[0] - x[0]*x[0]*x[0] }, x)
		v := random.NormFloat64()
		d := []float64{v, -39.48 * v * (1 + math.Pow(10, -17*random.Float64()))}
		for k, want := range []float64{2 * v * v, -6 * v * v * v} {
			var got [1]float64
			if smooth := s.Mixed(got[:], [][]float64{d, d, d}[:k+2]...); !smooth || !(math.Abs(got[0]-want) <= 1e-6*math.Abs(want)) {
				t.Fatalf("order %d at %v along %v: %g (smooth: %v), want %g", k+2, x, d, got[0], smooth, want)
			}
		}
	}
}
