// Package scale holds the sizes against which the continuation measures its
// tolerances. All come from the problem and its solutions, so that a change of
// the units of a field, a parameter, length or time changes them in step.
package scale

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// memory is the part of its largest size so far that a quantity is still
// measured against while it passes through zero.
const memory = 1e-2

// Scales are the typical sizes of the fields and of the parameters along a
// branch. A size is 0 while its quantity has always been zero.
type Scales struct {
	Fields     []float64
	Parameters []float64 // indexed as [problem.State.Par]
}

// Of returns the sizes at one state.
func Of(shape problem.Shape, at problem.State) Scales {
	s := Scales{Fields: Largest(make([]float64, shape.Fields), at.U[:shape.Unknowns]), Parameters: make([]float64, len(at.Par))}
	for i, p := range at.Par {
		s.Parameters[i] = math.Abs(p)
	}
	return s
}

// Largest writes the largest magnitude of each field of u into dst, and returns dst.
func Largest(dst, u []float64) []float64 {
	for f := range dst {
		largest := 0.0
		for i := f; i < len(u); i += len(dst) {
			if v := math.Abs(u[i]); v > largest {
				largest = v
			}
		}
		dst[f] = largest
	}
	return dst
}

// Typical returns the size of a quantity from its present magnitude and the
// largest that it has had.
func Typical(present, peak float64) float64 { return max(present, memory*peak) }

// Clone returns scales that share nothing with s.
func (s Scales) Clone() Scales {
	return Scales{Fields: slices.Clone(s.Fields), Parameters: slices.Clone(s.Parameters)}
}

// Rate returns the unit of eigenvalues: the decay rate of the slowest diffusive
// mode or, without diffusion, the rate of the reactions. It is 1 only for a
// problem that has no time scale at all.
func Rate(reach problem.Reach) float64 {
	for _, rate := range [...]float64{reach.Diffusion, max(math.Abs(reach.Growth), reach.Frequency)} {
		if rate > 0 && rate < math.MaxFloat64 {
			return rate
		}
	}
	return 1
}
