// Package reach estimates, from the coefficients of linearized equations, where
// their unstable eigenvalues can lie.
//
// Two estimates are joined. For reaction, diffusion and convection, the numerical
// range gives a bound; other couplings enter it at the longest wavelength, where
// their effect is not local. For shorter waves, the dispersion relation of the
// equations with frozen coefficients shows which can grow.
//
//	reach.go       the operator, and the sum of the estimates
//	table.go       the operator of a table of coefficients
//	summary.go     the sizes of its terms
//	range.go       the numerical range
//	dispersion.go  the dispersion relation
package reach

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// An Operator is a linear differential operator, by its coefficients at points.
type Operator struct {
	Fields int
	// Slots lists the derivatives that have coefficients, by their order in each
	// coordinate. The value comes first, and then the first derivatives.
	Slots [][3]int
	// Wave and Shortest are about the wave numbers of the domain's slowest mode,
	// and of the shortest wave that the mesh carries.
	Wave, Shortest float64
	Points         []Point
	Walls          []Wall
}

// A Point is the equations at one place inside the domain.
type Point struct {
	Coefficients []float64 // by equation, field and slot
	Mass         []float64 // by equation
	Weight       float64   // its share of the domain
}

// A Wall is the boundary conditions at one place, one for each field.
type Wall struct {
	Coefficients  []float64 // by condition, field and slot
	Place, Normal [3]float64
}

// block returns the coefficients of one field in one equation.
func (op *Operator) block(coefficients []float64, equation, field int) []float64 {
	return coefficients[(equation*op.Fields+field)*len(op.Slots):][:len(op.Slots)]
}

func order(slot [3]int) int { return slot[0] + slot[1] + slot[2] }

func (op *Operator) dim() (dim int) {
	for _, slot := range op.Slots {
		if order(slot) == 1 {
			dim++
		}
	}
	return dim
}

// realSpectrum is the frequency, relative to the other rates, that is taken for
// the error of a derivative.
const realSpectrum = 1e-9

// Of estimates the reach of an operator.
func Of(op Operator) problem.Reach {
	s := summarize(&op)
	if !s.dynamic() {
		return problem.Reach{Diffusion: 1}
	}
	reach := numericalRange(&op, s)
	if !s.diffusive() {
		growth, frequency := dispersion(&op, s.extremes)
		reach.Growth, reach.Frequency = max(reach.Growth, growth), max(reach.Frequency, frequency)
	}
	if reach.Frequency < realSpectrum*max(reach.Diffusion, math.Abs(reach.Growth)) {
		reach.Frequency = 0
	}
	return reach
}
