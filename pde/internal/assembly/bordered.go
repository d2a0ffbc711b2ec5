package assembly

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// GaugedFactors are the factors of a Jacobian with gauges, made from those of the
// matrix A without them. With d the constant 1 in a gauged equation, w its weights
// and κ the gauge's slope, the gauged matrix is A + d·(κ·wᵀ − wᵀA). A system with
// it and a border B, C, D is solved as
//
//	[ A     B    d ] [x]   [  b  ]
//	[ C     D    0 ] [y] = [  c  ]
//	[ κ·wᵀ  wᵀB  0 ] [λ]   [ wᵀb ]
//
// whose determinant differs by a sign. A complex matrix has d and w for each part.
type GaugedFactors struct {
	// Ungauged are the factors of A.
	Ungauged problem.Factors
	s        *System
	parts    int
}

// Gauged returns the factors of J − shift·M, given those of the matrix that
// [Jacobian.Fill] writes.
func (s *System) Gauged(ungauged problem.Factors, shift complex128) problem.Factors {
	if s.Form.Gauges == nil {
		return ungauged
	}
	f := &GaugedFactors{Ungauged: ungauged, s: s, parts: 1}
	if imag(shift) != 0 {
		f.parts = 2
	}
	return f
}

type gaugedSolver struct {
	s             *System
	inner         problem.Solver
	size          int         // of the caller's vectors
	columns, rows [][]float64 // d and κ·w, for each part and gauge
	longer        [][]float64
}

// extra returns the i-th further unknown's gauge, and the start of its part in a vector.
func (g *gaugedSolver) extra(i int) (gauge Gauge, start int) {
	gauges := g.s.Form.Gauges
	return gauges[i%len(gauges)], i / len(gauges) * g.s.Unknowns
}

// Border implements [problem.Factors].
func (f *GaugedFactors) Border(b problem.Border, reuse problem.Solver) problem.Solver {
	s, extras := f.s, f.parts*len(f.s.Form.Gauges)
	g, ok := reuse.(*gaugedSolver)
	if !ok || g.s != s || len(g.columns) != extras {
		g = &gaugedSolver{s: s}
		for i := range extras {
			gauge, start := g.extra(i)
			g.columns, g.rows = append(g.columns, make([]float64, f.parts*s.Unknowns)), append(g.rows, make([]float64, f.parts*s.Unknowns))
			s.addConstant(g.columns[i][start:], gauge.Field, 1)
			s.addWeights(g.rows[i][start:], gauge.Field, gauge.Slope)
		}
	}
	m := len(b.Columns)
	g.size = f.parts*s.Unknowns + m
	corner := make([]float64, (m+extras)*(m+extras))
	for k, column := range b.Columns {
		copy(corner[k*(m+extras):], b.Corner[k*m:][:m])
		for i := range extras {
			gauge, start := g.extra(i)
			corner[(m+i)*(m+extras)+k] = s.mean(column[start:], gauge.Field)
		}
	}
	g.inner = f.Ungauged.Border(problem.Border{Columns: slices.Concat(b.Columns, g.columns), Rows: slices.Concat(b.Rows[:m], g.rows), Corner: corner}, g.inner)
	return g
}

// lengthen returns copies of the vectors with zeros for the further unknowns.
func (g *gaugedSolver) lengthen(x [][]float64) [][]float64 {
	for k, v := range x {
		if k == len(g.longer) {
			g.longer = append(g.longer, nil)
		}
		copy(zeros(&g.longer[k], g.size+len(g.columns)), v[:g.size])
	}
	return g.longer[:len(x)]
}

func (g *gaugedSolver) Solve(x ...[]float64) {
	longer := g.lengthen(x)
	for _, v := range longer {
		for i := range g.columns {
			gauge, start := g.extra(i)
			v[g.size+i] = g.s.mean(v[start:], gauge.Field)
		}
	}
	g.inner.Solve(longer...)
	for k, v := range longer {
		copy(x[k], v[:g.size])
	}
}

func (g *gaugedSolver) SolveTransposed(x ...[]float64) {
	longer := g.lengthen(x)
	g.inner.SolveTransposed(longer...)
	for k, v := range longer {
		for i := range g.columns {
			gauge, start := g.extra(i)
			g.s.addWeights(v[start:], gauge.Field, v[g.size+i])
		}
		copy(x[k], v[:g.size])
	}
}

func (g *gaugedSolver) LogDet() (log float64, sign int) {
	log, sign = g.inner.LogDet()
	return log, sign * (1 - 2*(len(g.columns)%2))
}

func (g *gaugedSolver) Pivot() float64 { return g.inner.Pivot() }
