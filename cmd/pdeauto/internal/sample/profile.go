package sample

import (
	"cmp"
	"slices"
)

// Profile returns the graph of each field of a solution on an interval, within
// a window. Its points are spaced evenly, with more in every element, so that
// a thin layer on a graded mesh keeps its shape.
func Profile(s Solution, window Span) []Line {
	const even, perElement = 1000, 12
	u := make([]float64, len(s.Fields()))
	graphs := make([]Line, len(u))
	add := func(x float64) {
		for f, v := range u {
			graphs[f] = append(graphs[f], Point{X: x, Y: v})
		}
	}
	for i := range even + 1 {
		if x := window.At(float64(i) / even); s.At([3]float64{x}, u) {
			add(x)
		}
	}
	refs := NewLattice(s, max(2, min(perElement, 100*even/s.Elements()))).Points
	for e := range s.Elements() {
		for _, ref := range refs {
			if x := s.Sample(e, ref, u)[0]; window.Has(x) {
				add(x)
			}
		}
	}
	for _, graph := range graphs {
		slices.SortStableFunc(graph, func(p, q Point) int { return cmp.Compare(p.X, q.X) })
	}
	return graphs
}
