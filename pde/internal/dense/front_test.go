package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// frontOf stores a matrix of order s + b, given by rows, but for its last b × b block.
func frontOf[T Scalar](a []T, s, b int) *Front[T] {
	f, n := &Front[T]{}, s+b
	f.Reset(make([]T, FrontSize(s, b)), s, b)
	for j := range s {
		for i := range n {
			f.Data[j*n+i] = a[i*n+j]
		}
		copy(f.Upper()[j*b:], a[j*n+s:][:b])
	}
	return f
}

func pack[T Scalar](w *Worker, f *Front[T]) {
	size := PackedSize(f.Order(), f.Pivots)
	f.Pack(w, make([]T, size), make([]T, size))
}

// realForm returns a square matrix with each complex entry as a 2 × 2 block.
func realForm[T Scalar](a []T, n int) *mat.Dense {
	z := Parts[T]()
	form := mat.NewDense(z*n, z*n, nil)
	for at, v := range a {
		re, im := split(v)
		i, j := z*(at/n), z*(at%n)
		if form.Set(i, j, re); z == 2 {
			form.Set(i+1, j+1, re)
			form.Set(i, j+1, -im)
			form.Set(i+1, j, im)
		}
	}
	return form
}

func TestTwoFronts(t *testing.T) {
	eachKernels(t, func(t *testing.T, w *Worker) {
		rng := rand.New(rand.NewPCG(7, 8))
		for trial := range 80 {
			twoFronts[float64](t, w, rng, trial)
			twoFronts[complex128](t, w, rng, trial)
		}
	})
}

// twoFronts eliminates from one front, finishes its complement in another, and
// compares the determinant with gonum's and the solutions with the equations.
func twoFronts[T Scalar](t *testing.T, w *Worker, rng *rand.Rand, trial int) {
	draw := func(n int) []T { return view[T](random(rng, Parts[T]()*n)) }
	s, b := 1+rng.IntN(70), 3+rng.IntN(40)
	n := s + b
	a := draw(n * n)
	for i := range n * (trial % 2) {
		a[i*n+i] += 8
	}
	poor := rng.Perm(s)[:min(s, trial%4)]
	for _, j := range poor {
		for i := range s {
			a[i*n+j] = 0
		}
	}
	ones := slices.Repeat([]T{1}, n)
	first := frontOf(a, s, b)
	result := first.Eliminate(w, ones)
	d := first.Delayed()
	if d < len(poor) || d > len(poor)+1 {
		t.Fatalf("%d of %d columns delayed, with %d poor", d, s, len(poor))
	}
	rest := draw((d + b) * (d + b))
	first.Complement(w, rest)
	Add(w.Kernels, b, b, a[s*n+s:], n, rest[d*(d+b)+d:], d+b)
	second := frontOf(rest, d+b, 0)
	log, sign := result.Join(second.EliminateAll(w, ones)).Det.Log()
	if wantLog, wantSign := mat.LogDet(realForm(a, n)); !(math.Abs(log-wantLog) < 1e-9) || float64(sign) != wantSign {
		t.Fatalf("determinant %v, %v; want %v, %v", log, sign, wantLog, wantSign)
	}
	pack(w, first)
	pack(w, second)

	var rows []int32
	for _, row := range rng.Perm(n) {
		rows = append(rows, int32(row))
	}
	for _, transposed := range []bool{false, true} {
		width := Width[T](1 + rng.IntN(2)*rng.IntN(16))
		x := Vectors[T]{draw(n * width), width}
		residual := Vectors[T]{slices.Clone(x.Data), width}
		first.Forward(w.Kernels, x, rows, transposed)
		second.Forward(w.Kernels, x, rows[first.Pivots:], transposed)
		second.Backward(w.Kernels, x, rows[first.Pivots:], transposed)
		first.Backward(w.Kernels, x, rows, transposed)
		for at, v := range a {
			i, j := rows[at/n], rows[at%n]
			if transposed {
				i, j = j, i
			}
			for c, solution := range x.Row(j) {
				residual.Row(i)[c] -= v * solution
			}
		}
		limit := 1e-11 * w.Largest(Reals(x.Data))
		if slices.ContainsFunc(residual.Data, func(r T) bool { return !(magnitude(r) <= limit) }) {
			t.Fatalf("wrong %T solution at %d + %d, width %d, transposed %v", a[0], s, b, width, transposed)
		}
	}
}

func TestDeterminantDoesNotOverflow(t *testing.T) {
	for _, factor := range []float64{-1e300, -1e-300} {
		d := NoPivots().Det
		for range 1001 {
			d = d.Times(Determinant{Fraction: factor})
		}
		if log, sign := d.Log(); math.Abs(log/math.Log(-factor)-1001) > 1e-9 || sign != -1 {
			t.Errorf("%g to the 1001: log %v, sign %d", factor, log, sign)
		}
	}
}
