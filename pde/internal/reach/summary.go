package reach

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
)

// A size is that of one field's terms in one equation, by their order.
type size [5]float64

// at returns the size of the terms for a wave of number k.
func (s size) at(k float64) float64 { return s[0] + s.derivatives(k) }

func (s size) derivatives(k float64) float64 { return k * (s[1] + k*(s[2]+k*(s[3]+k*s[4]))) }

// A summary holds the sizes of an operator's terms over the domain.
type summary struct {
	fields    []field
	means     [][]size    // by equation and field
	reactions [][]float64 // likewise: the largest term of order 0, over the mass
	// extremes lists the points at which some coefficient is least or greatest.
	extremes []int
}

// A field has its own terms in units of its mass. All are 0 if it has no mass.
type field struct {
	mass float64 // the largest
	// diffusivity and hyperviscosity are the least sizes of the terms of order 2 and 4.
	diffusivity, hyperviscosity float64
	// speed is the greatest, and shear the widest range of a component of the velocity.
	speed, shear float64
	// backward says that its diffusion has the wrong sign somewhere.
	backward bool
}

// An extent is the least and the greatest value of a coefficient, with their points.
type extent struct {
	low, high     float64
	atLow, atHigh int
}

// constant is the relative range below which a coefficient counts as the same
// everywhere. It is above the error of a derivative by differences.
const constant = 1e-6

func summarize(op *Operator) *summary {
	n, slots := op.Fields, len(op.Slots)
	s := &summary{fields: make([]field, n), means: coefficient.Square[size](n), reactions: coefficient.Square[float64](n)}
	extents := slices.Repeat([]extent{{low: math.Inf(1), high: math.Inf(-1)}}, n*n*slots)
	means := make([]float64, len(extents))
	for at, p := range op.Points {
		for k, c := range p.Coefficients[:len(means)] {
			means[k] += p.Weight * math.Abs(c)
			e := &extents[k]
			if c < e.low {
				e.low, e.atLow = c, at
			}
			if c > e.high {
				e.high, e.atHigh = c, at
			}
		}
		for i, m := range p.Mass {
			if m != 0 {
				s.addEquation(op, p, i)
			}
		}
	}
	s.extremes = []int{0}
	for k, e := range extents {
		i, f, o := k/slots/n, k/slots%n, order(op.Slots[k%slots])
		if mean := &s.means[i][f][o]; o == 1 {
			*mean += means[k]
		} else {
			*mean = max(*mean, means[k])
		}
		if own := &s.fields[i]; f == i && o == 1 && own.mass > 0 {
			own.shear = max(own.shear, (e.high-e.low)/own.mass)
		}
		if e.high-e.low > constant*max(-e.low, e.high) {
			s.extremes = append(s.extremes, e.atLow, e.atHigh)
		}
	}
	slices.Sort(s.extremes)
	s.extremes = slices.Compact(s.extremes)
	return s
}

// addEquation takes in one equation, which has a mass, at one point.
func (s *summary) addEquation(op *Operator, p Point, i int) {
	own, inverse := &s.fields[i], 1/p.Mass[i]
	own.mass = max(own.mass, math.Abs(p.Mass[i]))
	var terms size
	for slot, c := range op.block(p.Coefficients, i, i) {
		c *= inverse
		switch o := order(op.Slots[slot]); {
		case o == 1:
			terms[1] += math.Abs(c)
		case math.Abs(c) > terms[o]:
			terms[o] = math.Abs(c)
		}
		own.backward = own.backward || (c < 0 && slices.Contains(op.Slots[slot][:], 2))
	}
	own.speed = max(own.speed, terms[1])
	own.diffusivity, own.hyperviscosity = leastPositive(own.diffusivity, terms[2]), leastPositive(own.hyperviscosity, terms[4])
	for f := range s.fields {
		if rate := math.Abs(op.block(p.Coefficients, i, f)[0] * inverse); rate > s.reactions[i][f] {
			s.reactions[i][f] = rate
		}
	}
}

// leastPositive returns the smaller of two sizes, of which 0 stands for none.
func leastPositive(a, b float64) float64 {
	if a == 0 || (b > 0 && b < a) {
		return b
	}
	return a
}

func (s *summary) dynamic() bool {
	return slices.ContainsFunc(s.fields, func(f field) bool { return f.mass > 0 })
}

// diffusive reports whether the equations have only reactions, and each field's
// own diffusion with any convection. The numerical range then bounds all waves.
func (s *summary) diffusive() bool {
	for i, own := range s.fields {
		if own.mass == 0 || own.backward || (own.speed > 0 && own.diffusivity == 0) {
			return false
		}
		for f, terms := range s.means[i] {
			if terms[3]+terms[4] > 0 || (f != i && terms[1]+terms[2] > 0) {
				return false
			}
		}
	}
	return true
}
