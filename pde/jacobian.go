package pde

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/assembly"
	"github.com/pdeauto/pdeauto/pde/internal/capacity"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
	"github.com/pdeauto/pdeauto/pde/internal/reach"
	"github.com/pdeauto/pdeauto/pde/internal/scaling"
)

// A jacobian is a [problem.Jacobian]: the assembled operator, with its scales and
// its factors.
type jacobian struct {
	s        *system
	operator *assembly.Jacobian
	// These are found when first asked for.
	columns, rows []float64
	reach         problem.Reach
}

// NewJacobian implements [problem.Problem].
func (s *system) NewJacobian() problem.Jacobian { return s.newJacobian() }

func (s *system) newJacobian() *jacobian { return &jacobian{s: s, operator: s.discrete.NewJacobian()} }

func (j *jacobian) Update(at problem.State, free []int) error {
	j.rows, j.reach = j.rows[:0], problem.Reach{}
	return j.operator.Update(at, free)
}

func (j *jacobian) Column(i int) []float64                  { return j.operator.Column(i) }
func (j *jacobian) Row(i int) []float64                     { return j.operator.Row(i) }
func (j *jacobian) Mass() []float64                         { return j.operator.Mass() }
func (j *jacobian) Apply(dst, v []float64, transposed bool) { j.operator.Apply(dst, v, transposed) }

func (j *jacobian) Reach() problem.Reach {
	if j.reach == (problem.Reach{}) {
		j.reach = reach.Find(j.operator.Table)
	}
	return j.reach
}

func (j *jacobian) Factor(shift complex128, reuse problem.Factors) (problem.Factors, error) {
	s := j.s
	if !s.pattern.Reuses(shift, reuse) {
		if _, err := capacity.Room(s.space, s.shape.Fields, float64(s.pattern.Bytes(shift))); err != nil {
			return nil, err
		}
	}
	if len(j.rows) == 0 {
		j.columns = scaling.Columns(j.columns[:0], j.operator.Table, s.walls())
		for u := range s.shape.Unknowns {
			j.rows = append(j.rows, s.matchingRows()[u/s.shape.Fields])
		}
		floats.Div(j.rows[:len(j.columns)], j.columns)
	}
	return s.pattern.Factor(linear.Matrix{Fill: j.operator.Fill, Mass: j.Mass(), Columns: j.columns, Rows: j.rows}, shift, reuse), nil
}
