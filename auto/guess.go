package auto

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/steady"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// resolved is the relative error up to which a coarse mesh may stand in for a
// fine one, without the risk of leading to another solution.
const resolved = 1e-3

// improveGuess replaces the guess of a large problem by the solution on a coarser
// mesh, where the damped and the slow Newton steps cost next to nothing. It
// leaves the guess as it is unless that mesh resolves both it and the solution.
func improveGuess(ctx context.Context, set *constants.Set, p problem.Problem, at problem.State) {
	fine, ok := p.(problem.Coarsener)
	if !ok {
		return
	}
	coarse, refine := fine.Coarser()
	if coarse == nil {
		return
	}
	guess := problem.State{U: make([]float64, coarse.Shape().Unknowns), Par: slices.Clone(at.Par)}
	if coarse.Start(guess) != nil {
		return
	}
	largest := math.Inf(1)
	if size := floats.Norm(at.U, largest); size > 0 && floats.Distance(refine(guess.U), at.U, largest) > resolved*size {
		return
	}
	c := arc.New(family.Site{Family: steady.New(coarse, set), At: guess, Free: set.Free}, set)
	c.Matrix.Lone = true
	x := c.System.Pack(guess)
	if c.Solve(ctx, x, false) != nil {
		return
	}
	solution := c.System.State(x)
	if a, err := coarse.Adapt(problem.Goal{U: solution.U, Tolerance: largest}); err == nil && a.Error <= resolved {
		copy(at.U, refine(solution.U))
		copy(at.Par, solution.Par)
	}
}
