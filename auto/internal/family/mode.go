package family

import (
	"math/cmplx"

	"github.com/pdeauto/pdeauto/auto/store"
)

// Stored returns the first n entries of a mode as a record holds them: scaled so
// that the largest is 1.
func Stored(m Mode, n int) store.Mode {
	entry := func(i int) complex128 {
		if m.Im == nil {
			return complex(m.Re[i], 0)
		}
		return complex(m.Re[i], m.Im[i])
	}
	largest := complex(0, 0)
	for i := range n {
		// Of entries that are equal by symmetry, the first is taken whatever the rounding.
		if cmplx.Abs(entry(i)) > (1+1e-6)*cmplx.Abs(largest) {
			largest = entry(i)
		}
	}
	stored := store.Mode{Value: m.Value, Re: make([]float64, n)}
	if m.Im != nil {
		stored.Im = make([]float64, n)
	}
	for i := 0; i < n && largest != 0; i++ {
		z := entry(i) / largest
		if stored.Re[i] = real(z); m.Im != nil {
			stored.Im[i] = imag(z)
		}
	}
	return stored
}
