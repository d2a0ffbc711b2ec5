package element

import "math"

const tailDegrees = 4

// A Tail is the mean square of the parts of highest degree of some
// polynomials, the highest first. Constants never count.
type Tail [tailDegrees]float64

// AddTail adds the polynomial with the given nodal values to t.
func (r *Reference) AddTail(t *Tail, values []float64) { t.add(r.tails[:tailDegrees], values) }

// AddExtendedTail is AddTail for values that [Reference.Extend] has completed.
func (r *Reference) AddExtendedTail(t *Tail, values []float64) { t.add(r.tails[2:], values) }

func (t *Tail) add(tails [][]Stencil, values []float64) {
	for i, stencils := range tails {
		for s := range stencils {
			c := stencils[s].Apply(values, values[0])
			t[i] += c * c
		}
	}
}

// Error estimates the largest value of the first degree that the element lacks, by
// continuing the decay of the tail. Degrees are taken in pairs, since symmetry
// may remove all the odd or all the even ones.
func (t *Tail) Error() float64 {
	const peak = 4 // about the largest value of a high mode whose mean square is 1
	if t[3] == 0 && t[2] == 0 {
		return peak * math.Sqrt(t[0])
	}
	decay := min(1, math.Sqrt((t[0]+t[1])/(t[2]+t[3]))) // over two degrees
	return peak * math.Sqrt(max(t[0]*decay, t[1]*decay*decay))
}
