package arc

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// negligible is the size, relative to the largest field, below which a
	// field is taken for rounding noise.
	negligible = 1e-11
	// memory is the fraction of its largest size so far that a field is still
	// measured against while it passes through zero.
	memory = 1e-2
	// stagnant is the largest relative update that may be rounding error.
	stagnant = 1e-6
)

// A gauge measures updates against the solution, field by field, so that
// neither the units nor a large field beside a small one matter.
type gauge struct {
	peaks []float64 // the largest size that each field has had
	// steps and scales hold the last update and size of each field, and largest
	// is the greatest size.
	steps, scales []float64
	largest       float64
	// noise is the size of the updates at which Newton's method last stagnated.
	noise float64
}

func newGauge(fields int) gauge {
	return gauge{peaks: make([]float64, fields), steps: make([]float64, fields), scales: make([]float64, fields)}
}

// Expect says that the fields are known only to the rounding error of an
// amplitude, however small they are.
func (s *System) Expect(amplitude float64) {
	floats.AddConst(amplitude, s.peaks)
	s.Faint = max(s.Faint, 1e-7*amplitude)
}

// remember notes the sizes of the fields of x.
func (s *System) remember(x []float64) {
	u := x[:s.Shape.Unknowns]
	for f := range s.peaks {
		for i := f; i < len(u); i += len(s.peaks) {
			if v := math.Abs(u[i]); v > s.peaks[f] {
				s.peaks[f] = v
			}
		}
	}
}

// size returns the largest relative change that the update d makes to a field
// or a parameter of x, and the largest change relative to the largest field.
// Changes of parameters count EPSU/EPSL times.
func (s *System) size(d, x []float64) (each, overall float64) {
	n, fields := s.Shape.Unknowns, len(s.peaks)
	change := 0.0
	s.largest = 0
	for f, peak := range s.peaks {
		scale, step := memory*peak, 0.0
		for i := f; i < n; i += fields {
			if v := math.Abs(d[i]); v > step {
				step = v
			}
			if v := math.Abs(x[i] + d[i]); v > scale {
				scale = v
			}
		}
		s.steps[f], s.scales[f] = step, max(scale, step)
		s.largest, change = max(s.largest, scale), max(change, step)
	}
	for f, scale := range s.scales {
		if scale > negligible*s.largest {
			each = max(each, s.steps[f]/scale)
		}
	}
	// A solution that is zero but for rounding has no size of its own.
	overall = change / max(s.largest, 1e-9)
	for i := n; i < len(x); i++ {
		step := math.Abs(d[i]) / (1 + math.Abs(x[i]))
		each = max(each, step*s.limits.SolutionTolerance/s.limits.ParameterTolerance)
		overall = max(overall, step)
	}
	return each, overall
}
