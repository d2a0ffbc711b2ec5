package orbit

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.13g, want %.13g to %g", what, got, want, tolerance)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// systemOf returns the orbits of a test problem with the parameters a and b, and a
// forcing of period 1 if cycles is 1.
func systemOf(base *testproblem.System, cycles, intervals int) *system {
	set := &constants.Set{Parameters: []string{"a", "b"}, Free: []int{0, 1}[:1+base.Conditions], Tolerance: 1e-9, Forcing: constants.Forcing{Period: 1, Parameter: -1}}
	common := setup{set: set, cycles: cycles, sizes: []float64{1}, units: []float64{0.5}[:base.Conditions]}
	base.Room = 1 << 20
	g := uniformMesh(newScheme(stages), intervals)
	for k := 1; k < intervals; k++ {
		g.breaks[k] += 0.2 * math.Sin(float64(k)) / float64(intervals)
	}
	s := must(newSystem(common, base.Problem(), g))
	s.refer(loop(s).U, nil)
	return s
}

// randomSystem has growing, decaying and stiff modes, an algebraic equation, and
// perhaps a condition.
func randomSystem(seed uint64, n, conditions int, cubic float64) *testproblem.System {
	a, b := vec.Random(make([]float64, (n+1)*n), seed), vec.Random(make([]float64, (n+1)*n), seed+100)
	return &testproblem.System{
		N: n, Conditions: conditions,
		F: func(at problem.State, f []float64) {
			for i := range f {
				f[i] = floats.Dot(a[i*n:][:n], at.U) + math.Cos(2*math.Pi*at.T)*floats.Dot(b[i*n:][:n], at.U)
				f[i] += at.Par[0]*float64(i) + at.Par[1]*math.Cos(float64(i))
			}
			for i, u := range at.U {
				f[i] -= (float64(i*i*i)/4 + cubic*u*u) * u
			}
		},
		Mass: func(_ problem.State, m []float64) { m[1], m[n-1] = 2, 0 },
	}
}

func loop(s *system) problem.State {
	u := s.mesh.sample(s.stride, func(dst []float64, phase float64) {
		for i := range dst {
			dst[i] = math.Sin(2*math.Pi*phase+float64(i)) / float64(1+i)
		}
	})
	return problem.State{U: u, Par: []float64{0.3, 0.1, 1}}
}

func TestSchemeHasItsOrder(t *testing.T) {
	for _, s := range []int{stages, stages + 1} {
		m := newScheme(s)
		for degree := range 2*s - 1 {
			sum := 0.0
			for i, w := range m.weights {
				sum += w * math.Pow(m.nodes[i+1], float64(degree))
			}
			near(t, fmt.Sprint("the integral of the power ", degree), sum, 1/float64(degree+1), 1e-14)
		}
	}
}

func TestSolveInvertsTheDerivativeOfTheResidual(t *testing.T) {
	for seed := range uint64(8) {
		s := systemOf(randomSystem(seed, 7, int(seed%2), 1), int(seed/2%2), 8)
		at, n, j := loop(s), s.shape.Unknowns, s.newJacobian()
		if err := j.Update(at, s.free()); err != nil {
			t.Fatal(err)
		}
		size := n + len(s.free())
		row, x := vec.Random(make([]float64, size), seed), vec.Random(make([]float64, size), seed+1)
		if s.forced() {
			x[size-1] = 0
		}
		residual := func(step float64) []float64 {
			moved := problem.State{U: floats.AddScaledTo(make([]float64, n), at.U, step, x[:n]), Par: slices.Clone(at.Par)}
			for k, p := range s.free() {
				moved.Par[p] += step * x[n+k]
			}
			f := make([]float64, size)
			if err := s.Residual(moved, f[:size-1]); err != nil {
				t.Fatal(err)
			}
			return f
		}
		const step = 1e-5
		b := residual(step)
		floats.Sub(b, residual(-step))
		floats.Scale(1/(2*step), b)
		b[size-1] = floats.Dot(row, x)

		product, transposed := make([]float64, n), make([]float64, n)
		j.Apply(product, x, false)
		j.Apply(transposed, row, true)
		near(t, "the transposed product", floats.Dot(transposed, x[:n]), floats.Dot(product, row[:n]), 1e-8)
		for k := range s.free() {
			floats.AddScaled(product, x[n+k], j.Column(k)[:n])
		}
		near(t, "the product's error", floats.Distance(product, b[:n], math.Inf(1)), 0, 1e-6)

		must(j.Factor(0, nil)).Border(j.border(row), nil).Solve(b)
		near(t, fmt.Sprint("the error of the solve ", seed), floats.Distance(b, x, math.Inf(1)), 0, 1e-5)
	}
}

// denseMonodromy eliminates the stages of each interval from the whole Jacobian.
func denseMonodromy(j *jacobian) *mat.Dense {
	s, n := j.s, j.s.shape.Unknowns
	whole, column := mat.NewDense(n, n, nil), make([]float64, n)
	for c := range n {
		unit := make([]float64, n)
		unit[c] = 1
		j.Apply(column, unit, false)
		whole.SetCol(c, column)
	}
	width := stages * s.stride
	product := mat.DenseCopyOf(mat.NewDiagDense(s.stride, slices.Repeat([]float64{1}, s.stride)))
	for first := 0; first < n; first += width {
		before := (first + n - s.stride) % n
		var step mat.Dense
		_ = step.Solve(whole.Slice(first, first+width, first, first+width), whole.Slice(first, first+width, before, before+s.stride))
		product.Mul(step.Slice(width-s.stride, width, 0, s.stride), mat.DenseCopyOf(product))
		product.Scale(-1, product)
	}
	return product
}

func multipliersOf(t *testing.T, j *jacobian, at problem.State, stable int) (values []complex128, f *factors) {
	t.Helper()
	if err := j.Update(at, j.s.free()); err != nil {
		t.Fatal(err)
	}
	f = must(j.factor(t.Context(), nil))
	for _, p := range must(f.multipliers(t.Context(), demand{stable: stable, tolerance: 1e-10})) {
		if values = append(values, p.value); !p.isReal() {
			values = append(values, cmplx.Conj(p.value))
		}
	}
	return values, f
}

func TestMultipliersAreThoseOfTheDenseMonodromyMatrix(t *testing.T) {
	for seed := range uint64(8) {
		s := systemOf(randomSystem(seed, 9, int(seed%2), 1), 1, 8)
		j := s.newJacobian()
		got, _ := multipliersOf(t, j, loop(s), 3)
		var eigen mat.Eigen
		eigen.Factorize(denseMonodromy(j), mat.EigenNone)
		want := eigen.Values(nil)
		slices.SortStableFunc(want, func(a, b complex128) int {
			return cmp.Or(cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)), cmp.Compare(imag(b), imag(a)))
		})
		if len(got) < 3 {
			t.Fatalf("seed %d gives only %v", seed, got)
		}
		for k, value := range got {
			near(t, fmt.Sprintf("the error of %v for the seed %d", want[k], seed), cmplx.Abs(value-want[k]), 0, 1e-9)
		}
	}
}

// planted returns a linear system whose multipliers are exp(rates), of which
// the second and third, and the fourth and fifth, turn by the given angles.
func planted(rates []float64, angles [2]float64, coupling float64) *testproblem.System {
	return &testproblem.System{N: len(rates), F: func(at problem.State, f []float64) {
		for i, u := range at.U {
			f[i] = rates[i] * u
			f[0] += coupling * math.Cos(2*math.Pi*at.T) * u * float64(min(i, 1))
		}
		for k, angle := range angles {
			f[2*k+1] -= angle * at.U[2*k+2]
			f[2*k+2] += angle * at.U[2*k+1]
		}
	}}
}

func TestHugeMultipliersLeaveTheOthersAccurate(t *testing.T) {
	for _, growth := range []float64{1, 27, 60} {
		s := systemOf(planted([]float64{growth, 0.01, 0.01, -0.02, -0.02, -0.03, -3, -9, -20}, [2]float64{1, math.Pi}, 3), 1, 10+2*int(growth))
		j := s.newJacobian()
		got, f := multipliersOf(t, j, problem.State{U: make([]float64, s.shape.Unknowns), Par: []float64{0, 0, 1}}, 4)
		want := []complex128{complex(growth, 0), 0.01 + 1i, 0.01 - 1i, -0.02 + math.Pi*1i, -0.02 + math.Pi*1i, -0.03, -3}
		if len(got) != len(want) {
			t.Fatalf("with the growth %v the multipliers are %v", growth, got)
		}
		for k, exponent := range want {
			near(t, fmt.Sprint("the error of ", got[k]), cmplx.Abs(got[k]/cmplx.Exp(exponent)-1), 0, 1e-7)
		}
		x := s.mesh.sample(s.stride, func(dst []float64, phase float64) { floats.AddConst(math.Cos(2*math.Pi*phase), dst) })
		b := make([]float64, len(x))
		j.Apply(b, x, false)
		f.Border(problem.Border{}, nil).Solve(b)
		near(t, "the error of a solve", floats.Distance(b, x, math.Inf(1)), 0, 1e-6)
	}
}

func TestEveryCopyOfAMultiplierIsFound(t *testing.T) {
	rates := append(slices.Repeat([]float64{0.1}, 6), floats.Span(make([]float64, 30), -1, -100)...)
	s := systemOf(planted(rates, [2]float64{}, 0), 1, 6)
	got, _ := multipliersOf(t, s.newJacobian(), problem.State{U: make([]float64, s.shape.Unknowns), Par: []float64{0, 0, 1}}, 1)
	if len(got) != 7 || cmplx.Abs(got[5]-cmplx.Exp(0.1)) > 1e-9 {
		t.Errorf("the multipliers are %v, want exp(0.1) six times and then exp(−1)", got)
	}
}

func TestIterationConvergesForEveryStableMode(t *testing.T) {
	for _, s := range []int{stages, stages + 1} {
		m := newScheme(s)
		// contraction returns the spectral radius of z(I − zL)⁻¹(A − L), by the power method.
		contraction := func(z complex128) float64 {
			const iterations = 300
			x, growth := slices.Repeat([]complex128{1}, s), 0.0
			for range iterations {
				last := slices.Clone(x)
				for i, lower := range m.lower {
					x[i] = 0
					for j, rest := range m.rest.RawRowView(i) {
						x[i] += complex(rest, 0) * last[j]
					}
					for j := range i {
						x[i] += complex(lower[j], 0) * x[j]
					}
					x[i] *= z / (1 - z*complex(lower[i], 0))
				}
				norm := cmplxs.Norm(x, 2)
				cmplxs.Scale(complex(1/norm, 0), x)
				growth += math.Log(norm)
			}
			return math.Exp(growth / iterations)
		}
		// By the maximum principle, the imaginary axis bounds the left half plane.
		for y := 0.1; y < 1e6; y *= 1.5 {
			near(t, fmt.Sprintf("the contraction at %.3gi", y), contraction(complex(0, y)), 0, min(0.6, 0.08*y))
		}
		near(t, "the contraction of a growing mode", contraction(mostGrowth), 0, 0.25)
	}
}
