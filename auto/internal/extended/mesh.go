package extended

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// Finer implements [problem.Problem]. The result is a *Curve, regular near the
// state last evaluated, and its tests have the same signs.
func (c *Curve) Finer() (problem.Problem, problem.Transfer, error) {
	finer, transfer, err := c.base.Finer()
	if err != nil {
		return nil, nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	moved, err := c.carry(finer, transfer)
	return moved, transfer, err
}

// Adapt implements [problem.Problem], as [Curve.Finer] does. The mesh also
// resolves the critical vectors.
func (c *Curve) Adapt(goal problem.Goal) (problem.Adaptation, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	var modes [][]float64
	for _, v := range slices.Concat(c.last.v...) {
		modes = append(modes, slices.Clone(v[:c.shape.Unknowns]))
	}
	goal.Modes = slices.Concat(goal.Modes, vec.Orthonormalize(c.shape.Weights, modes, 1e-3))
	adaptation, err := c.base.Adapt(goal)
	if err == nil && adaptation.Problem != nil {
		adaptation.Problem, err = c.carry(adaptation.Problem, adaptation.Transfer)
	}
	return adaptation, err
}

// carry returns the same curve for the base on another mesh. Right vectors are
// transferred; left ones belong to the rows, and are found anew.
func (c *Curve) carry(p problem.Problem, transfer problem.Transfer) (problem.Problem, error) {
	n, old := c.shape.Unknowns, c.last
	moved := newCurve(p, c.users, c.options, c.frame)
	var guess []pair
	for _, v := range old.v {
		guess = append(guess, pair{slices.Concat(transfer(v[0][:n]), v[0][n:])})
	}
	right, _ := moved.metrics()
	at := problem.State{U: transfer(old.at.U[:n]), Par: old.at.Par, T: old.at.T}
	e, err := moved.seed(at, 0, duals(right, guess))
	if err != nil {
		return nil, err
	}
	if floats.Dot(old.signature, e.signature) < 0 {
		moved.b[0] = scaled(-1, moved.b[0])
		err = moved.solve(e, 0)
	}
	return moved, err
}

// signature returns numbers that do not depend on the mesh, change sign with w,
// and do not all vanish together: wᵀ·∂G/∂p for the plane, and wᵀMv.
func (c *Curve) signature(e *evaluation) []float64 {
	v, w := e.v[0][0], e.w[0][0]
	signature := []float64{weigh(w, c.centre.Mass(), v) * e.rate / c.size(e.at, v)}
	for k := range plane {
		signature = append(signature, floats.Dot(w, c.centre.Column(k)[:len(w)])*c.scale(e.at, k))
	}
	return signature
}
