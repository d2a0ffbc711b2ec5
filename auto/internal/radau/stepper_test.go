package radau

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// dae returns M·u′ = f(t, u) for a constant mass.
func dae(mass []float64, f func(t float64, u, f []float64)) *testproblem.System {
	return &testproblem.System{
		N:    len(mass),
		F:    func(at problem.State, out []float64) { f(at.T, at.U, out) },
		Mass: func(_ problem.State, m []float64) { copy(m, mass) },
	}
}

func scalar(f func(t, u float64) float64) *testproblem.System {
	return dae([]float64{1}, func(t float64, u, out []float64) { out[0] = f(t, u[0]) })
}

// An outcome is the end of an integration.
type outcome struct {
	*Stepper
	t                     float64
	u                     []float64
	steps, factorizations int
	steady                bool
	err                   error
}

func integrate(t *testing.T, p problem.Problem, u []float64, o Options) outcome {
	t.Helper()
	s, err := New(p, problem.State{U: u, Par: []float64{0}}, o)
	if err != nil {
		t.Fatal(err)
	}
	r := outcome{Stepper: s}
	for s.State().T < o.End && r.err == nil && !r.steady {
		if r.steps++; r.steps > 20000 {
			t.Fatalf("still at t = %v, with %+v", s.State().T, s.Report())
		}
		if r.err = s.Step(t.Context(), o.End); r.err == nil {
			r.steady, _, r.err = s.Settled(t.Context())
		}
		r.factorizations += s.Report().Factorizations
	}
	r.t, r.u = s.State().T, s.State().U
	return r
}

func finish(t *testing.T, p problem.Problem, u []float64, o Options) outcome {
	t.Helper()
	r := integrate(t, p, u, o)
	if r.err != nil || r.t != o.End {
		t.Fatalf("stopped at t = %v with the error %v", r.t, r.err)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.13g, want %.13g to %g", what, got, want, tolerance)
	}
}

func TestIterationContracts(t *testing.T) {
	m := radauIIA()
	var b mat.Dense
	b.Product(m.s, mat.NewDense(3, 3, []float64{m.gamma, 0, 0, 1, m.gamma, 0, 0, 1, m.gamma}), m.inverse)
	b.Sub(&b, m.d)
	var svd mat.SVD
	svd.Factorize(&b, mat.SVDNone)
	near(t, "the second singular value of B − D", svd.Values(nil)[1], 0, 1e-12)
	for y := 0.01; y < 1e4; y *= 1.1 {
		z := complex(0, y)
		if k := cmplx.Abs(1 - (60-36*z+9*z*z-z*z*z)/cmplx.Pow(complex(m.gamma, 0)-z, 3)); k > 0.34 {
			t.Errorf("the contraction at %v is %v", z, k)
		}
	}
}

// indexTwo has the solution (sin t, e⁻ᵗ, cos 2t). The constraint leaves out the
// third unknown, as a no-slip wall leaves out the vorticity.
func indexTwo() problem.Problem {
	return dae([]float64{1, 1, 0}, func(t float64, u, f []float64) {
		slip := u[2] - math.Cos(2*t)
		f[0] = math.Cos(t) + slip + u[1]*u[1] - math.Exp(-2*t)
		f[1] = -u[1] + 2*slip + u[0] - math.Sin(t)
		f[2] = u[0] + u[1] - math.Sin(t) - math.Exp(-t)
	}).Problem()
}

// indexOne has the solution u = v = 1/(1 + t), with a mass that depends on it.
func indexOne() problem.Problem {
	s := dae([]float64{1, 0}, func(t float64, u, f []float64) {
		f[0], f[1] = -u[0]*u[1]*u[1]-u[0]+1/(1+t), math.Sinh(u[1]-u[0]*u[0]*(1+t))+u[1]-1/(1+t)
	})
	s.Mass = func(at problem.State, m []float64) { m[0], m[1] = at.U[0], 0 }
	return s.Problem()
}

func TestOrders(t *testing.T) {
	for _, c := range []struct {
		name     string
		theta    *float64
		h, order float64
	}{{"Radau", nil, 0.25, 5}, {"θ=1", new(1.0), 0.01, 1}, {"θ=1/2", new(0.5), 0.05, 2}, {"θ=0", new(0.0), 0.01, 1}} {
		t.Run(c.name, func(t *testing.T) {
			var one, two [2]float64
			stable := c.theta == nil || *c.theta >= 0.5
			for k, h := range []float64{c.h, c.h / 2} {
				o := Options{Fixed: true, Theta: c.theta, First: h, End: 1}
				r := finish(t, indexOne(), []float64{1, 3}, o)
				near(t, "the number of steps", float64(r.steps), 1/h, 1e-9)
				one[k] = r.u[0] - 0.5
				if stable {
					two[k] = finish(t, indexTwo(), []float64{0, 1, 0}, o).u[0] - math.Sin(1)
				}
			}
			near(t, "the order at index 1", math.Log2(one[0]/one[1]), c.order, 0.3)
			if stable {
				near(t, "the order at index 2", math.Log2(two[0]/two[1]), c.order, 0.3)
			}
		})
	}
}

func TestErrorFollowsTolerance(t *testing.T) {
	stiff := scalar(func(t, u float64) float64 { return -1e6*(u-math.Sin(t)) + math.Cos(t) }).Problem()
	for _, tolerance := range []float64{1e-3, 1e-6, 1e-9, 1e-12} {
		o := Options{Tolerance: tolerance, End: 5, Max: 5}
		near(t, "index 1", finish(t, indexOne(), []float64{1, 1}, o).u[0], 1.0/6, tolerance)
		near(t, "the stiff solution", finish(t, stiff, []float64{3}, o).u[0], math.Sin(5), tolerance)
		r := finish(t, indexTwo(), []float64{0, 1, 1}, o)
		near(t, "index 2", r.u[0], math.Sin(5), tolerance)
		near(t, "the unknown of index 2", r.u[2], math.Cos(10), 10*math.Pow(tolerance, 0.75))
		if tolerance <= 1e-9 && r.factorizations > r.steps/3 {
			t.Errorf("%d factorizations in %d steps", r.factorizations, r.steps)
		}
	}
}

func TestInconsistentStart(t *testing.T) {
	// The impulse moves (u, v) along (1, 2) onto u + v = 1.
	s, err := New(indexTwo(), problem.State{U: []float64{1, 3, 50}}, Options{End: 1})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{0, 1, 1} {
		near(t, "the repaired start", s.State().U[i], want, 1e-6)
	}
	if s.State().T != 0 {
		t.Errorf("the start moved to t = %v", s.State().T)
	}

	// Newton's method needs damping to find the root of an arc tangent.
	p := dae([]float64{1, 0}, func(_ float64, u, f []float64) { f[0], f[1] = -u[1], math.Atan(u[1]-u[0]) }).Problem()
	near(t, "u(1)", finish(t, p, []float64{1, 30}, Options{End: 1}).u[0], math.Exp(-1), 1e-7)

	p = dae([]float64{1, 0}, func(_ float64, u, f []float64) { f[0], f[1] = -u[1], u[1]*u[1]+1 }).Problem()
	if _, err := New(p, problem.State{U: []float64{1, 3}}, Options{End: 1}); err == nil || !strings.Contains(err.Error(), "algebraic") {
		t.Errorf("an equation without a root gave the error %v", err)
	}
	p = dae([]float64{1, 0}, func(_ float64, u, f []float64) { f[0] = -u[0] }).Problem()
	if _, err := New(p, problem.State{U: []float64{1, 3}}, Options{End: 1}); err == nil || !strings.Contains(err.Error(), "singular") {
		t.Errorf("a missing equation gave the error %v", err)
	}
}

// rod is the heat equation by differences, with u = wall(t) at both ends.
func rod(n int, wall func(t float64) float64) problem.Problem {
	mass := make([]float64, n+1)
	for i := 1; i < n; i++ {
		mass[i] = 1
	}
	s := dae(mass, func(t float64, u, f []float64) {
		f[0], f[n] = u[0]-wall(t), u[n]-wall(t)
		for i := 1; i < n; i++ {
			f[i] = (u[i-1] - 2*u[i] + u[i+1]) * float64(n*n)
		}
	})
	s.Weights, s.Reach = mass, &problem.Reach{Growth: -9, Diffusion: 9}
	return s.Problem()
}

// heated returns node i of that rod, a time t after its ends went from 0 to 1.
func heated(n, i int, t float64) float64 {
	u := 1.0
	for k := 1; k < n; k += 2 {
		a := float64(k) * math.Pi / float64(2*n)
		u -= 2 / float64(n) / math.Tan(a) * math.Sin(2*a*float64(i)) * math.Exp(-t*math.Pow(2*float64(n)*math.Sin(a), 2))
	}
	return u
}

func TestJumps(t *testing.T) {
	const n = 40
	hot := rod(n, func(float64) float64 { return 1 })
	r := finish(t, hot, make([]float64, n+1), Options{Theta: new(0.5), First: 0.02, End: 0.2})
	near(t, "θ = 1/2 next to the wall", r.u[1], heated(n, 1, 0.2), 1e-3)
	r = finish(t, hot, make([]float64, n+1), Options{End: 0.2, Min: 1e-4})
	near(t, "the middle", r.u[n/2], heated(n, n/2, 0.2), 1e-6)

	late := rod(n, func(t float64) float64 { return math.Floor(min(t/3, 1)) })
	r = finish(t, late, make([]float64, n+1), Options{End: 3.2})
	near(t, "the middle after a late jump", r.u[n/2], heated(n, n/2, 0.2), 1e-6)

	// A jump in a constraint of index 2 makes the solution itself jump.
	p := dae([]float64{1, 1, 0}, func(t float64, u, f []float64) {
		f[0], f[1], f[2] = u[2], u[0]-u[1], u[0]-math.Floor(min(t, 1))
	}).Problem()
	near(t, "the response", finish(t, p, make([]float64, 3), Options{End: 2}).u[1], 1-math.Exp(-1), 1e-6)
}

func TestBoundParameter(t *testing.T) {
	// The parameter is the multiplier that keeps u + v = 1.
	s := &testproblem.System{N: 2, Conditions: 1, F: func(at problem.State, f []float64) {
		f[0], f[1], f[2] = at.Par[0]-at.U[0], at.Par[0]-3*at.U[1], at.U[0]+at.U[1]-1
	}}
	r := finish(t, s.Problem(), []float64{1, 0}, Options{End: 1, Bound: []int{0}, Tolerance: 1e-9})
	u := 0.75 + 0.25*math.Exp(-2)
	near(t, "u", r.u[0], u, 1e-9)
	near(t, "the multiplier", r.State().Par[0], 1.5-u, 1e-6)
}

// fields is a problem with one node and a field for each unknown.
type fields struct{ problem.Problem }

func (f fields) Shape() problem.Shape {
	shape := f.Problem.Shape()
	shape.Fields = shape.Unknowns
	return shape
}

func TestFieldsOfAnyScale(t *testing.T) {
	for _, scale := range []float64{1e-12, 1, 1e9} {
		// A slow field of size 1, a fast one of any size that starts as t⁵, and
		// one that is nothing but rounding error.
		s := dae([]float64{1, 1, 1}, func(t float64, u, f []float64) {
			f[0], f[1] = -u[0]/10, scale*50*math.Pow(math.Sin(10*t), 4)*math.Cos(10*t)
			f[2] = (u[0]+0.1)*3 - 3*u[0] - 0.3 - u[2]
		})
		s.Derivative = func(_ problem.State, j []float64) { j[0], j[8] = -0.1, -1 }
		r := finish(t, fields{s.Problem()}, []float64{1, 0, 0}, Options{End: 2, Max: 2})
		near(t, "the scaled field", r.u[1]/scale, math.Pow(math.Sin(20), 5), 1e-6)
		if r.steps > 1500 {
			t.Errorf("%d steps at the scale %g", r.steps, scale)
		}
	}
}

func TestTinyFieldIsNotTakenForNoise(t *testing.T) {
	for _, o := range []Options{{End: 2}, {End: 2, First: 0.05, Fixed: true}} {
		var want float64
		for _, unit := range []float64{1, 1e-14, 1e14} {
			s := dae([]float64{1, 1, 1}, func(_ float64, u, f []float64) {
				v := u[1] / unit
				f[0], f[1], f[2] = v-u[0], unit*(20*u[0]*(1-v*v*v)-v), -u[2]
			})
			s.Derivative = func(at problem.State, j []float64) {
				v := at.U[1] / unit
				copy(j, []float64{-1, 1 / unit, 0, unit * 20 * (1 - v*v*v), -60*at.U[0]*v*v - 1, 0, 0, 0, -1})
			}
			r := finish(t, fields{s.Problem()}, []float64{1, 0.1 * unit, 1}, o)
			if unit == 1 {
				want = r.u[1]
			}
			near(t, "the scaled field", r.u[1]/unit, want, 1e-9)
		}
	}
}

func TestWithinUndoAndMove(t *testing.T) {
	decay := scalar(func(_, u float64) float64 { return -u }).Problem()
	r := finish(t, decay, []float64{1}, Options{End: 1, Max: 1, Tolerance: 1e-8})
	middle := 1 - r.Report().Step/3
	near(t, "the interpolant", r.Within(middle).U[0], math.Exp(-middle), 1e-8)
	r.Undo()
	if err := r.Step(t.Context(), middle); err != nil || r.State().T != middle {
		t.Fatalf("the shorter step ended at %v with the error %v", r.State().T, err)
	}
	near(t, "the shorter step", r.State().U[0], math.Exp(-middle), 1e-9)

	wider := dae([]float64{0, 1}, func(_ float64, u, f []float64) { f[0], f[1] = u[0]-u[1], -u[0] }).Problem()
	err := r.Move(wider, func(u []float64) []float64 { return []float64{0, u[0]} })
	for err == nil && r.State().T < 2 {
		err = r.Step(t.Context(), 2)
	}
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the solution on the new mesh", r.State().U[0], math.Exp(-2), 1e-9)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := r.Step(ctx, 3); !errors.Is(err, context.Canceled) || r.State().T != 2 {
		t.Errorf("a cancelled step ended at %v with the error %v", r.State().T, err)
	}
}
