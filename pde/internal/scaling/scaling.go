// Package scaling finds the units in which a Jacobian's fields are balanced: no
// field drives another much more strongly than that one drives itself. In other
// units the solver would find all pivots of the weaker field poor.
package scaling

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
	"github.com/pdeauto/pdeauto/pde/internal/noslip"
)

// A Balance holds the units of the fields at one state.
type Balance struct {
	table *coefficient.Table
	walls noslip.Walls
	units []float64 // by field
	// atWall is, for a field without a condition, its unit at the distance 1 from a
	// wall. That falls with the square of the distance.
	atWall    []float64
	pressures []int
}

// New balances the fields of an operator. Their couplings leave some freedom, within
// which the units stay as near as they can to the given sizes; those may be nil or 0.
func New(t *coefficient.Table, walls noslip.Walls, sizes []float64) *Balance {
	b := &Balance{table: t, walls: walls, atWall: make([]float64, t.Fields)}
	coupling, wave := b.interiorCoupling(), t.LowestWave()
	all := boundaryCoupling(t)
	start := slices.Repeat([]float64{1}, t.Fields)
	for f, size := range sizes {
		if size > 0 {
			start[f] = size
		}
	}
	for i, row := range all {
		for f := range row {
			row[f] = max(row[f], coupling[i][f]) * start[f] / start[i]
		}
	}
	b.units = linear.Balance(all)
	floats.Mul(b.units, start)

	for f, free := range walls.Free {
		for lead, row := range coupling {
			if free && !walls.Free[lead] && row[f] > 0 {
				if unit := b.units[lead] / (row[f] * wave * wave); b.atWall[f] == 0 || unit < b.atWall[f] {
					b.atWall[f] = unit
				}
			}
		}
	}
	return b
}

// interiorCoupling returns how strongly each field (the column) drives each other
// (the row) in the slowest mode. It also finds the pressures.
func (b *Balance) interiorCoupling() [][]float64 {
	t := b.table
	coupling, means, wave := coefficient.Square[float64](t.Fields), t.MeanSymbols(), t.LowestWave()
	leads := leadingFields(means)
	for equation, row := range means {
		lead, schur := leads[equation], t.Schur(means, equation)
		if t.Space.Broken(equation) {
			lead = equation
		}
		if schur > 0 {
			b.pressures = append(b.pressures, equation)
		}
		if own := row[lead].At(wave) + schur; own > 0 {
			for f, symbol := range row {
				coupling[lead][f] = max(coupling[lead][f], symbol.At(wave)/own)
			}
		}
	}
	return coupling
}

// leadingFields returns the field that each equation is about. The second derivatives
// decide, by a matching that no scaling changes, so that a weak term in an equation's
// own field does not hide a strong one in another. An equation that gets none of
// them is about its own field.
func leadingFields(means [][]coefficient.Symbol) []int {
	sizes, leads := coefficient.Square[float64](len(means)), make([]int, len(means))
	for equation, row := range means {
		for f, s := range row {
			sizes[equation][f] = s[2]
		}
	}
	linear.Match(sizes, leads)
	for equation, lead := range leads {
		if sizes[equation][lead] == 0 {
			leads[equation] = equation
		}
	}
	return leads
}

// boundaryCoupling returns how strongly each field drives each other through
// the boundary conditions.
func boundaryCoupling(t *coefficient.Table) [][]float64 {
	coupling, sizes := coefficient.Square[float64](t.Fields), coefficient.Square[float64](t.Fields)
	leads := make([]int, t.Fields)
	for point := t.Space.Elements() * t.Space.Ref.Interior; point < t.Space.Points; point++ {
		for condition, row := range sizes {
			for f := range row {
				row[f] = t.Symbol(point, condition, f).At(t.LowestWave())
			}
			if t.Space.Broken(condition) {
				row[condition] = 1
			}
		}
		if !linear.Match(sizes, leads) {
			continue
		}
		for condition, lead := range leads {
			for f, size := range sizes[condition] {
				if !t.Space.Broken(f) {
					coupling[lead][f] = max(coupling[lead][f], size/sizes[condition][lead])
				}
			}
		}
	}
	return coupling
}

// Fields returns the unit of each field, away from walls.
func (b *Balance) Fields() []float64 { return b.units }

// Shifts reports whether the units depend on the shift.
func (b *Balance) Shifts() bool { return b.pressures != nil }

// Units appends the unit of each unknown in J − shift·M, given the size of the shift.
func (b *Balance) Units(dst []float64, shift float64) []float64 {
	t := b.table
	for node := range t.Space.Nodes {
		for f, unit := range b.units {
			if b.atWall[f] > 0 {
				unit = max(unit, b.atWall[f]/(b.walls.Distance[node]*b.walls.Distance[node]))
			}
			dst = append(dst, unit)
		}
	}
	for _, f := range b.pressures {
		for e := range t.Space.Elements() {
			unit := b.pressureUnit(e, f, shift)
			for node := range t.Space.Size() {
				if t.Space.Owns(e, node) {
					dst[t.Unknown(e, node, f)] = unit
				}
			}
		}
	}
	return dst
}

// pressureUnit returns the pressure whose gradient is as large as the other terms
// of the momentum, on the scale of an element's nodes.
func (b *Balance) pressureUnit(e, pressure int, shift float64) float64 {
	t, unit := b.table, math.Inf(1)
	wave := float64(t.Space.Ref.Order) * math.Pi / t.Space.Thickness(e)
	for equation, own := range b.units {
		others, gradient := 0.0, 0.0
		for node := range t.Space.Ref.Interior {
			point := t.Space.Point(e, node)
			others = max(others, t.Symbol(point, equation, equation).At(wave)+shift*math.Abs(t.Mass[t.Unknown(e, node, equation)]))
			gradient = max(gradient, t.Symbol(point, equation, pressure)[1]*wave)
		}
		if gradient > 0 && others > 0 {
			unit = min(unit, own*others/gradient)
		}
	}
	if math.IsInf(unit, 1) {
		return b.units[pressure]
	}
	return unit
}
