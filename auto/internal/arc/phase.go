package arc

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// Under a continuous symmetry each solution lies on an orbit of solutions, and
// G′ has null vectors z along it. A mesh breaks the symmetry slightly, and would
// pull Newton's method round the orbit to wherever it prefers. So the system
// gets the phase conditions ⟨z, dx⟩ = 0, and as many unknowns β in G + βMz = 0.
// The β are of the size of the error of the mesh, and are not part of x. The same
// holds a mode that is all but neutral, such as the place of a thin interface.

// A phased solver hides the last rows and columns of another.
type phased struct {
	problem.Solver
	// hidden holds the last entries of the latest solution.
	hidden []float64
}

func (p phased) Solve(x ...[]float64)           { p.padded(p.Solver.Solve, x) }
func (p phased) SolveTransposed(x ...[]float64) { p.padded(p.Solver.SolveTransposed, x) }

func (p phased) padded(solve func(...[]float64), x [][]float64) {
	long := make([][]float64, len(x))
	for i, b := range x {
		long[i] = slices.Concat(b, make([]float64, len(p.hidden)))
	}
	solve(long...)
	for i, b := range x {
		copy(p.hidden, long[i][copy(b, long[i]):])
	}
}

// complete borders the factors, and adds the phase conditions if there are any.
func (s *System) complete(b problem.Border, reuse problem.Solver) problem.Solver {
	if s.Symmetries == 0 {
		return s.factors.Border(b, reuse)
	}
	var columns, rows [][]float64
	for _, z := range s.orbit {
		row := slices.Clone(z)
		floats.Mul(row[:len(s.Shape.Weights)], s.Shape.Weights)
		columns, rows = append(columns, floats.MulTo(make([]float64, len(z)), z, s.jacobian.Mass()[:len(z)])), append(rows, row)
	}
	return phased{s.factors.Border(s.widen(b, columns, rows), nil), make([]float64, len(s.orbit))}
}

// imbalance returns the size of the β after an update at x, relative to the
// terms of the equations.
func (s *System) imbalance(x []float64) float64 {
	if p, ok := s.solver.(phased); ok {
		return floats.Norm(p.hidden, 2) / (s.Unit() * vec.Norm(s.Shape.Weights, x))
	}
	return 0
}

// Drift returns the largest eigenvalue of the modes whose phase is held, in
// [System.Unit].
func (s *System) Drift() float64 { return s.drift / s.Unit() }

// followOrbit brings the vectors z up to date with the factors, by inverse
// iteration from the last ones.
func (s *System) followOrbit() {
	n, passes := s.Shape.Unknowns, 1
	s.orbit = s.orbit[:min(len(s.orbit), s.Symmetries)]
	for k := len(s.orbit); k < s.Symmetries; k++ {
		s.orbit, passes = append(s.orbit, vec.Random(make([]float64, n), uint64(k))), 4
	}
	for range passes {
		solver, order := s.complete(s.border, nil).(phased).Solver, n+len(s.border.Rows)
		next := make([][]float64, len(s.orbit))
		s.drift = 0
		for k := range next {
			z := make([]float64, order+len(next))
			z[order+k] = 1
			solver.Solve(z)
			next[k], s.drift = z[:n], max(s.drift, floats.Norm(z[order:], 2))
		}
		s.orbit = vec.Orthonormalize(s.Shape.Weights, next, 0)
	}
}

// widen returns a border with further columns and rows, whose entries past
// their ends are zero.
func (s *System) widen(b problem.Border, columns, rows [][]float64) problem.Border {
	n, m := s.Shape.Unknowns, len(b.Columns)
	entry := func(v []float64, i int) float64 {
		if n+i < len(v) {
			return v[n+i]
		}
		return 0
	}
	wide := problem.Border{Columns: slices.Concat(b.Columns, columns), Rows: slices.Concat(b.Rows, rows)}
	for i, row := range wide.Rows {
		for k, column := range wide.Columns {
			value := 0.0
			switch {
			case i < m && k < m:
				value = b.Corner[i*m+k]
			case i < m:
				value = entry(column, i)
			case k < m:
				value = entry(row, k)
			}
			wide.Corner = append(wide.Corner, value)
		}
	}
	return wide
}
