package extended

import (
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// jacobian is the base's Jacobian with a longer border.
type jacobian struct {
	problem.Jacobian
	curve   *Curve
	of      *evaluation
	columns [][]float64
}

// NewJacobian implements [problem.Problem].
func (c *Curve) NewJacobian() problem.Jacobian {
	return &jacobian{Jacobian: c.base.NewJacobian(), curve: c}
}

func (j *jacobian) Update(at problem.State, free []int) (err error) {
	c := j.curve
	c.mu.Lock()
	defer c.mu.Unlock()
	if j.of, err = c.differentiate(at); err != nil {
		return err
	}
	all, columns := c.Free(), c.columns(j.of)
	j.columns = j.columns[:0]
	for _, p := range free {
		k := slices.Index(all, p)
		if k < 0 {
			return fmt.Errorf("parameter %d is not free on the curve", p+1)
		}
		j.columns = append(j.columns, columns[k])
	}
	return j.Jacobian.Update(c.strip(at), nil)
}

func (j *jacobian) Column(i int) []float64 { return j.columns[i] }

func (j *jacobian) Row(i int) []float64 {
	shape := j.curve.shape
	if i < shape.Conditions {
		return j.Jacobian.Row(i)
	}
	return j.of.gradients[i-shape.Conditions][:shape.Unknowns]
}

// Factor trades reuse for the factors that gave the conditions, if it can.
func (j *jacobian) Factor(shift complex128, reuse problem.Factors) (problem.Factors, error) {
	c := j.curve
	c.mu.Lock()
	defer c.mu.Unlock()
	if !j.of.factored || j.of.shift != shift {
		return j.Jacobian.Factor(shift, reuse)
	}
	factors := c.factors
	c.factors, j.of.factored = reuse, false
	return factors, nil
}

// columns returns the derivatives of the whole system with respect to each of
// [Curve.Free], at the current evaluation.
func (c *Curve) columns(e *evaluation) [][]float64 {
	n := c.shape.Unknowns
	columns := make([][]float64, len(c.free)+c.internal())
	for k := range columns {
		columns[k] = c.centre.left()
		if k < len(c.free) {
			copy(columns[k], c.centre.Column(k))
		} else if c.options.Kind == Branch {
			copy(columns[k], c.b[k-len(c.free)])
		}
		for _, gradient := range e.gradients {
			columns[k] = append(columns[k], gradient[n+k])
		}
	}
	return columns
}

// newton solves the linearized system at the current evaluation, completed by a
// row. It returns the tangent with row·tangent = 1 and, if there is a residual,
// the correction with row·correction = 0, to be subtracted.
func (c *Curve) newton(e *evaluation, row, residual []float64) (tangent, correction []float64, err error) {
	n := c.shape.Unknowns
	border := problem.Border{Columns: c.columns(e)}
	for i := range c.shape.Conditions {
		border.Rows = append(border.Rows, c.centre.Row(i))
	}
	border.Rows = append(append(border.Rows, e.gradients...), row)
	for i := range len(border.Rows) - 1 {
		for _, column := range border.Columns {
			border.Corner = append(border.Corner, column[n+i])
		}
	}
	border.Corner = append(border.Corner, row[n:]...)

	if err := c.factor(e, 0, border); err != nil {
		return nil, nil, err
	}
	tangent, correction = make([]float64, len(row)), make([]float64, len(row))
	tangent[len(row)-1] = 1
	copy(correction, residual)
	c.solver.Solve(tangent, correction)
	return tangent, correction, nil
}
