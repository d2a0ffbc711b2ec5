package arc

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A Matrix is G′ with a last row, [G′; row], and with the phase conditions of
// any neutral modes, which its solves hide. It holds one factorization.
type Matrix struct {
	system  *System
	Neutral *Neutral
	// Factorizations counts the work done.
	Factorizations int
	// Lone spares the derivative by the principal parameter, for a solution that
	// is not continued.
	Lone bool

	jacobian problem.Jacobian
	factors  problem.Factors
	solver   problem.Solver
	row      []float64
	// null spans the kernel of G′, with row·null = 1. It is nil until needed.
	null []float64
	// usable says that the solver may serve an iteration, and current that it is
	// that of the Jacobian.
	usable, current bool
}

func newMatrix(s *System) *Matrix {
	return &Matrix{system: s, jacobian: s.Problem.NewJacobian(), Neutral: &Neutral{system: s}}
}

// Jacobian returns the latest linearization, with a column for each free parameter.
func (m *Matrix) Jacobian() problem.Jacobian { return m.jacobian }

// Discard makes the next correction start with new factors.
func (m *Matrix) Discard() { m.usable, m.current = false, false }

// linearize updates the Jacobian and leaves the factors as they are.
func (m *Matrix) linearize(at problem.State) error {
	free := m.system.Free
	if m.Lone {
		free = free[1:]
	}
	m.current = false
	if err := m.jacobian.Update(at, free); err != nil {
		return err
	}
	m.Neutral.translate(at.U)
	return nil
}

func (m *Matrix) column(k int) []float64 {
	switch {
	case !m.Lone:
		return m.jacobian.Column(k)
	case k == 0:
		return m.system.Vector()
	}
	return m.jacobian.Column(k - 1)
}

// conditions returns the border of the problem's conditions, with the columns
// of the free parameters from the first on.
func (m *Matrix) conditions(first int) problem.Border {
	var b problem.Border
	for k := first; k < len(m.system.Free); k++ {
		b.Columns = append(b.Columns, m.column(k))
	}
	for i := range m.system.Shape.Conditions {
		b.Rows = append(b.Rows, m.jacobian.Row(i))
		for _, column := range b.Columns {
			b.Corner = append(b.Corner, column[m.system.N+i])
		}
	}
	return b
}

// border returns that of [G′; row], without phase conditions.
func (m *Matrix) border() problem.Border {
	b := m.conditions(0)
	b.Rows, b.Corner = append(b.Rows, m.row), append(b.Corner, m.row[m.system.N:]...)
	return b
}

// Constraints returns the border that perturbations obey at a fixed principal
// parameter: the problem's conditions, and the phase conditions.
func (m *Matrix) Constraints() problem.Border {
	columns, rows := m.Neutral.border(m.jacobian)
	return widen(m.conditions(1), m.system.N, columns, rows)
}

// factor factors the latest Jacobian, less shift·M, with a last row.
func (m *Matrix) factor(at problem.State, row []float64, shift float64) (err error) {
	m.Discard()
	m.Factorizations++
	if m.factors, err = m.jacobian.Factor(complex(shift, 0), m.factors); err != nil {
		return err
	}
	m.row = row
	m.Neutral.follow(m, at.U)
	m.complete()
	m.usable, m.current = true, shift == 0
	return nil
}

// complete borders the factors anew.
func (m *Matrix) complete() {
	columns, rows := m.Neutral.border(m.jacobian)
	m.solver, m.null = m.factors.Border(widen(m.border(), m.system.N, columns, rows), m.solver), nil
}

// Widened returns a solver for the matrix with further columns and rows. Its
// vectors have an entry for each of them after those of x.
func (m *Matrix) Widened(columns, rows [][]float64) func(x ...[]float64) {
	phaseColumns, phaseRows := m.Neutral.border(m.jacobian)
	solver := m.factors.Border(widen(m.border(), m.system.N, slices.Concat(columns, phaseColumns), slices.Concat(rows, phaseRows)), nil)
	return func(x ...[]float64) { solvePadded(solver, len(phaseRows), tightSolve, x) }
}

// The relative errors that are asked of a solver that iterates: Newton's method
// corrects those of its updates, and nothing corrects those of a tangent.
const (
	looseSolve = 1e-3
	tightSolve = 1e-9
)

// Solve replaces each right-hand side by its solution.
func (m *Matrix) Solve(x ...[]float64) { m.solve(tightSolve, x...) }

// solve returns the forces of the phase conditions in the first solution.
func (m *Matrix) solve(tolerance float64, x ...[]float64) (forces []float64) {
	return solvePadded(m.solver, len(m.Neutral.vectors), tolerance, x)
}

// solvePadded solves with zeros appended to each right-hand side, and returns
// what the first solution has in their place.
func solvePadded(solver problem.Solver, zeros int, tolerance float64, x [][]float64) []float64 {
	if inexact, ok := solver.(problem.Inexact); ok {
		inexact.SetTolerance(tolerance)
	}
	if zeros == 0 {
		solver.Solve(x...)
		return nil
	}
	long := make([][]float64, len(x))
	for i, b := range x {
		long[i] = slices.Concat(b, make([]float64, zeros))
	}
	solver.Solve(long...)
	for i, b := range x {
		copy(b, long[i])
	}
	return long[0][len(x[0]):]
}

// project adds to d the multiple of the kernel of G′ that makes row·d = 0. That
// turns an update for the factors' own row into the update for another.
func (m *Matrix) project(d, row []float64) {
	if slices.Equal(row, m.row) {
		return
	}
	if m.null == nil {
		m.null = m.system.Unit(len(d) - 1)
		m.Solve(m.null)
	}
	floats.AddScaled(d, -floats.Dot(row, d)/floats.Dot(row, m.null), m.null)
}

// Apply returns G′·v at the latest linearization, with a last entry of zero.
func (m *Matrix) Apply(v []float64) []float64 {
	n, product := m.system.N, m.system.Vector()
	m.jacobian.Apply(product[:n], v[:n], false)
	for i := range m.system.Shape.Conditions {
		product[n+i] = floats.Dot(m.jacobian.Row(i)[:n], v[:n])
	}
	last := len(product) - 1
	for k, x := range v[n:] {
		floats.AddScaled(product[:last], x, m.column(k)[:last])
	}
	return product
}

// widen returns a border of a matrix of order n with further columns and rows,
// whose entries past their ends are zero.
func widen(b problem.Border, n int, columns, rows [][]float64) problem.Border {
	if len(columns) == 0 {
		return b
	}
	m := len(b.Columns)
	wide := problem.Border{Columns: slices.Concat(b.Columns, columns), Rows: slices.Concat(b.Rows, rows)}
	for i, row := range wide.Rows {
		for k, column := range wide.Columns {
			value := 0.0
			switch {
			case i < m && k < m:
				value = b.Corner[i*m+k]
			case i < m && n+i < len(column):
				value = column[n+i]
			case k < m && n+k < len(row):
				value = row[n+k]
			}
			wide.Corner = append(wide.Corner, value)
		}
	}
	return wide
}

// Factored reports whether there are factors, of whatever point.
func (m *Matrix) Factored() bool { return m.usable }
