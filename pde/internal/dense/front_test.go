package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// frontOf stores a matrix of order s + b but for its last b × b block.
func frontOf(a mat.Matrix, s, b int) *Front {
	f := &Front{Data: make([]float64, FrontSize(s, b))}
	f.Reset(s, b)
	for j := range s {
		mat.Col(f.Data[j*(s+b):][:s+b], j, a)
		copy(f.Upper()[j*b:], mat.Row(nil, j, a)[s:])
	}
	return f
}

// TestTwoFronts eliminates from one front, finishes its complement in another,
// and compares with gonum's LU.
func TestTwoFronts(t *testing.T) {
	eachKernels(t, func(t *testing.T, w *Worker) {
		rng := rand.New(rand.NewPCG(7, 8))
		for trial := range 150 {
			s, b := 1+rng.IntN(70), 3+rng.IntN(40)
			n := s + b
			a := mat.NewDense(n, n, random(rng, n*n))
			for i := range n {
				a.Set(i, i, a.At(i, i)+float64(trial%2*8))
			}
			poor := rng.Perm(s)[:min(s, trial%4)]
			for _, j := range poor {
				a.Slice(0, s, j, j+1).(*mat.Dense).Zero()
			}
			ones := slices.Repeat([]float64{1}, n)
			first := frontOf(a, s, b)
			result := w.Eliminate(first, ones)
			if d := first.Delayed(); d < len(poor) || d > len(poor)+1 {
				t.Fatalf("%d of %d columns delayed, with %d poor", d, s, len(poor))
			}
			r := first.Delayed() + b
			rest := mat.NewDense(r, r, random(rng, r*r))
			w.Complement(first, rest.RawMatrix().Data)
			corner := rest.Slice(r-b, r, r-b, r).(*mat.Dense)
			corner.Add(corner, a.Slice(s, n, s, n))
			second := frontOf(rest, r, 0)
			log, sign := result.Join(w.EliminateAll(second, ones)).Det.Log()
			if wantLog, wantSign := mat.LogDet(a); !(math.Abs(log-wantLog) < 1e-9) || float64(sign) != wantSign {
				t.Fatalf("determinant %v, %v; want %v, %v", log, sign, wantLog, wantSign)
			}

			for i, op := range []mat.Matrix{a, a.T()} {
				width := 1 + rng.IntN(2)*rng.IntN(12)
				x := random(rng, n*width)
				given := mat.NewDense(n, width, slices.Clone(x))
				w.Forward(first, x, width, i == 1)
				w.Forward(second, x[first.Pivots*width:], width, i == 1)
				w.Backward(second, x[first.Pivots*width:], width, i == 1)
				w.Backward(first, x, width, i == 1)
				var got mat.Dense
				if got.Mul(op, mat.NewDense(n, width, x)); !mat.EqualApprox(&got, given, 1e-11*w.Largest(x)) {
					t.Fatalf("wrong solution at %d + %d, width %d, transposed %v", s, b, width, i == 1)
				}
			}
		}
	})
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
