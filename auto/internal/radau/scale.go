package radau

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// scales holds the size of each field, and then of each bound parameter, against
// which its errors are measured. There is no absolute tolerance, so results do
// not depend on the units of the fields.
type scales struct {
	size []float64
	// floor keeps a field that decays, starts from zero, or is nothing but
	// rounding error from being followed to ever smaller errors.
	floor []float64
	// algebraic is the size for unknowns without a mass, inside and elsewhere. It
	// is at least their sensitivity: how far they move in one step if the others are
	// off by their whole sizes. For those of index 2 that grows as 1/h.
	algebraic, sensitivity [][2]float64
}

// memory is the fraction of its greatest size below which a field is small.
const memory = 1e-3

func newScales(groups int) scales {
	return scales{
		size: make([]float64, groups), floor: make([]float64, groups),
		algebraic: make([][2]float64, groups), sensitivity: make([][2]float64, groups),
	}
}

// group returns the index into the scales of an unknown.
func (s *system) group(i int) int {
	if i < s.shape.Unknowns {
		return i % s.shape.Fields
	}
	return s.shape.Fields + i - s.shape.Unknowns
}

// inside reports whether an unknown is the value at a collocation point.
func (s *system) inside(i int) bool { return i < s.shape.Unknowns && s.shape.Weights[i] > 0 }

// differential reports whether an unknown's row has a mass.
func (s *system) differential(i int) bool { return i < s.shape.Unknowns && s.jacobian.Mass()[i] != 0 }

// place returns 0 for an unknown inside, and 1 for any other.
func (s *system) place(i int) int {
	if s.inside(i) {
		return 0
	}
	return 1
}

// measure sets the sizes from both ends of a step from x by z. Values on the
// boundary can be singular or carry an impulse, so they count for less.
func (s *Stepper) measure(x, z []float64) {
	size, algebraic := s.scales.size, s.scales.algebraic
	for k, floor := range s.scales.floor {
		size[k], algebraic[k] = max(floor, 1e-290), s.scales.sensitivity[k]
	}
	for i, from := range x {
		k, value := s.group(i), max(math.Abs(from), math.Abs(from+z[i]))
		if i < s.shape.Unknowns && !s.inside(i) {
			algebraic[k][1], value = max(algebraic[k][1], value), math.Abs(from)/100
		}
		size[k] = max(size[k], value)
	}
}

// findSensitivities finds those of the algebraic unknowns for the current factors.
func (s *Stepper) findSensitivities() {
	x := vec.Random(s.update[0], 1)
	for i, mass := range s.jacobian.Mass() {
		x[i] *= s.shift * mass * s.scales.size[s.group(i)]
	}
	clear(x[s.shape.Unknowns:])
	s.solver.Solve(s.update[:1]...)
	clear(s.scales.sensitivity)
	for i, value := range x {
		if sensitivity := &s.scales.sensitivity[s.group(i)][s.place(i)]; !s.differential(i) {
			*sensitivity = max(*sensitivity, math.Abs(value))
		}
	}
}

// remember raises the floors after a step has been solved for.
func (s *Stepper) remember() {
	for k, size := range s.scales.size {
		s.scales.floor[k] = max(s.scales.floor[k], memory*size)
	}
}

// A scope says which unknowns a norm looks at.
type scope int

const (
	differential scope = iota // those with a mass
	interior                  // and the other values at collocation points
	all
)

// norm returns the largest entry of v in the scope, each relative to its size.
func (s *Stepper) norm(v []float64, within scope) float64 {
	norm, mass := 0.0, s.jacobian.Mass()
	for i, x := range v {
		k := s.group(i)
		size := s.scales.size[k]
		if i >= len(mass) || mass[i] == 0 {
			if within == differential || within == interior && !s.inside(i) {
				continue
			}
			size = max(size, s.scales.algebraic[k][s.place(i)])
		}
		norm = max(norm, math.Abs(x)/size)
	}
	return norm
}
