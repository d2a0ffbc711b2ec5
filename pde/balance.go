package pde

import "math"

// A symbol is the size of one field's terms in one equation, by their order.
type symbol [3]float64

// at returns the size of the terms for a wave of number k.
func (s symbol) at(k float64) float64 { return s[0] + k*(s[1]+k*s[2]) }

func (j *jacobian) symbol(point, equation, field int) symbol {
	dim := j.s.space.Ref.Dim
	c := j.block(point, equation, field)
	s := symbol{math.Abs(c[0])}
	for a := range dim {
		s[1] += math.Abs(c[1+a])
		s[2] = max(s[2], math.Abs(c[1+dim+a]))
	}
	return s
}

// lowestWave is about the wave number of the domain's slowest mode.
func (s *system) lowestWave() float64 { return math.Pi / s.length }

// meanSymbols returns the mean over the domain of each equation's symbols.
func (j *jacobian) meanSymbols() [][]symbol {
	s := j.s
	means := square[symbol](s.fields)
	for e := range s.space.Elements() {
		for node := range s.space.Ref.Interior {
			weight := s.shape.Weights[s.unknown(e, node, 0)]
			for equation, row := range means {
				for f := range row {
					for order, size := range j.symbol(s.space.Point(e, node), equation, f) {
						row[f][order] += weight * size
					}
				}
			}
		}
	}
	return means
}

// leadingField returns the field that an equation is about: its own, unless it
// has second derivatives only of others.
func leadingField(row []symbol, equation int) int {
	lead := equation
	for f, s := range row {
		if row[equation][2] == 0 && s[2] > row[lead][2] {
			lead = f
		}
	}
	return lead
}

// columnScales returns a power of two for each unknown, or nothing for a single
// field. In those units no field drives another much more strongly than that one
// drives itself. Otherwise the solver would find the pivots of the weaker field
// all poor.
func (j *jacobian) columnScales() []float64 {
	s := j.s
	if len(j.balance) > 0 || s.fields == 1 {
		return j.balance
	}
	coupling, wave := square[float64](s.fields), s.lowestWave()
	for equation, row := range j.meanSymbols() {
		lead := leadingField(row, equation)
		if own := row[lead].at(wave); own > 0 {
			for f, symbol := range row {
				coupling[lead][f] = max(coupling[lead][f], symbol.at(wave)/own)
			}
		}
	}
	scales, walls := balance(coupling), s.walls()
	// At the distance d from a wall, a field without a condition has the unit atWall/d².
	atWall := make([]float64, s.fields)
	for f, free := range walls.free {
		for lead, row := range coupling {
			if free && !walls.free[lead] && row[f] > 0 {
				if unit := scales[lead] / (row[f] * wave * wave); atWall[f] == 0 || unit < atWall[f] {
					atWall[f] = unit
				}
			}
		}
	}
	for node := range s.space.Nodes {
		for f, scale := range scales {
			if atWall[f] > 0 {
				scale = max(scale, atWall[f]/(walls.distance[node]*walls.distance[node]))
			}
			j.balance = append(j.balance, 1/reciprocal(scale))
		}
	}
	return j.balance
}

// balance returns scales d that bring the entries bᵢⱼ·dⱼ/dᵢ off the diagonal
// down to 1, or as far as they go: Osborne's iteration, which here leaves small
// entries alone.
func balance(b [][]float64) []float64 {
	d := make([]float64, len(b))
	for i := range d {
		d[i] = 1
	}
	for range 20 {
		for i := range b {
			row, column := 0.0, 0.0
			for k := range b {
				if k != i {
					row, column = max(row, b[i][k]*d[k]/d[i]), max(column, b[k][i]*d[i]/d[k])
				}
			}
			switch {
			case row*column > 1:
				d[i] *= math.Sqrt(row / column)
			case row > 1:
				d[i] *= row
			case column > 1:
				d[i] /= column
			}
		}
	}
	return d
}

func square[T any](n int) [][]T {
	rows := make([][]T, n)
	for i := range rows {
		rows[i] = make([]T, n)
	}
	return rows
}
