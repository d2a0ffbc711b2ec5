package pde

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// everything reads every input, with no-slip walls.
var everything = eq.Equations{
	PDE: func(p *eq.Point, f []float64) {
		u, v := p.U[0], p.U[1]
		f[0] = (1+u.Val*u.Val)*u.Lap() + 0.1*(u.XY+u.XZ+u.YZ) + 1e3*v.Val + math.Sin(p.Par[0]*u.X)
		f[1] = v.Lap() + p.Par[1]*(u.Y*v.X-u.Z) + p.X*math.Exp(u.Val)
	},
	BC: func(b *eq.Boundary, g []float64) {
		g[0], g[1] = b.U[0].Val-b.Par[0]*b.Y, b.Normal(0)+b.Par[1]*b.X*b.U[0].Val*b.U[0].Val
	},
	Mass:     func(p *eq.Point, m []float64) { m[0], m[1] = 0, 1+p.X*p.X },
	Integral: func(p *eq.Point, q []float64) { q[0] = p.Old[0].X*p.U[0].Val + p.Par[1]*p.U[1].X*p.U[1].Val },
}

// everythingWeak does so with a flux, a collocated field and a broken one, and
// conditions that are not linear in b.Flux.
var everythingWeak = eq.Equations{
	Flux: func(p *eq.Point, flux []eq.Vector) {
		u, v, w := p.U[1], p.U[2], p.U[0].Val
		k := 1 + u.Val*u.Val + 0.1*math.Sin(p.Par[0]*u.X)
		flux[1] = eq.Vector{X: k*u.X + 0.1*v.Y - w, Y: k*u.Y + p.Par[1]*v.Val*w, Z: u.Z + 0.1*p.Old[1].X*u.X}
	},
	PDE: func(p *eq.Point, f []float64) {
		u, v, w := p.U[1], p.U[2], p.U[0].Val
		f[0], f[1], f[2] = u.X+u.Y*v.Val-w-w*w, p.Par[0]*u.Y*math.Exp(w), v.Lap()+u.Val*u.Z+0.1*u.XX*v.Val
	},
	BC: func(b *eq.Boundary, g []float64) {
		g[0], g[3] = b.Flux[1]*(1+0.1*math.Sin(b.Flux[1]))+b.Par[0]*b.U[1].Val, b.U[2].Val+b.Par[1]*b.Flux[1]*b.U[0].Val
	},
	Mass: func(p *eq.Point, m []float64) {
		m[0], m[1], m[2] = 1, 1+p.Par[0]*p.U[1].Val*p.U[0].Val, math.Exp(p.U[2].Val)
	},
	Integral:         func(p *eq.Point, q []float64) { q[0] = p.U[0].Val * p.U[1].X },
	BoundaryIntegral: func(b *eq.Boundary, q []float64) { q[0] = b.Par[1]*b.Flux[1]*b.Flux[1] + b.U[2].X },
}

// closedFlow has a pressure whose constant is free.
var closedFlow = eq.Equations{
	Flux: stress, PDE: convection, Mass: inertia,
	Integral: func(p *eq.Point, q []float64) { q[0] = p.Par[1] * p.U[0].Val * p.U[1].Val },
}

// randomSystem draws a small mesh with hanging faces, and a state on it.
func randomSystem(t *rapid.T) (*system, problem.State, func(n int) []float64) {
	domains := []string{
		"x = [0, 1]\ny = [0, 2]", "x = [0, 1]\ny = [0, 2]\nperiodic = ['x']", "polygon = [[0, 0], [1, 0.1], [1.3, 1], [0.1, 0.8]]",
		"disk = { radius = 1 }", "x = [0, 0.4, 1]", "x = [0, 1]\ny = [0, 1]\nz = [0, 1]\nperiodic = ['y', 'z']", "element = 'triangle'",
	}
	equations, fields, passes := everything, twoFields, 2
	switch rapid.IntRange(0, 2).Draw(t, "form") {
	case 1:
		equations, fields, domains, passes = everythingWeak, "unames = ['w', 'u', 'v']\norders = { w = 0 }\n", domains[:6], 1
	case 2:
		equations, fields, domains, passes = closedFlow, flowFields+"PAR = { a = 1 }\n", domains[:3], 1
	}
	s := discretize(t, equations, fields+oneFreed+"NTST = 0\nNCOL = 2\n[domain]\n"+rapid.SampledFrom(domains).Draw(t, "domain"))
	for range rapid.IntRange(0, passes).Draw(t, "passes") {
		marks := make([]mesh.Mark, s.space.Elements())
		marks[rapid.IntRange(0, len(marks)-1).Draw(t, "element")] = mesh.Refine
		p, _, err := s.on(s.space.Mesh.Adapt(marks), 2)
		if err != nil {
			t.Fatal(err)
		}
		s = p.(*system)
	}
	source := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	random := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = 0.01 * source.NormFloat64()
		}
		return v
	}
	return s, problem.State{U: random(s.shape.Unknowns), Old: random(s.shape.Unknowns), Par: []float64{0.7, 1.3}}, random
}

func linearize(t tester, s *system, at problem.State) *jacobian {
	t.Helper()
	j := s.newJacobian()
	if err := j.Update(at, nil); err != nil {
		t.Fatal(err)
	}
	return j
}

func agree(t tester, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if d := floats.Distance(got, want, 2); !(d <= tolerance*floats.Norm(want, 2)) {
		t.Fatalf("%s is off by %g of its size", what, d/floats.Norm(want, 2))
	}
}

func TestJacobianIsTheDerivativeOfTheResidual(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, at, random := randomSystem(t)
		n := s.shape.Unknowns
		j := s.newJacobian()
		at.Rate = random(n)
		if err := j.UpdateAtRate(at, []int{0, 1}); err != nil {
			t.Fatal(err)
		}
		v, dp := random(n), random(2)
		want := make([]float64, n+1)
		for _, h := range []float64{1e-4, -1e-4} {
			moved := at
			moved.U = floats.AddScaledTo(make([]float64, n), at.U, h, v)
			moved.Par = floats.AddScaledTo(make([]float64, 2), at.Par, h, dp)
			f := make([]float64, n+1)
			if err := s.Residual(moved, f); err != nil {
				t.Fatal(err)
			}
			floats.AddScaled(want, 0.5/h, f)
		}
		got := make([]float64, n+1)
		j.Apply(got[:n], v, false)
		w, transposed := random(n), make([]float64, n)
		j.Apply(transposed, w, true)
		if d := floats.Dot(w, got[:n]) - floats.Dot(transposed, v); math.Abs(d) > 1e-13*floats.Norm(w, 2)*floats.Norm(got, 2) {
			t.Fatalf("w·Jv − Jᵀw·v = %g", d)
		}
		got[n] = floats.Dot(j.Row(0), v)
		floats.AddScaled(got, dp[0], j.Column(0))
		floats.AddScaled(got, dp[1], j.Column(1))
		agree(t, "J·v", got, want, 1e-9)
		if math.Abs(got[n]-want[n]) > 1e-9 {
			t.Fatalf("the condition's derivative is %g, want %g", got[n], want[n])
		}
	})
}

// denseBordered returns the real form of J − shift·M with a border.
func denseBordered(j *jacobian, shift complex128, parts int, column, row []float64) *mat.Dense {
	n := j.s.shape.Unknowns
	a := mat.NewDense(parts*n+1, parts*n+1, nil)
	unit, image := make([]float64, n), make([]float64, n)
	for k := range n {
		unit[k] = 1
		j.Apply(image, unit, false)
		unit[k] = 0
		image[k] -= real(shift) * j.Mass()[k]
		for part := range parts {
			for i, value := range image {
				a.Set(part*n+i, part*n+k, value)
			}
		}
		if parts == 2 {
			a.Set(k, n+k, imag(shift)*j.Mass()[k])
			a.Set(n+k, k, -imag(shift)*j.Mass()[k])
		}
	}
	a.SetCol(parts*n, column)
	a.SetRow(parts*n, row)
	return a
}

func TestFactorsAgreeWithADenseSolve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, at, random := randomSystem(t)
		shift, parts := complex(3, 0), 1
		if s.shape.Unknowns < 200 && rapid.Bool().Draw(t, "complex") {
			shift, parts = complex(-2, 50), 2
		}
		order := parts*s.shape.Unknowns + 1
		j, column, row := linearize(t, s, at), random(order), random(order)
		factors, err := j.Factor(shift, nil)
		if err != nil {
			t.Fatal(err)
		}
		solver := factors.Border(problem.Border{Columns: [][]float64{column}, Rows: [][]float64{row}, Corner: row[order-1:]}, nil)
		a := denseBordered(j, shift, parts, column, row)
		for _, c := range []struct {
			a     mat.Matrix
			solve func(...[]float64)
		}{{a, solver.Solve}, {a.T(), solver.SolveTransposed}} {
			var b mat.VecDense
			want := random(order)
			b.MulVec(c.a, mat.NewVecDense(order, want))
			c.solve(b.RawVector().Data)
			agree(t, "the solution", b.RawVector().Data, want, 1e-6)
		}
		wantLog, wantSign := mat.LogDet(a)
		if log, sign := solver.LogDet(); float64(sign) != wantSign || math.Abs(log-wantLog) > 1e-6 {
			t.Fatalf("determinant %d·exp(%g), want %g·exp(%g)", sign, log, wantSign, wantLog)
		}
	})
}

func TestResultsDoNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var solutions [][]float64
	for _, threads := range []int{1, 5} {
		runtime.GOMAXPROCS(threads)
		at := newton(t, discretize(t, pureNeumann(), oneFreed+"NTST = 4\nNCOL = 4"))
		solutions = append(solutions, append(at.U, at.Par...))
	}
	if !slices.Equal(solutions[0], solutions[1]) {
		t.Errorf("the solutions differ by %g", floats.Distance(solutions[0], solutions[1], math.Inf(1)))
	}
}

func TestReachHoldsTheUnstableEigenvalues(t *testing.T) {
	// With no flux, the uniform mode has the eigenvalues 0.5 ± 200i.
	s := discretize(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u, v := p.U[0], p.U[1]
			f[0], f[1] = u.Lap()+0.5*u.Val-2e6*v.Val, v.Lap()+0.5*v.Val+0.02*u.Val
		},
		BC: func(b *eq.Boundary, g []float64) { g[0], g[1] = b.Normal(0), b.Normal(1) },
	}, twoFields)
	reach := linearize(t, s, problem.State{U: make([]float64, s.shape.Unknowns), Par: []float64{0}}).Reach()
	if math.Abs(reach.Growth-0.5) > 1e-6 || math.Abs(reach.Frequency-200) > 1e-6 {
		t.Errorf("reach %+v, want growth 0.5 and frequency 200", reach)
	}
}

func TestAStrongMixedDerivativeHasNoSpuriousUnstableModes(t *testing.T) {
	equations := eq.Equations{PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() + p.Par[0]*p.U[0].XY }}
	for _, domain := range []string{"cells = [2, 2]", "x = [0, 1]\ny = [0, 1]\nz = [0, 1]"} {
		s := discretize(t, equations, "RL1 = 1.8\nNTST = 0\nNCOL = 5\nICP = 1\n[domain]\n"+domain)
		n := s.shape.Unknowns
		j := linearize(t, s, problem.State{U: make([]float64, n), Par: []float64{1.8}})
		var inverse mat.Dense
		if err := inverse.Solve(denseBordered(j, 0, 1, make([]float64, n+1), make([]float64, n+1)).Slice(0, n, 0, n), mat.NewDiagDense(n, j.Mass())); err != nil {
			t.Fatal(err)
		}
		var eigen mat.Eigen
		if !eigen.Factorize(&inverse, mat.EigenNone) {
			t.Fatal("no eigenvalues")
		}
		for _, reciprocal := range eigen.Values(nil) {
			if real(reciprocal) > 1e-11 {
				t.Errorf("%q: eigenvalue %g", domain, 1/reciprocal)
			}
		}
	}
}
