package hook

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/twin"
)

// A term is a factor times a product of functions of single inputs.
type term struct {
	factor    float64
	inputs    []int
	functions []func(twin.Real) twin.Real
}

// randomEquations returns two sums of terms in parameters with the given units.
func randomEquations(random *rand.Rand, units []float64) eq.Equations {
	same, m := func(x twin.Real) twin.Real { return x }, twin.Math
	functions := []func(twin.Real) twin.Real{same, same, same, same, m.Sin, m.Exp, m.Tanh, m.Cos}
	var sums [2][]term
	for o := range sums {
		for range 1 + random.IntN(4) {
			t := term{factor: math.Pow(10, 2*random.Float64()-1)}
			for range 1 + random.IntN(3) {
				t.inputs, t.functions = append(t.inputs, random.IntN(len(units))), append(t.functions, functions[random.IntN(len(functions))])
			}
			sums[o] = append(sums[o], t)
		}
	}
	value := func(o int, input func(int) twin.Real) (sum twin.Real) {
		for _, t := range sums[o] {
			product := twin.Const(t.factor)
			for k, i := range t.inputs {
				product = product.Mul(t.functions[k](input(i).Div(twin.Const(units[i]))))
			}
			sum = sum.Add(product)
		}
		return sum
	}
	e := eq.Equations{PDE: func(p *eq.Point, f []float64) {
		for o := range f {
			f[o] = value(o, func(i int) twin.Real { return twin.Const(p.Par[i]) }).V
		}
	}}
	twins := twin.Equations{PDE: func(p *twin.Point, f []twin.Real) {
		for o := range f {
			f[o] = value(o, func(i int) twin.Real { return p.Par[i] })
		}
	}}
	twin.Register(e, twin.File{Equations: func() twin.Equations { return twins }}, nil)
	return e
}

func TestDifferencesOfRandomFunctionsInAnyUnits(t *testing.T) {
	const n = 4
	random := rand.New(rand.NewPCG(7, 8))
	for trial := range 300 {
		units, inputs := make([]float64, n), make([]Input, n)
		for i := range units {
			units[i], inputs[i] = math.Pow(10, float64(trial%2)*(24*random.Float64()-12)), Input{Source: Par, Index: i}
		}
		vector := func(sizes ...float64) []float64 {
			v := make([]float64, n)
			for i := range v {
				v[i] = units[i] * sizes[random.IntN(len(sizes))] * (2*random.Float64() - 1)
			}
			return v
		}
		e, at := randomEquations(random, units), vector(0, 1e-17, 0.01, 1, 1)
		directions := [][]float64{vector(0, 0.01, 1, 1), vector(0, 0.01, 1, 1), vector(0, 0.01, 1, 1)}
		var products [2][n]float64
		for i, e := range []eq.Equations{e, {PDE: closure(e.PDE)}} {
			c := NewCaller(e, 0, n)
			copy(c.Point.Par, at)
			if err := c.Derivatives(PDE, 2, inputs).Hessian(products[i][:], []float64{1, 0.5}, directions[0]); err != nil {
				t.Errorf("trial %d: %v", trial, err)
			}
			floats.Mul(products[i][:], units)
		}
		if !near(products[1][:], products[0][:], 1e-5) {
			t.Errorf("trial %d: the Hessian product is %v by differences, %v by the twin", trial, products[1], products[0])
		}
		for k, tolerance := range []float64{1e-8, 1e-5, 1e-3} {
			var results [2][2]float64
			for i, e := range []eq.Equations{e, {PDE: closure(e.PDE)}} {
				c := NewCaller(e, 0, n)
				copy(c.Point.Par, at)
				if err := c.Derivatives(PDE, 2, inputs).Directional(results[i][:], directions[:k+1]...); err != nil {
					results[i][0] = math.NaN()
				}
			}
			if !near(results[1][:], results[0][:], tolerance) {
				t.Errorf("trial %d, order %d: %v by differences, %v by the twin", trial, k+1, results[1], results[0])
			}
		}
	}
}

// On a curve of special points, a field that is zero is so only up to rounding.
func TestHessianBesideInputsThatAreNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	noise := func() float64 { return random.NormFloat64() * math.Pow(10, -12-20*random.Float64()) }
	c := NewCaller(eq.Equations{PDE: func(p *eq.Point, f []float64) {
		x, y := p.U[0].Val, p.U[1].Val
		f[0], f[1] = p.U[0].Lap()+y, p.U[1].Lap()+p.Par[0]+x+x*x-x*y
	}}, 2, 1)
	list := inputs(2)
	d, direction, got := c.Derivatives(PDE, 2, list), make([]float64, len(list)), make([]float64, len(list))
	for range 200 {
		for i, in := range list {
			*in.of(&c.Point), direction[i] = noise(), noise()
		}
		x := []float64{-0.5, random.NormFloat64()}[random.IntN(2)]
		c.Point.U[0].Val, c.Point.Par[0], direction[0] = x, -x-x*x, 0.5
		want := make([]float64, len(list))
		want[0], want[6] = 1, -0.5
		if err := d.Hessian(got, []float64{1, 1}, direction); err != nil || !near(got, want, 1e-7) {
			t.Fatalf("at %v along %v: %v, error %v", c.Point.U, direction, got, err)
		}
	}
}
