package krylov

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

func operatorOf(a mat.Matrix) Operator {
	return func(x ...[]float64) error {
		for _, v := range x {
			var image mat.VecDense
			image.MulVec(a, mat.NewVecDense(len(v), v))
			copy(v, image.RawVector().Data)
		}
		return nil
	}
}

// planted returns a matrix with the given eigenvalues, their conjugates, and
// small ones to fill the order n. Its eigenvectors are not orthogonal.
func planted(n int, seed uint64, values ...complex128) *mat.Dense {
	d, i := mat.NewDense(n, n, nil), 0
	for _, z := range values {
		d.Set(i, i, real(z))
		if i++; imag(z) != 0 {
			d.Set(i, i, real(z))
			d.Set(i-1, i, imag(z))
			d.Set(i, i-1, -imag(z))
			i++
		}
	}
	for k := 1.0; i < n; i, k = i+1, k+1 {
		d.Set(i, i, 0.2/k)
	}
	x := mat.NewDense(n, n, vec.Random(make([]float64, n*n), seed))
	for i := range n {
		x.Set(i, i, x.At(i, i)+1.5*math.Sqrt(float64(n)))
	}
	var dx, a mat.Dense
	dx.Mul(d, x)
	if err := a.Solve(x, &dx); err != nil {
		panic(err)
	}
	return &a
}

// residual returns ‖A·x − θ·x‖ for x = re + i·im.
func residual(a mat.Matrix, value complex128, re, im []float64) (sum float64) {
	if im == nil {
		im = make([]float64, len(re))
	}
	aRe, aIm := slices.Clone(re), slices.Clone(im)
	_ = operatorOf(a)(aRe, aIm)
	for i := range re {
		sum = math.Hypot(sum, cmplx.Abs(complex(aRe[i], aIm[i])-value*complex(re[i], im[i])))
	}
	return sum
}

func TestDominantFindsEveryCopy(t *testing.T) {
	want := []complex128{3, -2, -2, -2, 1 + 1i, 1 - 1i, 1 + 1i, 1 - 1i, 1, 1, 0.6}
	var start [][]float64
	for seed := range uint64(12) {
		a := planted(70, seed/2, 3, -2, -2, -2, 1+1i, 1+1i, 1, 1, 0.6)
		got, err := Dominant(t.Context(), operatorOf(a), 70, Selection{Radius: 0.5, Start: start})
		if err != nil || len(got.Pairs) != len(want) || len(got.Basis) != len(want) {
			t.Fatalf("%d eigenvalues, error %v", len(got.Pairs), err)
		}
		for i, e := range got.Pairs {
			if off := cmplx.Abs(e.Value - want[i]); off > e.Error || e.Error > 1e-10 || (imag(want[i]) == 0) != (e.Im == nil) {
				t.Errorf("got %v ± %.1g, want %v", e.Value, e.Error, want[i])
			}
			if r := residual(a, e.Value, e.Re, e.Im); r > 1e-11 {
				t.Errorf("%v has the residual %.1g", e.Value, r)
			}
		}
		if trace := mat.Trace(got.Matrix); math.Abs(trace-3.6) > 1e-11 {
			t.Errorf("the projection has the trace %v", trace)
		}
		if seed%2 == 1 && got.Products > len(want)+12 {
			t.Errorf("%d products from exact vectors", got.Products)
		}
		start = got.Basis
	}
}

func TestDominantOfSmallAndDefectiveMatrices(t *testing.T) {
	got, err := Dominant(t.Context(), operatorOf(mat.NewDense(3, 3, []float64{1, 1, 0, 0, 1, 0, 0, 0, 0})), 3, Selection{Count: 5})
	if err != nil || len(got.Pairs) != 3 {
		t.Fatalf("%+v, error %v", got, err)
	}
	for i, want := range []complex128{1, 1, 0} {
		if e := got.Pairs[i]; cmplx.Abs(e.Value-want) > e.Error || e.Error > 1e-5 || e.Im != nil {
			t.Errorf("got %v ± %.1g, want %v", e.Value, e.Error, want)
		}
	}
}

// The operator is i·A + 1 on complex vectors, and restarts often.
func TestComplexRitzPairsHaveTheirResiduals(t *testing.T) {
	const n = 60
	a := planted(n, 1, 0.3, 0.25+0.1i, 0.22)
	var arnoldi Arnoldi
	arnoldi.Reset(func(x ...[]float64) error {
		for _, v := range x {
			w := slices.Clone(v)
			_ = operatorOf(a)(w[:n], w[n:])
			floats.Sub(v[:n], w[n:])
			floats.Add(v[n:], w[:n])
		}
		return nil
	}, n, true)
	if err := arnoldi.Start(t.Context(), vec.Random(make([]float64, n), 1), vec.Random(make([]float64, 2*n), 2)); err != nil {
		t.Fatal(err)
	}
	p, err := arnoldi.Converge(t.Context(), func(p *Projection) (wanted, pending []*Pair) {
		for _, pair := range p.Pairs {
			re, im := arnoldi.Vector(p.Coordinates(pair))
			if r := residual(a, (pair.Value-1)/1i, re, im); math.Abs(r-pair.Residual) > 1e-12 {
				t.Fatalf("the residual is %g, not %g", r, pair.Residual)
			}
		}
		return Selection{Count: 2}.goal(p)
	}, 12, 500)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []complex128{1.1 + 0.25i, 1 + 0.3i} {
		if got := p.Pairs[i].Value; cmplx.Abs(got-want) > 1e-12 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

// The subspace of two copies out of three is not unique, but must be invariant.
func TestRestartWithinARepeatedEigenvalue(t *testing.T) {
	for seed := range uint64(10) {
		a := planted(12, seed, 1+1i, 1+1i, 1+1i, 0.5, 0.5)
		var start [][]float64
		for k := range uint64(12) {
			start = append(start, vec.Random(make([]float64, 12), 100*seed+k))
		}
		for _, count := range []int{4, 7} {
			got, err := Dominant(t.Context(), operatorOf(a), 12, Selection{Count: count, Start: start})
			if err != nil {
				t.Fatal(err)
			}
			for _, q := range got.Basis {
				image := slices.Clone(q)
				_ = operatorOf(a)(image)
				if outside := vec.Project(nil, image, got.Basis, nil); outside > 1e-12 {
					t.Fatalf("an image lies %.1g outside the subspace", outside)
				}
			}
		}
	}
}
