// Package scaling equilibrates the rows of a Jacobian and balances its fields,
// by powers of two.
package scaling

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
	"github.com/pdeauto/pdeauto/pde/internal/noslip"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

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

// Columns appends a power of two for each unknown, or nothing for a single
// field. In those units no field drives another much more strongly than that one
// drives itself. Otherwise the solver would find the pivots of the weaker field
// all poor.
func Columns(dst []float64, s *coefficient.Table, walls noslip.Walls) []float64 {
	if s.Fields == 1 {
		return dst
	}
	coupling, wave := coefficient.Square[float64](s.Fields), s.LowestWave()
	for equation, row := range s.MeanSymbols() {
		lead := leadingField(row, equation)
		if own := row[lead].At(wave); own > 0 {
			for f, symbol := range row {
				coupling[lead][f] = max(coupling[lead][f], symbol.At(wave)/own)
			}
		}
	}
	scales := linear.Balance(coupling)
	// At the distance d from a wall, a field without a condition has the unit atWall/d².
	atWall := make([]float64, s.Fields)
	for f, free := range walls.Free {
		for lead, row := range coupling {
			if free && !walls.Free[lead] && row[f] > 0 {
				if unit := scales[lead] / (row[f] * wave * wave); atWall[f] == 0 || unit < atWall[f] {
					atWall[f] = unit
				}
			}
		}
	}
	for node := range s.Space.Nodes {
		for f, scale := range scales {
			if atWall[f] > 0 {
				scale = max(scale, atWall[f]/(walls.Distance[node]*walls.Distance[node]))
			}
			dst = append(dst, 1/linear.Reciprocal(scale))
		}
	}
	return dst
}

// MatchingRows returns, for each matching point, the scale of its row, which
// is shared between elements and depends on the geometry alone.
func MatchingRows(s *space.Space) []float64 {
	r := s.Ref
	scales := make([]float64, s.Nodes)
	own := make([][3]float64, len(r.Nodes)) // a node's weight in its first derivatives
	for node := range own {
		for a := range r.Dim {
			stencil := r.Stencils[node][1+a]
			if i := slices.Index(stencil.Nodes, int32(node)); i >= 0 {
				own[node][a] = stencil.Weights[i]
			}
		}
	}
	for e := range s.Elements() {
		for node := r.Interior; node < len(r.Nodes); node++ {
			c0, c1, c2 := s.Flux(e, node)
			scales[s.Global(e)[node]] += math.Abs(c0*own[node][0] + c1*own[node][1] + c2*own[node][2])
		}
	}
	for node, sum := range scales {
		scales[node] = linear.Reciprocal(sum)
	}
	return scales
}
