package pde

import (
	"math/cmplx"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/assembly"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
	"github.com/pdeauto/pdeauto/pde/internal/reach"
	"github.com/pdeauto/pdeauto/pde/internal/scaling"
)

// A jacobian is a [problem.Jacobian]: the assembled operator, with its scales and
// its factors.
type jacobian struct {
	s        *system
	operator *assembly.Jacobian
	scales   []float64 // those of the state
	// These are found when first asked for.
	balance       *scaling.Balance
	columns, rows []float64
	reach         problem.Reach
}

// NewJacobian implements [problem.Problem].
func (s *system) NewJacobian() problem.Jacobian { return s.newJacobian() }

func (s *system) newJacobian() *jacobian { return &jacobian{s: s, operator: s.discrete.NewJacobian()} }

func (j *jacobian) Update(at problem.State, free []int) error {
	at.Rate = nil
	return j.UpdateAtRate(at, free)
}

// UpdateAtRate implements [problem.RateJacobian].
func (j *jacobian) UpdateAtRate(at problem.State, free []int) error {
	j.scales, j.balance, j.reach = append(j.scales[:0], at.Scales...), nil, problem.Reach{}
	return j.operator.Update(at, at.Rate, free)
}

func (j *jacobian) Column(i int) []float64                  { return j.operator.Column(i) }
func (j *jacobian) Row(i int) []float64                     { return j.operator.Row(i) }
func (j *jacobian) Mass() []float64                         { return j.operator.Mass() }
func (j *jacobian) Apply(dst, v []float64, transposed bool) { j.operator.Apply(dst, v, transposed) }

func (j *jacobian) Reach() problem.Reach {
	if j.reach == (problem.Reach{}) {
		j.reach = reach.Find(j.operator.Table())
	}
	return j.reach
}

func (j *jacobian) Factor(shift complex128, reuse problem.Factors) (problem.Factors, error) {
	s := j.s
	if gauged, ok := reuse.(*assembly.GaugedFactors); ok {
		reuse = gauged.Ungauged
	}
	if !s.pattern.Reuses(shift, reuse) {
		release, err := s.size.Reserve(float64(s.pattern.Bytes(shift)))
		if err != nil {
			return nil, err
		}
		defer release()
	}
	j.scale(cmplx.Abs(shift))
	matrix := linear.Matrix{Fill: j.operator.Fill, Mass: j.Mass(), Columns: j.columns, Rows: j.rows}
	return s.discrete.Gauged(s.pattern.Factor(matrix, shift, reuse), shift), nil
}

// scale finds the units of the columns and of the shared rows, for a shift of some size.
func (j *jacobian) scale(shift float64) {
	switch {
	case j.s.shape.Fields == 1:
	case j.balance == nil:
		j.balance = scaling.New(j.operator.Table(), j.s.walls(), j.scales)
		fallthrough
	case j.balance.Shifts():
		j.columns = j.balance.Units(j.columns[:0], shift)
	}
	if j.rows == nil {
		j.rows = make([]float64, j.s.shape.Unknowns)
	}
	j.operator.SharedRows(j.rows, j.columns)
}
