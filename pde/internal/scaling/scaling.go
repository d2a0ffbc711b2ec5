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
	for equation, row := range means {
		lead, schur := leadingField(row, equation), t.Schur(means, equation)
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

// leadingField returns the field that an equation is about: its own, unless it
// has second derivatives only of others.
func leadingField(row []coefficient.Symbol, equation int) int {
	lead := equation
	for f, s := range row {
		if row[equation][2] == 0 && s[2] > row[lead][2] {
			lead = f
		}
	}
	return lead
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
		if !match(sizes, leads) {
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

// match gives each row a column of its own, and exchanges two as long as that makes
// the product of their entries larger, which no scaling changes. It reports whether
// none of those entries is zero.
func match(sizes [][]float64, columns []int) bool {
	for i := range columns {
		columns[i] = i
	}
	// With zeros, the number of entries that are not zero counts first.
	count := func(a, b float64) float64 { return math.Ceil(min(a, 1)) + math.Ceil(min(b, 1)) }
	for changed := true; changed; {
		changed = false
		for i, p := range sizes {
			for k, q := range sizes[:i] {
				a, b, c, d := p[columns[i]], q[columns[k]], p[columns[k]], q[columns[i]]
				if count(c, d) > count(a, b) || a*b > 0 && c*d > 2*a*b {
					columns[i], columns[k], changed = columns[k], columns[i], true
				}
			}
		}
	}
	for i, column := range columns {
		if sizes[i][column] == 0 {
			return false
		}
	}
	return true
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
