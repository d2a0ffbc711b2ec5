package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
)

// eachKernels runs a test with each set of kernels that the processor has.
func eachKernels(t *testing.T, test func(*testing.T, *Worker)) {
	for k := range avx512 + 1 {
		t.Run(k.String(), func(t *testing.T) {
			if k > supported() {
				t.Skip("not on this processor")
			}
			test(t, &Worker{Kernels: k})
		})
	}
}

func random(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 2*rng.Float64() - 1
	}
	return x
}

func TestMultiplyAgainstGonum(t *testing.T) {
	eachKernels(t, func(t *testing.T, w *Worker) {
		rng := rand.New(rand.NewPCG(1, 2))
		for trial := range 1000 {
			limit := 60
			if trial%50 == 0 {
				limit = 330
			}
			m, n, k := 1+rng.IntN(limit), 1+rng.IntN(limit), 1+rng.IntN(limit)
			if trial%200 == 0 {
				n += blockColumns
			}
			lda, ldb, ldc := max(m, k)+rng.IntN(3), n+rng.IntN(3), n+rng.IntN(3)
			a, b, got := random(rng, max(m, k)*lda), random(rng, k*ldb), random(rng, (m+1)*ldc)
			want := slices.Clone(got)
			aRow, aCol, trans, beta := lda, 1, blas.NoTrans, float64(rng.IntN(2))
			if rng.IntN(2) == 0 {
				aRow, aCol, trans = 1, lda, blas.Trans
			}
			multiply(w, m, n, k, a, aRow, aCol, b, ldb, got, ldc, beta == 0)
			gonum.Implementation{}.Dgemm(trans, blas.NoTrans, m, n, k, -1, a, lda, b, ldb, beta, want, ldc)
			if !floats.EqualApprox(got, want, 1e-13) {
				t.Fatalf("wrong at %d × %d × %d, %c, β = %v", m, n, k, trans, beta)
			}
		}
	})
}

func TestComplexMultiplyAgainstGonum(t *testing.T) {
	eachKernels(t, func(t *testing.T, w *Worker) {
		rng := rand.New(rand.NewPCG(1, 3))
		for trial := range 200 {
			limit := 20
			if trial%20 == 0 {
				limit = 170
			}
			m, n, k := 1+rng.IntN(limit), 1+rng.IntN(limit), 1+rng.IntN(limit)
			if trial%100 == 0 {
				n += blockColumns / 2
			}
			lda, ldb, ldc := max(m, k)+rng.IntN(3), n+rng.IntN(3), n+rng.IntN(3)
			draw := func(n int) []complex128 { return view[complex128](random(rng, 2*n)) }
			a, b, got := draw(max(m, k)*lda), draw(k*ldb), draw((m+1)*ldc)
			want := slices.Clone(got)
			aRow, aCol, trans, beta := lda, 1, blas.NoTrans, complex(float64(rng.IntN(2)), 0)
			if rng.IntN(2) == 0 {
				aRow, aCol, trans = 1, lda, blas.Trans
			}
			multiply(w, m, n, k, a, aRow, aCol, b, ldb, got, ldc, beta == 0)
			gonum.Implementation{}.Zgemm(trans, blas.NoTrans, m, n, k, -1, a, lda, b, ldb, beta, want, ldc)
			if !floats.EqualApprox(Reals(got), Reals(want), 1e-13) {
				t.Fatalf("wrong at %d × %d × %d, %c, β = %v", m, n, k, trans, beta)
			}
		}
	})
}

// TestKernelsAgainstPortable compares whole arrays, and so finds stray writes too.
func TestKernelsAgainstPortable(t *testing.T) {
	const ld = 41
	aligned := func(m int) int { return block * (1 + m%3) }
	kernels := map[string]func(k Kernels, m, n int, a, x []float64){
		"Combine":       func(k Kernels, m, n int, a, x []float64) { k.Combine(m, n, a, ld, a[5:], x) },
		"Dots":          func(k Kernels, m, n int, a, x []float64) { k.Dots(m, n, a, ld, a[5:], x) },
		"Add":           func(k Kernels, m, n int, a, x []float64) { k.add(m, n, a, ld, x, ld-1) },
		"AddTransposed": func(k Kernels, m, n int, a, x []float64) { AddTransposed(k, m, n, a, ld, x, ld-1) },
		"copyBlock":     func(k Kernels, m, n int, a, x []float64) { k.copyBlock(m, n, a, ld, x, ld-1) },
		"ColumnSizes": func(k Kernels, m, n int, a, x []float64) {
			a[n/2] = math.NaN()
			k.columnSizes(m, n, a, ld, x)
		},
		"Largest": func(k Kernels, m, n int, a, x []float64) {
			a[m] = math.NaN()
			x[0] = k.Largest(a[:n])
		},
		"scale": func(k Kernels, _, n int, a, x []float64) { k.Scale(x[:n], a[0]) },
		"lower": func(k Kernels, m, n int, a, x []float64) {
			k.substitute(aligned(m), n, a, ld, x, ld)
		},
		"complex AddTransposed": func(k Kernels, m, n int, a, x []float64) {
			AddTransposed(k, m, 1+n/2, view[complex128](a), ld/2, view[complex128](x), ld/2)
		},
		"complex subtractOuter": func(k Kernels, m, n int, a, x []float64) {
			subtractOuter(k, m, 1+n/2, view[complex128](a), 3, view[complex128](a[8:]), view[complex128](x), ld)
		},
		"complex interleave": func(k Kernels, _, n int, a, x []float64) {
			interleave(k, n, view[complex128](a), ld, view[complex128](x))
		},
		"Times":      func(k Kernels, _, n int, a, x []float64) { k.Times(x[:n], x, a) },
		"rotate":     func(k Kernels, m, n int, a, x []float64) { k.rotate(m, n+n%2, a, ld, x, ld+1) },
		"interleave": func(k Kernels, _, n int, a, x []float64) { interleave(k, n, a, ld, x) },
		"multipliers": func(k Kernels, _, n int, a, x []float64) {
			x[0] = k.multipliers(n, (*[16]float64)(a), x[1:], ld, x[5*ld:])
		},
	}
	eachKernels(t, func(t *testing.T, w *Worker) {
		rng := rand.New(rand.NewPCG(3, 4))
		for name, kernel := range kernels {
			for m := 1; m < 14; m++ {
				for n := 1; n < ld; n++ {
					a, got := random(rng, 14*ld), random(rng, ld*ld)
					want := slices.Clone(got)
					kernel(w.Kernels, m, n, a, got)
					kernel(portable, m, n, a, want)
					if !floats.EqualApprox(got, want, 1e-14) {
						t.Fatalf("%s is wrong at %d × %d", name, m, n)
					}
				}
			}
		}
	})
}

func TestSharedProductIsTheSame(t *testing.T) {
	const m, n, k = 531, blockColumns + 35, 20
	rng := rand.New(rand.NewPCG(9, 9))
	a, b := random(rng, k*m), random(rng, k*n)
	var results [2][]float64
	for i, threads := range []int{1, 4} {
		results[i] = make([]float64, m*n)
		multiply(new(Team).Lead(threads), m, n, k, a, 1, m, b, n, results[i], n, true)
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("four threads round differently from one")
	}
}

func TestChoose(t *testing.T) {
	for _, c := range []struct {
		name               string
		best, broken, want Kernels
	}{
		{"", avx512, portable, avx512},
		{"", avx512, avx512, avx2},
		{"avx2", avx512, portable, avx2},
		{"Portable", avx512, portable, portable},
		{"avx512", avx2, portable, avx2},
	} {
		if got := choose(c.name, c.best, func(k Kernels) bool { return k != c.broken }); got != c.want {
			t.Errorf("%+v: chose %v", c, got)
		}
	}
	eachKernels(t, func(t *testing.T, w *Worker) {
		if !w.agrees() {
			t.Error("the check at start-up fails")
		}
	})
}

func BenchmarkProduct(b *testing.B) {
	for k := range supported() + 1 {
		for _, n := range []int{32, 256, 1024} {
			b.Run(fmt.Sprintf("%v/%d", k, n), func(b *testing.B) {
				rng, w := rand.New(rand.NewPCG(5, 6)), &Worker{Kernels: k}
				x, y, z := random(rng, n*n), random(rng, n*n), random(rng, n*n)
				for b.Loop() {
					multiply(w, n, n, n, x, 1, n, y, n, z, n, false)
				}
				b.ReportMetric(2*float64(n*n*n)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
			})
		}
	}
}
