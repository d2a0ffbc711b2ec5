package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A pencil is a linear test problem.
type pencil struct {
	problem.Jacobian
	shape problem.Shape
}

// dense returns the pencil of a matrix with the given mass, which may be nil.
func dense(tb testing.TB, a *mat.Dense, mass []float64, reach *problem.Reach) pencil {
	tb.Helper()
	n, _ := a.Dims()
	system := testproblem.System{
		N: n, Reach: reach,
		F:          func(problem.State, []float64) {},
		Derivative: func(_ problem.State, j []float64) { copy(j, a.RawMatrix().Data) },
		Mass:       func(_ problem.State, m []float64) { copy(m, mass) },
	}
	p := pencil{system.Problem().NewJacobian(), system.Problem().Shape()}
	if err := p.Update(problem.State{U: make([]float64, n)}, nil); err != nil {
		tb.Fatal(err)
	}
	return p
}

// A planting is a pencil with known eigenvalues.
type planting struct {
	values []complex128 // a complex one brings its conjugate
	// index1 and index2 count the algebraic unknowns, and the constraints with
	// their multipliers.
	index1, index2 int
	skew           float64 // how far the eigenvectors are from orthogonal
	seed           uint64
}

// spectrum lists the finite eigenvalues in the order of a result.
func (p planting) spectrum() []complex128 {
	values := slices.Clone(p.values)
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
	var all []complex128
	for _, mu := range values {
		if all = append(all, mu); imag(mu) != 0 {
			all = append(all, cmplx.Conj(mu))
		}
	}
	return all
}

// build hides a block diagonal matrix by a similarity, adds algebraic unknowns
// and scales the rows.
func (p planting) build(tb testing.TB) pencil {
	tb.Helper()
	random := rand.New(rand.NewPCG(p.seed, 1))
	dynamic := len(p.spectrum()) + p.index2
	n := dynamic + p.index2 + p.index1
	a, reach, i := mat.NewDense(n, n, nil), problem.Reach{Growth: math.Inf(-1), Diffusion: 1}, 0
	for _, mu := range p.values {
		reach.Growth, reach.Frequency = max(reach.Growth, real(mu)+1), max(reach.Frequency, 2*imag(mu))
		if a.Set(i, i, real(mu)); imag(mu) != 0 {
			a.Set(i+1, i+1, real(mu))
			a.Set(i, i+1, imag(mu))
			a.Set(i+1, i, -imag(mu))
		}
		i += Mode{Value: mu}.width()
	}
	for k := range p.index2 { // x' = y, 0 = x
		a.Set(i+k, dynamic+k, 1)
		a.Set(dynamic+k, i+k, 1)
	}
	for range 4 * dynamic {
		if r, c := random.IntN(dynamic), random.IntN(dynamic); r != c {
			angle := 2 * math.Pi * random.Float64()
			shear(a, r, c, math.Sin(angle), math.Cos(angle), p.skew*random.NormFloat64())
		}
	}
	mass := make([]float64, n)
	for r := range dynamic {
		mass[r] = 0.5 + random.Float64()
		floats.Scale(mass[r], a.RawRowView(r))
	}
	for k := n - p.index1; k < n; k++ { // 0 = x − y, and y − x added to another equation
		r, c := random.IntN(dynamic), random.IntN(dynamic)
		a.Set(k, c, 1)
		a.Set(k, k, -1)
		floats.AddScaled(a.RawRowView(r), 1, a.RawRowView(k))
	}
	return dense(tb, a, mass, &reach)
}

// shear applies the similarity that rotates two coordinates and then adds skew
// times the second to the first.
func shear(a *mat.Dense, r, c int, sin, cos, skew float64) {
	g := [4]float64{cos - skew*sin, sin + skew*cos, -sin, cos}
	n, _ := a.Dims()
	for k := range n {
		x, y := a.At(r, k), a.At(c, k)
		a.Set(r, k, g[0]*x+g[1]*y)
		a.Set(c, k, g[2]*x+g[3]*y)
	}
	for k := range n {
		x, y := a.At(k, r), a.At(k, c)
		a.Set(k, r, g[3]*x-g[2]*y)
		a.Set(k, c, g[0]*y-g[1]*x)
	}
}

// square returns λ − unit·(i² + j²) for i and j from 1 to n.
func square(n int, lambda, unit float64) []complex128 {
	var values []complex128
	for i := 1; i <= n; i++ {
		for j := 1; j <= n; j++ {
			values = append(values, complex(lambda-unit*float64(i*i+j*j), 0))
		}
	}
	return values
}

// line returns first − unit·k² for k from 0 to n − 1.
func line(n int, first complex128, unit float64) []complex128 {
	values := make([]complex128, n)
	for k := range values {
		values[k] = first - complex(unit*float64(k*k), 0)
	}
	return values
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// checkUnstable compares the count, and matches each unstable eigenvalue with
// one of its own to the given relative error.
func checkUnstable(t failer, got Result, want []complex128, tolerance float64) {
	t.Helper()
	want = slices.DeleteFunc(slices.Clone(want), func(mu complex128) bool { return real(mu) <= 0 })
	if got.Unstable != len(want) || got.Doubt != "" {
		t.Fatalf("%d unstable, doubt %q: %.6g\nwant %d: %.6g", got.Unstable, got.Doubt, valuesOf(got.Modes), len(want), want)
	}
	for _, m := range got.Modes[:got.Unstable] {
		nearest := slices.MinFunc(want, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-m.Value), cmplx.Abs(b-m.Value)) })
		if cmplx.Abs(nearest-m.Value) > tolerance*(1+cmplx.Abs(nearest)) {
			t.Fatalf("got %v ± %.1g, want %v", m.Value, m.Error, nearest)
		}
		i := slices.Index(want, nearest)
		want = slices.Delete(want, i, i+1)
	}
}

func valuesOf(modes []Mode) []complex128 {
	values := make([]complex128, len(modes))
	for i, m := range modes {
		values[i] = m.Value
	}
	return values
}

// defect returns ‖J·v − μ·M·v‖/‖v‖.
func (p pencil) defect(m Mode) float64 {
	n := p.shape.Unknowns
	re, im := m.Re, m.Im
	if im == nil {
		im = make([]float64, n)
	}
	jRe, jIm := make([]float64, n), make([]float64, n)
	p.Apply(jRe, re, false)
	p.Apply(jIm, im, false)
	var sum float64
	for i, mass := range p.Mass() {
		sum = math.Hypot(sum, cmplx.Abs(complex(jRe[i], jIm[i])-m.Value*complex(mass*re[i], mass*im[i])))
	}
	return sum / math.Hypot(floats.Norm(re, 2), floats.Norm(im, 2))
}
