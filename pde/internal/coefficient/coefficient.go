// Package coefficient holds linearized equations as their coefficients at each
// point, and measures the size of their terms.
package coefficient

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A Table is a linear differential operator with its boundary conditions.
type Table struct {
	Space  *space.Space
	Fields int
	// Values holds, by point of the space, equation, field and slot of a jet, the
	// coefficient of that derivative of the field.
	Values []float64
	// Mass and Weights have an entry for each unknown. The weights of one field
	// add up to 1.
	Mass, Weights []float64
}

// NewTable returns the zero operator on a space.
func NewTable(on *space.Space, fields int, weights []float64) *Table {
	return &Table{
		Space: on, Fields: fields, Weights: weights,
		Values: make([]float64, on.Points*fields*fields*len(on.Ref.Slots)), Mass: make([]float64, len(weights)),
	}
}

// Block returns the coefficients of one field in one equation at a point.
func (t *Table) Block(point, equation, field int) []float64 {
	slots := len(t.Space.Ref.Slots)
	return t.Values[((point*t.Fields+equation)*t.Fields+field)*slots:][:slots]
}

// Unknown returns the global index of a field at an element's node.
func (t *Table) Unknown(e, node, field int) int { return int(t.Space.Global(e)[node])*t.Fields + field }

// A Symbol is the size of one field's terms in one equation, by their order.
type Symbol [3]float64

// Symbol returns the size of one field's terms in one equation at a point.
func (t *Table) Symbol(point, equation, field int) Symbol {
	dim := t.Space.Ref.Dim
	c := t.Block(point, equation, field)
	s := Symbol{math.Abs(c[0])}
	for a := range dim {
		s[1] += math.Abs(c[1+a])
		s[2] = max(s[2], math.Abs(c[1+dim+a]))
	}
	for _, mixed := range c[1+2*dim:] {
		s[2] = max(s[2], math.Abs(mixed)/2)
	}
	return s
}

// At returns the size of the terms for a wave of number k.
func (s Symbol) At(k float64) float64 { return s[0] + k*(s[1]+k*s[2]) }

// LowestWave is about the wave number of the domain's slowest mode.
func (t *Table) LowestWave() float64 { return math.Pi / t.Space.Length }

// MeanSymbols returns the mean over the domain of each equation's symbols.
func (t *Table) MeanSymbols() [][]Symbol {
	means := Square[Symbol](t.Fields)
	for e := range t.Space.Elements() {
		for node := range t.Space.Ref.Interior {
			weight := t.Weights[t.Unknown(e, node, 0)]
			for equation, row := range means {
				for f := range row {
					for order, size := range t.Symbol(t.Space.Point(e, node), equation, f) {
						row[f][order] += weight * size
					}
				}
			}
		}
	}
	return means
}

// Shear returns the largest |b|/2√(ac) of any field in any equation. It is at
// most 1, which it also is where there is a b without a or c.
func (t *Table) Shear() (largest float64) {
	r := t.Space.Ref
	for c := range slices.Chunk(t.Values[:t.Space.Elements()*r.Interior*t.Fields*t.Fields*len(r.Slots)], len(r.Slots)) {
		for slot := 1 + 2*r.Dim; slot < len(c); slot++ {
			if c[slot] == 0 {
				continue
			}
			product := 1.0
			for a := range r.Dim {
				if r.Slots[slot][a] > 0 {
					product *= math.Abs(c[1+r.Dim+a])
				}
			}
			largest = max(largest, min(1, math.Abs(c[slot])/(2*math.Sqrt(product))))
		}
	}
	return largest
}

// Largest returns the largest size of each coefficient inside the domain, by
// equation and field.
func (t *Table) Largest() [][]element.Jet {
	largest, slots := Square[element.Jet](t.Fields), len(t.Space.Ref.Slots)
	values := t.Values[:t.Space.Elements()*t.Space.Ref.Interior*t.Fields*t.Fields*slots]
	for len(values) > 0 {
		for _, row := range largest {
			for f := range row {
				for slot, c := range values[:slots] {
					if size := math.Abs(c); size > row[f][slot] {
						row[f][slot] = size
					}
				}
				values = values[slots:]
			}
		}
	}
	return largest
}

// HasMass reports whether an equation has a mass anywhere.
func (t *Table) HasMass(equation int) bool {
	for u := equation; u < len(t.Mass); u += t.Fields {
		if t.Mass[u] != 0 {
			return true
		}
	}
	return false
}

// Schur returns, for a pressure, the size of its effect on its own equation through
// the other fields, in the slowest mode. A pressure is a broken field that a flux
// reads. For any other field it returns 0. The symbols are [Table.MeanSymbols].
func (t *Table) Schur(means [][]Symbol, field int) (size float64) {
	if !t.Space.Broken(field) {
		return 0
	}
	wave := t.LowestWave()
	for i, compliance := range Compliances(means, field) {
		size += means[field][i].At(wave) * compliance / wave
	}
	return size
}

// Compliances returns, for each equation, the size of a pressure's gradient over that
// of the diffusion. Convection and reactions do not count, since they come and go
// with the state.
func Compliances(means [][]Symbol, pressure int) []float64 {
	compliances := make([]float64, len(means))
	for i, row := range means {
		if row[i][2] > 0 {
			compliances[i] = row[pressure][1] / row[i][2]
		}
	}
	return compliances
}

// Square returns an n × n matrix of zeros.
func Square[T any](n int) [][]T {
	rows := make([][]T, n)
	for i := range rows {
		rows[i] = make([]T, n)
	}
	return rows
}
