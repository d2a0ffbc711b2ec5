package reach

import (
	"math"
	"testing"
)

// A term is the coefficient of one derivative of a field in an equation.
type term struct {
	equation, field, order int
	coefficient            float64
}

// line returns an operator with constant coefficients on an interval of length π,
// in the given units of length, of time and of the last field.
func line(mass []float64, terms []term, length, time, unit float64) Operator {
	n, slots := len(mass), [][3]int{{0}, {1}, {2}, {3}, {4}}
	coefficients := make([]float64, n*n*len(slots))
	for _, t := range terms {
		c := t.coefficient * math.Pow(length, float64(t.order)) / time
		if t.equation == n-1 {
			c *= unit
		}
		if t.field == n-1 {
			c /= unit
		}
		coefficients[(t.equation*n+t.field)*len(slots)+t.order] = c
	}
	return Operator{Fields: n, Slots: slots, Wave: 1 / length, Shortest: 1000 / length, Points: []Point{{coefficients, mass, 1}}}
}

// Each system has the unstable eigenvalue mu, and none far beyond it.
func TestReachHoldsTheEigenvalueInAnyUnits(t *testing.T) {
	for name, c := range map[string]struct {
		mass  []float64
		terms []term
		mu    complex128
	}{
		"oscillator": {[]float64{1, 1}, []term{{0, 0, 2, 1}, {1, 1, 2, 1}, {0, 0, 0, 3}, {1, 1, 0, 3}, {0, 1, 0, -50}, {1, 0, 0, 50}}, 3 + 50i},
		// μ = k² − k⁴/800 − 7ik, which grows fastest at k = 20.
		"Kuramoto-Sivashinsky with drift": {[]float64{1}, []term{{0, 0, 2, -1}, {0, 0, 4, -1.0 / 800}, {0, 0, 1, 7}}, 200 + 140i},
		"the same in two fields":          {[]float64{1, 0}, []term{{0, 1, 0, -1}, {0, 1, 2, -1.0 / 800}, {0, 0, 1, 7}, {1, 0, 2, 1}, {1, 1, 0, -1}}, 200 + 140i},
		// The damping (1 − k²/900)² − 0.001 of a wave is negative near k = 30 alone.
		"narrow band of waves": {[]float64{1, 1}, []term{{0, 1, 0, 1}, {1, 0, 2, 1}, {1, 1, 0, -0.999}, {1, 1, 2, -2.0 / 900}, {1, 1, 4, -1.0 / 810000}}, 0.0005 + 30i},
		// Modulational instability: μ² = k²·(8 − k²).
		"Schrödinger":                 {[]float64{1, 1}, []term{{0, 1, 2, -1}, {1, 0, 2, 1}, {1, 0, 0, 8}}, 4},
		"three fields, one convected": {[]float64{1, 1, 1}, []term{{0, 0, 2, 1}, {1, 1, 2, 1}, {2, 2, 1, 2}, {2, 2, 0, 1}, {2, 0, 0, 1}}, 1 + 2000i},
	} {
		for _, units := range [][3]float64{{1, 1, 1}, {1e-12, 1e12, 1e12}, {1e12, 1e-12, 1e-12}} {
			r, time := Of(line(c.mass, c.terms, units[0], units[1], units[2])), units[1]
			growth, frequency, size := r.Growth*time, r.Frequency*time, max(real(c.mu), imag(c.mu))
			if growth < 0.9*real(c.mu) || frequency < 0.9*imag(c.mu) || max(growth, frequency) > 5*size {
				t.Errorf("%s in the units %g: growth %g and frequency %g, for %v", name, units, growth, frequency, c.mu)
			}
			if unit := r.Diffusion * time; !(unit > 1e-7 && unit < 10) {
				t.Errorf("%s in the units %g: the unit is %g", name, units, unit)
			}
		}
	}
}

func TestUndampedWavesDoNotExtendTheReach(t *testing.T) {
	r := Of(line([]float64{1, 1}, []term{{0, 1, 0, 1}, {1, 0, 2, 1}}, 1, 1, 1))
	if r.Growth > 5 || r.Frequency > 5 {
		t.Errorf("reach %+v", r)
	}
}

// Where a wall is parallel to an axis, a condition of slip holds the other
// component's derivative only by rounding error.
func TestWallsThatMixFields(t *testing.T) {
	op := line([]float64{1, 1}, []term{{0, 0, 2, 1}, {1, 1, 2, 1}}, 1, 1, 1)
	wall := Wall{Coefficients: make([]float64, len(op.Points[0].Coefficients)), Normal: [3]float64{1}}
	op.block(wall.Coefficients, 0, 1)[0] = 1
	copy(op.block(wall.Coefficients, 1, 0), []float64{2, 1})
	op.block(wall.Coefficients, 1, 1)[1] = 1e-17
	op.Walls = []Wall{wall}
	if r := Of(op); r.Growth > 10 || r.Frequency > 10 {
		t.Errorf("reach %+v", r)
	}
}
