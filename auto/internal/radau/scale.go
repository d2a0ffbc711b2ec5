package radau

import "math"

// scales holds the size of each field, and then of each bound parameter, against
// which its errors are measured. There is no absolute tolerance, so results do
// not depend on the units of the fields.
type scales struct {
	size []float64
	// floor keeps a field that decays, starts from zero, or is nothing but
	// rounding error from being followed to ever smaller errors.
	floor []float64
}

// memory is the fraction of its greatest size below which a field is small.
const memory = 1e-3

func newScales(groups int) scales {
	return scales{size: make([]float64, groups), floor: make([]float64, groups)}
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

// measure sets the sizes from both ends of a step from x by z. Values on the
// boundary, which can be singular, count for less.
func (s *Stepper) measure(x, z []float64) {
	size := s.scales.size
	for k, floor := range s.scales.floor {
		size[k] = max(floor, 1e-290)
	}
	for i, from := range x {
		value := max(math.Abs(from), math.Abs(from+z[i]))
		if i < s.shape.Unknowns && !s.inside(i) {
			value /= 100
		}
		k := s.group(i)
		size[k] = max(size[k], value)
	}
}

// remember raises the floors after a step has been solved for.
func (s *Stepper) remember() {
	for k, size := range s.scales.size {
		s.scales.floor[k] = max(s.scales.floor[k], memory*size)
	}
}

// norm returns the largest entry of v, each relative to its field, after
// multiplying those of algebraic rows inside and elsewhere by the given weights.
func (s *Stepper) norm(v []float64, inside, elsewhere float64) float64 {
	norm, mass := 0.0, s.jacobian.Mass()
	for i, x := range v {
		x = math.Abs(x) / s.scales.size[s.group(i)]
		switch {
		case i < len(mass) && mass[i] != 0:
		case s.inside(i):
			x *= inside
		default:
			x *= elsewhere
		}
		norm = max(norm, x)
	}
	return norm
}

// algebraic returns the weight of algebraic unknowns in a step of length h.
// Those of index 2 carry the errors of the others divided by h.
func (s *Stepper) algebraic(h float64) float64 { return min(1, 10*h/s.unit) }

// excuseNoise raises the floor of each field whose Newton update v is rounding
// error of the largest field, and reports whether that changed any.
func (s *Stepper) excuseNoise(v []float64, goal float64) bool {
	top, excused := 0.0, false
	for _, size := range s.scales.size[:s.shape.Fields] {
		top = max(top, size)
	}
	for i, x := range v {
		if x, k := math.Abs(x), s.group(i); x < 1e-12*top && x > goal*s.scales.size[k] && s.scales.size[k] < top {
			s.scales.floor[k] = max(s.scales.floor[k], min(top, 10*x/goal))
			s.scales.size[k], excused = max(s.scales.size[k], s.scales.floor[k]), true
		}
	}
	return excused
}
