package bracket

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestRootOfAwkwardFunctions(t *testing.T) {
	shapes := map[string]func(d float64) float64{
		"line":  func(d float64) float64 { return d },
		"steep": func(d float64) float64 { return d * math.Exp(30*d) },
		"kink":  func(d float64) float64 { return max(d, 1e-3*d) },
		"flat":  func(d float64) float64 { return math.Atan(1e4 * d) },
		"jump":  func(d float64) float64 { return math.Copysign(1, d) },
	}
	for name, shape := range shapes {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			root := rapid.Float64Range(1e-6, 1-1e-6).Draw(t, "root")
			if got := Root(func(x float64) float64 { return shape(x - root) }, 0, 1, 1e-12); math.Abs(got-root) > 1e-9 {
				t.Fatalf("got %.15g", got)
			}
		}))
	}
}

func TestASmoothRootTakesFewValues(t *testing.T) {
	count := 0
	got := Root(func(x float64) float64 { count++; return math.Cos(x) - x }, 0, 1, 1e-9)
	if math.Abs(got-0.7390851332151607) > 1e-13 || count > 7 {
		t.Errorf("got %.16g from %d values", got, count)
	}
}
