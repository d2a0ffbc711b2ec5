package interval

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/reach"
)

// Reach implements [problem.Jacobian].
func (j *jacobian) Reach() problem.Reach {
	if j.reach == (problem.Reach{}) {
		j.reach = reach.Of(j.operator())
	}
	return j.reach
}

func (j *jacobian) operator() reach.Operator {
	on := j.s.Space
	op := reach.Operator{
		Fields: on.fields, Slots: [][3]int{{0}, {1}, {2}, {3}, {4}}, Wave: math.Pi / on.length,
		// An element carries about one half wave for each collocation point.
		Shortest: math.Pi * float64(on.basis.k) / slices.Min(on.widths),
	}
	for terms := range slices.Chunk(j.terms, on.fields*on.fields*slots) {
		first := on.collocationRow(len(op.Points)/on.basis.k, len(op.Points)%on.basis.k, 0)
		op.Points = append(op.Points, reach.Point{Coefficients: terms, Mass: j.mass[first:][:on.fields], Weight: j.s.shape.Weights[first]})
	}
	for side := 0; side < 2 && !on.periodic; side++ {
		op.Walls = append(op.Walls, reach.Wall{
			Coefficients: j.wall(side), Place: [3]float64{on.starts[side*on.elements()]}, Normal: [3]float64{float64(2*side - 1)},
		})
	}
	return op
}

// wall returns one condition at an end for each field of order 2: the first with its
// derivative, or else with its value. It leaves zeros for the other fields.
func (j *jacobian) wall(side int) []float64 {
	on := j.s.Space
	size := on.fields * slots
	wall := make([]float64, on.fields*size)
	for f, order := range on.orders {
		for d := 0; d < 2 && order == 2; d++ {
			for _, entry := range slices.Backward(j.s.form.conditions[side]) {
				if condition := j.walls[side][entry*size:][:size]; condition[f*slots+d] != 0 {
					copy(wall[f*size:], condition)
				}
			}
		}
	}
	return wall
}
