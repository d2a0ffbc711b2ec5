package orbit

import (
	"fmt"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// perPoint is the memory of a collocation point in units of [problem.Shape.Room]:
// its factors and its Jacobian, and half as much again for the Krylov vectors.
const perPoint = 1.5

// mostIntervals returns how many intervals fit in memory.
func mostIntervals(space problem.Shape, m *scheme) int {
	return int(float64(space.Room) / (perPoint * float64(m.s)))
}

// roomFor returns how many linearized orbits fit in memory, or an error with the
// estimate if none does.
func roomFor(space problem.Shape, g mesh) (int, error) {
	need := perPoint * float64(g.points())
	if g.intervals() <= mostIntervals(space, g.scheme) {
		return max(1, int(float64(space.Room)/need)), nil
	}
	estimate := fmt.Sprintf("%.2g times the memory that is available", need/float64(space.Room))
	if space.RoomBytes > 0 {
		estimate = fmt.Sprintf("%s of memory, but %s are available", budget.Format(need*space.RoomBytes), budget.Format(float64(space.Room)*space.RoomBytes))
	}
	return 0, budget.Refuse("an orbit of %d unknowns in space and %d intervals in time needs about %s; lower NTST or NCOL, or raise TOL",
		space.Unknowns, g.intervals(), estimate)
}
