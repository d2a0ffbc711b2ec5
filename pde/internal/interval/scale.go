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
// that times κᵈ, where κ is the largest wave number that the equations support in
// the element. Every coefficient then has about the size that it has in a solution.
type units struct {
	columns, rows []float64 // as in [linear.Matrix]
	// sizes holds the mean size of each element's terms, laid out as for one point.
	sizes []float64
}

func (j *jacobian) findUnits(shift complex128) {
	s, on, u := j.s, j.s.Space, &j.units
	j.measureTerms(cmplx.Abs(shift))
	fields := j.fieldUnits()
	u.columns, u.rows = u.columns[:0], append(u.rows[:0], make([]float64, on.unknowns)...)
	for range on.unknowns / on.fields {
		u.columns = append(u.columns, fields...)
	}
	end := &on.basis.jets[on.basis.end(1)]
	for e, width := range on.widths {
		columns, phase := u.columns[e*on.size:][:on.size], j.waveNumber(e, fields)*width
		for f, order := range on.orders {
			power := 1.0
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
// much more strongly than that one drives itself.
func (j *jacobian) fieldUnits() []float64 {
	on := j.s.Space
	units := slices.Repeat([]float64{1}, on.fields)
	if on.fields == 1 {
		return units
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
	// The highest derivatives decide which field each equation is about.
	coupling, leads := coefficient.Square[float64](on.fields), make([]int, on.fields)
	linear.Match(highest, leads)
	for equation, lead := range leads {
		for f := 0; f < on.fields && symbols[equation][lead] > 0; f++ {
			coupling[lead][f] = symbols[equation][f] / symbols[equation][lead]
		}
	}
	for f, scale := range linear.Balance(coupling) {
		units[f] *= scale
	}
	return units
}

// waveNumber returns the least one, from that of the domain on, at which every term
// in an element is matched by a highest derivative in its equation.
func (j *jacobian) waveNumber(e int, units []float64) float64 {
	on := j.s.Space
	wave := math.Pi / on.length
	for equation := range on.fields {
		// These are the largest terms of each order: the highest derivatives, and the others.
		var leading, lower [slots]float64
		for f, order := range on.orders {
			for d, size := range j.sizesOf(e, equation, f) {
				if d >= order {
					leading[d] = max(leading[d], size*units[f])
				} else {
					lower[d] = max(lower[d], size*units[f])
				}
			}
		}
		for d, size := range lower {
			matched := math.Inf(1)
			for order := d + 1; order < slots && size > 0; order++ {
				if leading[order] > 0 {
					matched = min(matched, math.Pow(size/leading[order], 1/float64(order-d)))
				}
			}
			if !math.IsInf(matched, 1) {
				wave = max(wave, matched)
			}
		}
	}
	return wave
}
