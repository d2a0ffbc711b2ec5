package vec

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestOrthonormalize(t *testing.T) {
	w := []float64{0.5, 0, 2, 0.25, 1}
	a, b := Random(make([]float64, 6), 1), Random(make([]float64, 6), 2)
	nearA := floats.AddScaledTo(make([]float64, 6), a, 1e-7, Random(make([]float64, 6), 3))
	sum := floats.AddTo(make([]float64, 6), a, b)
	basis := Orthonormalize(w, [][]float64{a, make([]float64, 6), b, sum, nearA}, 1e-10)
	if len(basis) != 3 {
		t.Fatalf("%d vectors, want 3", len(basis))
	}
	for i, u := range basis {
		if math.Abs(Norm(w, u)-1) > 1e-15 {
			t.Errorf("vector %d has norm %v", i, Norm(w, u))
		}
		for _, v := range basis[:i] {
			if math.Abs(Dot(w, u, v)) > 1e-15 {
				t.Errorf("vector %d has the product %g with an earlier one", i, Dot(w, u, v))
			}
		}
	}
}

func TestRandom(t *testing.T) {
	const n = 10000
	a := Random(make([]float64, n), 7)
	if !slices.Equal(a, Random(make([]float64, n), 7)) {
		t.Error("one seed gives two vectors")
	}
	mean, square, product := floats.Sum(a)/n, floats.Dot(a, a)/n, floats.Dot(a, Random(make([]float64, n), 8))/n
	if math.Abs(mean) > 0.02 || math.Abs(square-1.0/3) > 0.02 || math.Abs(product) > 0.02 {
		t.Errorf("mean %g, mean square %g, mean product with the next seed %g", mean, square, product)
	}
}
