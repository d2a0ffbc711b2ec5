package reach

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// Find estimates the reach of a table of coefficients.
func Find(t *coefficient.Table) problem.Reach {
	on, ref := t.Space, t.Space.Ref
	op := Operator{Fields: t.Fields, Slots: ref.Slots, Wave: t.LowestWave(), Points: make([]Point, 0, on.Elements()*ref.Interior)}
	size := t.Fields * t.Fields * len(ref.Slots)
	smallest := math.Inf(1)
	var scratch space.Frame
	for e := range on.Elements() {
		smallest = min(smallest, on.VolumeOf(e))
		for node := range ref.Nodes {
			point := on.Point(e, node)
			if point < 0 {
				continue
			}
			coefficients := t.Values[point*size:][:size]
			if node >= ref.Interior {
				frame := on.Frame(e, node, &scratch)
				op.Walls = append(op.Walls, Wall{coefficients, frame.X, frame.Normal})
				continue
			}
			u := t.Unknown(e, node, 0)
			op.Points = append(op.Points, Point{coefficients, t.Mass[u:][:t.Fields], t.Weights[u]})
		}
	}
	// An element carries about one half wave for each collocation point along it.
	op.Shortest = math.Pi * float64(ref.Order) / math.Pow(smallest, 1/float64(ref.Dim))
	return Of(op)
}
