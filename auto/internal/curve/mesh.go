package curve

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// Finer implements [problem.Problem].
func (c *Curve) Finer() (problem.Problem, problem.Transfer, error) { return c.refined(c.base.Finer) }

// Halved implements [problem.Refiner]. It is Finer for a base that has no elements.
func (c *Curve) Halved() (problem.Problem, problem.Transfer, error) {
	if refiner, ok := c.base.(problem.Refiner); ok {
		return c.refined(refiner.Halved)
	}
	return c.Finer()
}

func (c *Curve) refined(refine func() (problem.Problem, problem.Transfer, error)) (problem.Problem, problem.Transfer, error) {
	p, transfer, err := refine()
	if err != nil {
		return nil, nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.carry(p, transfer), transfer, nil
}

// Adapt implements [problem.Problem]. The mesh also resolves the critical vectors.
func (c *Curve) Adapt(goal problem.Goal) (problem.Adaptation, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	critical := c.borders.modes
	if c.last != nil {
		critical = slices.Concat(c.last.v...)
	}
	var modes [][]float64
	for _, v := range critical {
		modes = append(modes, slices.Clone(v[:c.shape.Unknowns]))
	}
	goal.Modes = slices.Concat(goal.Modes, vec.Orthonormalize(c.shape.Weights, modes, family.Independent))
	adaptation, err := c.base.Adapt(goal)
	if err == nil && adaptation.Problem != nil {
		adaptation.Problem = c.carry(adaptation.Problem, adaptation.Transfer)
	}
	return adaptation, err
}

// carry returns the same curve for the base on another mesh. The borders go with
// it, so its null vectors have the same orientation and its tests the same signs.
func (c *Curve) carry(p problem.Problem, transfer problem.Transfer) *Curve {
	move := func(vectors [][]float64) (moved [][]float64) {
		for _, x := range vectors {
			moved = append(moved, slices.Concat(transfer(x[:c.shape.Unknowns]), x[c.shape.Unknowns:]))
		}
		return moved
	}
	b := c.borders
	b.columns, b.modes = move(b.columns), move(b.modes)
	return newCurve(p, c.spec, b)
}
