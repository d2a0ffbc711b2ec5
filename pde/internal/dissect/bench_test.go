package dissect

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// dominant is a Fill of little cost whose matrices need no exchanges.
func dominant(m *mesh) Fill[float64] {
	rng, matrices := rand.New(rand.NewPCG(1, 1)), map[int][]float64{}
	for _, e := range m.elements {
		if k := len(e.Vars); matrices[k*k] == nil {
			matrices[k*k] = randomSystem(rng, &mesh{elements: []Element{e}}, float64(k), 0).matrices[0]
		}
	}
	return func(_, _ int, a []float64) { copy(a, matrices[len(a)]) }
}

// eachShape runs a benchmark on meshes like those of collocation.
func eachShape(b *testing.B, run func(*testing.B, *mesh)) {
	for _, s := range []struct {
		cells        [3]int
		inside, face int
	}{
		{[3]int{10, 1, 1}, 4, 1},
		{[3]int{4, 4, 1}, 36, 6},
		{[3]int{32, 32, 1}, 16, 4},
		{[3]int{256, 256, 1}, 16, 4},
		{[3]int{6, 6, 6}, 64, 16},
	} {
		b.Run(fmt.Sprintf("%dx%dx%d", s.cells[0], s.cells[1], s.cells[2]), func(b *testing.B) {
			b.ReportAllocs()
			run(b, grid(s.cells, s.inside, s.face, false))
		})
	}
}

func BenchmarkAnalyze(b *testing.B) {
	eachShape(b, func(b *testing.B, m *mesh) {
		for b.Loop() {
			Analyze(m.n, m.elements)
		}
	})
}

func BenchmarkFactor(b *testing.B) {
	eachShape(b, func(b *testing.B, m *mesh) {
		plan, fill := Analyze(m.n, m.elements), dominant(m)
		factors := factor(plan, fill)
		solver := factors.Border(nil, nil, nil, nil)
		for b.Loop() {
			factors.Factor(fill)
			factors.Border(nil, nil, nil, solver)
		}
		b.ReportMetric(plan.Flops()*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		b.ReportMetric(float64(plan.Bytes(1))/1e6, "MB")
	})
}

func BenchmarkSolve(b *testing.B) {
	eachShape(b, func(b *testing.B, m *mesh) {
		solver := factor(Analyze(m.n, m.elements), dominant(m)).Border(nil, nil, nil, nil)
		given := randomVector(rand.New(rand.NewPCG(2, 2)), m.n)
		for i, solve := range []func(...[]float64){solver.Solve, solver.SolveTransposed} {
			for _, count := range []int{1, 2, 8} {
				b.Run(fmt.Sprintf("%s/%d", []string{"plain", "transposed"}[i], count), func(b *testing.B) {
					x := make([][]float64, count)
					for b.Loop() {
						for j := range x {
							x[j] = append(x[j][:0], given...)
						}
						solve(x...)
					}
				})
			}
		}
	})
}

// BenchmarkComplex is a factorization and a solve.
func BenchmarkComplex(b *testing.B) {
	eachShape(b, func(b *testing.B, m *mesh) {
		factors, fill := NewFactors[complex128](Analyze(m.n, m.elements)), dominant(m)
		scratch, given := make([][]float64, Workers()), randomVector(rand.New(rand.NewPCG(2, 2)), 2*m.n)
		var solver *Solver[complex128]
		var x []float64
		for b.Loop() {
			factors.Factor(func(worker, e int, a []complex128) {
				scratch[worker] = resized(scratch[worker], len(a))
				fill(worker, e, scratch[worker])
				for i, v := range scratch[worker] {
					a[i] = complex(v, v)
				}
			})
			solver, x = factors.Border(nil, nil, nil, solver), append(x[:0], given...)
			solver.Solve(x)
		}
	})
}

// families are meshes of about side² elements.
func families() map[string]func(side int) *mesh {
	return map[string]func(int) *mesh{
		"regular":      func(side int) *mesh { return grid([3]int{side, side, 1}, 16, 4, false) },
		"graded":       func(side int) *mesh { return graded(2*side, side/2, 16, 4) },
		"unstructured": func(side int) *mesh { return unstructured(rand.New(rand.NewPCG(3, 3)), side*7/10, 16, 4) },
	}
}

// work returns the arithmetic of a factorization over n^1.5, for n elements.
func work(m *mesh) float64 {
	return Analyze(m.n, m.elements).Flops() / math.Pow(float64(len(m.elements)), 1.5)
}

// BenchmarkWork shows that the work for n elements stays a constant times n^1.5.
func BenchmarkWork(b *testing.B) {
	for _, name := range []string{"regular", "graded", "unstructured"} {
		for side := 32; side <= 512; side *= 2 {
			b.Run(fmt.Sprintf("%s/%d", name, side*side), func(b *testing.B) {
				m, ratio := families()[name](side), 0.0
				for b.Loop() {
					ratio = work(m)
				}
				b.ReportMetric(ratio, "flops/n^1.5")
			})
		}
	}
}
