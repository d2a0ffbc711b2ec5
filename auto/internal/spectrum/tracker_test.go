package spectrum

import (
	"flag"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// TestMain fixes the seed of the property tests, unless -rapid.seed is given.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func leading(t *testing.T, tracker *Tracker, p pencil, r Request) Result {
	t.Helper()
	result, err := tracker.Leading(t.Context(), p, r)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%d solves, %d factorizations: %.5g", result.Solves, result.Factorizations, valuesOf(result.Modes))
	return result
}

func TestHardSpectra(t *testing.T) {
	slow := line(200, -0.01, 0.001)
	for name, p := range map[string]planting{
		"stable":                {values: square(14, 0, 1)},
		"thirteen":              {values: square(14, 200, math.Pi*math.Pi)},
		"sixty":                 {values: square(14, 87.5, 1)},
		"sixfold":               {values: slices.Concat(square(12, 0, 1), slices.Repeat([]complex128{3, 0.2 + 5i}, 6))},
		"far real":              {values: append(square(14, 0, 10), 1e6, 3e3, 3e3)},
		"fast pair":             {values: append(slices.Clone(slow), 0.1+200i)},
		"fast double pair":      {values: append(slices.Clone(slow), 0.1+200i, 0.1+200i)},
		"far double pair":       {values: append(square(7, -0.095, 0.01), -0.0068, 0.0017+3273i, 0.0017+3273i)},
		"fast stable pair":      {values: append(slices.Clone(slow), -0.1+200i)},
		"pair at end of a line": {values: slices.Concat(slow[:100], line(90, 0.1+200i, 0.03))},
		"stable line":           {values: slices.Concat(slow[:100], line(90, -0.001+200i, 0.03))},
		"several frequencies":   {values: append(square(14, 0, 1), 0.01+3i, 0.01+90i, -0.01+91i, 1+1e5i)},
		"far to the left":       {values: line(150, -1e4, 1)},
		"algebraic":             {values: append(square(10, 6, 1), 1+40i), index1: 30, index2: 20},
		"skew":                  {values: append(square(12, 6, 1), 1+40i), skew: 0.5},
		"one":                   {values: []complex128{2}},
		"one pair":              {values: []complex128{2 + 1i}, index2: 2},
	} {
		t.Run(name, func(t *testing.T) {
			pencil, want := p.build(t), p.spectrum()
			tracker := New(pencil.shape)
			for range 2 {
				got := leading(t, tracker, pencil, Request{})
				checkUnstable(t, got, want, 1e-3)
				if len(got.Modes) < min(len(want), got.Unstable+2) {
					t.Fatalf("only %d modes", len(got.Modes))
				}
				for i, m := range got.Modes[got.Unstable:] {
					if mu := want[got.Unstable+i]; math.Abs(real(m.Value-mu)) > 1e-2*math.Abs(real(mu)) {
						t.Errorf("stable eigenvalue %d is %v, want %v", i, m.Value, mu)
					}
				}
			}
		})
	}
}

// drawPlanting draws a diffusive spectrum with repeated, far, complex and
// infinite eigenvalues added.
func drawPlanting(t *rapid.T) planting {
	power := func(name string, low, high float64) float64 {
		return math.Pow(10, low+(high-low)*float64(rapid.IntRange(0, 1000).Draw(t, name))/1000)
	}
	unit := power("unit", -2, 2)
	p := planting{
		values: square(rapid.IntRange(1, 9).Draw(t, "side"), unit*(0.5+float64(rapid.IntRange(-20, 25).Draw(t, "lambda"))), unit),
		index1: rapid.IntRange(0, 10).Draw(t, "index1"),
		index2: rapid.IntRange(0, 5).Draw(t, "index2"),
		skew:   rapid.SampledFrom([]float64{0, 0.1, 0.3}).Draw(t, "skew"),
		seed:   rapid.Uint64().Draw(t, "seed"),
	}
	for range rapid.IntRange(0, 5).Draw(t, "extras") {
		mu := complex(power("real", -3, 4)*rapid.SampledFrom([]float64{1, -1}).Draw(t, "sign"), 0)
		if rapid.Bool().Draw(t, "complex") {
			mu += complex(0, power("imaginary", -1, 4))
		}
		p.values = append(p.values, slices.Repeat([]complex128{mu}, rapid.IntRange(1, 3).Draw(t, "copies"))...)
	}
	return p
}

func TestPlantedSpectra(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		p := drawPlanting(rt)
		tracker := New(p.build(t).shape)
		for range 3 {
			got, err := tracker.Leading(t.Context(), p.build(t), Request{Sharp: rapid.Bool().Draw(rt, "sharp")})
			if err != nil {
				rt.Fatal(err)
			}
			checkUnstable(rt, got, p.spectrum(), 3e-2)
			// The next point may have other eigenvectors, and other signs.
			p.seed += rapid.Uint64Range(0, 1).Draw(rt, "reseed")
			p.skew *= rapid.SampledFrom([]float64{1, 0.99}).Draw(rt, "drift")
			i := rapid.IntRange(0, len(p.values)-1).Draw(rt, "flipped")
			p.values[i] = -cmplx.Conj(p.values[i])
		}
	})
}
