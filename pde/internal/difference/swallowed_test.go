package difference

import (
	"math"
	"testing"
)

// At a = 0 short steps show the last term alone, since 3 + a is still 3.
func TestSwallowedTermBesideOneThatIsSeen(t *testing.T) {
	for k := 1; k < 200; k++ {
		a, u := 0.0, 0.008*float64(k)
		rest := u*u*u - 3*u + 1e-13
		f := func(out []float64) { out[0] = rest + (3+a)*u - u*u*u + 1.8*a }
		value, slope := make([]float64, 1), make([]float64, 1)
		f(value)
		if New(f, []Input{{At: &a}}, value).Partial(0, slope); !(math.Abs(slope[0]-u-1.8) < 1e-8) {
			t.Errorf("the slope for u = %v is %v, want %v", u, slope[0], u+1.8)
		}
	}
}
