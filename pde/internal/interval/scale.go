package interval

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
)

// units scales K for pivoting. A field has a unit, and its derivative of order d
// that times κᵈ, where κ is the largest wave number that its equation supports in
// the element. Every coefficient then has about the size that it has in a solution.
type units struct {
	columns, rows []float64 // as in [linear.Matrix]
	// sizes holds the mean size of each element's terms, laid out as for one point.
	sizes []float64
}

func (j *jacobian) findUnits(shift complex128) {
	s, on, u := j.s, j.s.Space, &j.units
	j.measureTerms(cmplx.Abs(shift))
	fields, leads := j.fieldUnits()
	u.columns, u.rows = u.columns[:0], append(u.rows[:0], make([]float64, on.unknowns)...)
	for range on.unknowns / on.fields {
		u.columns = append(u.columns, fields...)
	}
	end := &on.basis.jets[on.basis.end(1)]
	for e, width := range on.widths {
		columns := u.columns[e*on.size:][:on.size]
		for equation, f := range leads {
			order, phase, power := on.orders[f], j.waveNumber(e, equation, f, fields)*width, 1.0
			for n, place := range on.offsets[f] {
				columns[place] *= min(1, power/end[min(n, order)][n])
				if n < order {
					power *= phase
				}
			}
		}
		for i, place := range s.matching {
			for _, local := range [2]int{place, on.size + i} {
				row := s.globalRow(e, local)
				for c, entry := range j.blockRow(e, local) {
					u.rows[row] = max(u.rows[row], math.Abs(entry*columns[c]))
				}
			}
		}
	}
	for row, size := range u.rows {
		u.rows[row] = linear.Reciprocal(size)
	}
}

// measureTerms sets units.sizes, for J − shift·M with a shift of the given size.
func (j *jacobian) measureTerms(shift float64) {
	on := j.s.Space
	count := on.fields * on.fields * slots
	j.units.sizes = append(j.units.sizes[:0], make([]float64, on.elements()*count)...)
	for e := range on.elements() {
		sizes := j.units.sizes[e*count:][:count]
		for point, weight := range on.basis.weights {
			for i, term := range j.terms[(e*on.basis.k+point)*count:][:count] {
				sizes[i] += weight * math.Abs(term)
			}
			for f := range on.fields {
				sizes[f*(on.fields+1)*slots] += weight * shift * math.Abs(j.mass[on.collocationRow(e, point, f)])
			}
		}
	}
}

// sizesOf returns those of a field's terms in an equation in an element.
func (j *jacobian) sizesOf(e, equation, field int) []float64 {
	n := j.s.Space.fields
	return j.units.sizes[((e*n+equation)*n+field)*slots:][:slots]
}

// fieldUnits returns units in which, for the longest wave, no field drives another
// much more strongly than that one drives itself, and the field that each equation is
// about, which the highest derivatives decide.
func (j *jacobian) fieldUnits() (units []float64, leads []int) {
	on := j.s.Space
	units, leads = slices.Repeat([]float64{1}, on.fields), make([]int, on.fields)
	if on.fields == 1 {
		return units, leads
	}
	for f, size := range j.sizes {
		units[f] = cmp.Or(size, 1)
	}
	symbols, highest := coefficient.Square[float64](on.fields), coefficient.Square[float64](on.fields)
	for e, width := range on.widths {
		for equation := range on.fields {
			for f, order := range on.orders {
				sizes, symbol := j.sizesOf(e, equation, f), 0.0
				for _, size := range slices.Backward(sizes) {
					symbol = symbol*math.Pi/on.length + size
				}
				symbols[equation][f] += width * symbol * units[f]
				highest[equation][f] += width * sizes[order]
			}
		}
	}
	coupling := coefficient.Square[float64](on.fields)
	linear.Match(highest, leads)
	for equation, lead := range leads {
		for f := 0; f < on.fields && symbols[equation][lead] > 0; f++ {
			coupling[lead][f] = symbols[equation][f] / symbols[equation][lead]
		}
	}
	for f, scale := range linear.Balance(coupling) {
		units[f] *= scale
	}
	return units, leads
}

// waveNumber returns the least one, from that of the domain on, at which the highest
// derivative of a field matches every term of a lower order in its equation.
func (j *jacobian) waveNumber(e, equation, field int, units []float64) float64 {
	on := j.s.Space
	wave, order := math.Pi/on.length, on.orders[field]
	leading := j.sizesOf(e, equation, field)[order] * units[field]
	for d := 0; d < order && leading > 0; d++ {
		lower := 0.0
		for f, unit := range units {
			lower = max(lower, j.sizesOf(e, equation, f)[d]*unit)
		}
		wave = max(wave, math.Pow(lower/leading, 1/float64(order-d)))
	}
	return wave
}
