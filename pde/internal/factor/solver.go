package factor

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/dissect"
)

// A solver hides the scales of [Factors] from its callers.
type solver struct {
	f             *Factors
	bordered      *dissect.Solver
	columns, rows [][]float64 // the scaled border
}

// Border implements [problem.Factors].
func (f *Factors) Border(b problem.Border, reuse problem.Solver) problem.Solver {
	s, ok := reuse.(*solver)
	if !ok || s.f.pattern != f.pattern || s.f.parts != f.parts {
		s = &solver{}
	}
	s.f = f
	order, m := f.parts*len(f.rows), len(b.Columns)
	for len(s.columns) < m {
		s.columns, s.rows = append(s.columns, make([]float64, order)), append(s.rows, make([]float64, order))
	}
	for i := range m {
		copy(s.columns[i], b.Columns[i])
		copy(s.rows[i], b.Rows[i])
	}
	f.scale(s.columns[:m], f.rows)
	f.scale(s.rows[:m], f.columns)
	s.bordered = f.factored.Border(s.columns[:m], s.rows[:m], b.Corner, s.bordered)
	return s
}

// scale multiplies vectors by R or by C.
func (f *Factors) scale(vectors [][]float64, by []float64) {
	for _, v := range vectors {
		for part := range f.parts {
			floats.Mul(v[part*len(by):][:len(by)], by)
		}
	}
}

func (s *solver) Solve(x ...[]float64) {
	s.f.scale(x, s.f.rows)
	s.bordered.Solve(x...)
	s.f.scale(x, s.f.columns)
}

func (s *solver) SolveTransposed(x ...[]float64) {
	s.f.scale(x, s.f.columns)
	s.bordered.SolveTransposed(x...)
	s.f.scale(x, s.f.rows)
}

func (s *solver) LogDet() (log float64, sign int) {
	exponents := func(scales []float64) (sum int) {
		for _, scale := range scales {
			sum += int(math.Float64bits(scale)>>52) - 1023
		}
		return sum
	}
	f := s.f
	log, sign = s.bordered.LogDet()
	return log - math.Ln2*float64(f.parts*(exponents(f.rows)+exponents(f.columns))), sign
}

func (s *solver) Pivot() float64 { return s.bordered.Pivot() }
