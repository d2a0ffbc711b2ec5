package curve

import (
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// jacobian is the base's Jacobian with a longer border.
type jacobian struct {
	base    problem.Jacobian
	curve   *Curve
	of      *evaluation
	columns [][]float64
}

// NewJacobian implements [problem.Problem].
func (c *Curve) NewJacobian() problem.Jacobian {
	return &jacobian{base: c.base.NewJacobian(), curve: c}
}

func (j *jacobian) Update(at problem.State, free []int) (err error) {
	c := j.curve
	c.mu.Lock()
	defer c.mu.Unlock()
	if j.of, err = c.differentiate(at); err != nil {
		return err
	}
	all := c.spec.allFree()
	j.columns = j.columns[:0]
	for _, p := range free {
		k := slices.Index(all, p)
		if k < 0 {
			return fmt.Errorf("parameter %d is not free on the curve", p+1)
		}
		j.columns = append(j.columns, c.column(j.of, k))
	}
	return j.base.Update(c.spec.strip(at), nil)
}

// column returns the derivative of the whole system by free parameter k, at the
// current evaluation.
func (c *Curve) column(e *evaluation, k int) []float64 {
	column := c.linear.vector()
	if base := len(c.spec.free); k < base {
		copy(column, c.linear.column(k))
	} else if e.y != nil {
		copy(column, c.borders.columns[k-base])
	}
	for _, gradient := range e.gradients {
		column = append(column, gradient[c.shape.Unknowns+k])
	}
	return column
}

func (j *jacobian) Column(i int) []float64                  { return j.columns[i] }
func (j *jacobian) Mass() []float64                         { return j.base.Mass() }
func (j *jacobian) Apply(dst, v []float64, transposed bool) { j.base.Apply(dst, v, transposed) }
func (j *jacobian) Reach() problem.Reach                    { return j.base.Reach() }

func (j *jacobian) Row(i int) []float64 {
	shape := j.curve.shape
	if i < shape.Conditions {
		return j.base.Row(i)
	}
	return j.of.gradients[i-shape.Conditions][:shape.Unknowns]
}

// Factor trades reuse for the factors that gave the conditions, if it can.
func (j *jacobian) Factor(shift complex128, reuse problem.Factors) (problem.Factors, error) {
	c := j.curve
	c.mu.Lock()
	defer c.mu.Unlock()
	if !j.of.factored || j.of.shift != shift {
		return j.base.Factor(shift, reuse)
	}
	factors := c.factors
	c.factors, j.of.factored = reuse, false
	return factors, nil
}
