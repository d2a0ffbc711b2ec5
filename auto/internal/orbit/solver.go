package orbit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A solver solves the bordered system of a linearized orbit. The solution is the
// sweep of the right-hand side, less those of the border's columns, plus a
// combination of the sweeps of the Krylov vectors. Galerkin's method gives the
// coefficients. The jumps that are left between the segments are swept in turn,
// as in the Newton-Picard method of Lust and Roose. If that converges slowly
// they extend the space, as in the full orthogonalization method.
//
// It implements [problem.Solver] and [problem.Inexact].
type solver struct {
	f *factors
	// visible is the size of the caller's border. Further columns and rows hold
	// the neutral modes: G + βMz = 0 and ⟨z, x⟩ = 0.
	visible int
	columns []sweptColumn
	rows    [][]float64
	// given is the caller's corner, and corner the whole one less the rows times
	// the sweeps of the columns.
	given  []float64
	corner *mat.Dense
	// products holds the rows times the path of each Krylov vector, by segment.
	products  [][][]float64
	tolerance float64
	pivot     float64
}

// A sweptColumn is a column of a border with its sweep over each segment.
type sweptColumn struct {
	column    []float64
	responses []*response
}

// Border implements [problem.Factors].
func (f *factors) Border(b problem.Border, _ problem.Solver) problem.Solver { return f.border(b) }

func (f *factors) border(b problem.Border) *solver {
	n, m := f.s.shape.Unknowns, len(b.Columns)
	s := &solver{f: f, visible: m, given: slices.Clone(b.Corner), products: make([][][]float64, len(f.segments)), pivot: 1}
	var columns [][]float64
	for i := range m {
		columns, s.rows = append(columns, b.Columns[i][:n]), append(s.rows, slices.Clone(b.Rows[i][:n]))
	}
	for _, z := range f.held {
		row := floats.MulTo(make([]float64, n), f.s.balanced, z)
		columns, s.rows = append(columns, floats.MulTo(make([]float64, n), f.masses, z)), append(s.rows, row)
	}
	if len(columns) == 0 {
		return s
	}
	s.columns, s.corner = f.sweepColumns(columns), mat.NewDense(len(columns), len(columns), nil)
	for k, column := range s.columns {
		for i, product := range s.wholeProducts(column.responses) {
			if i < m && k < m {
				product -= b.Corner[i*m+k]
			}
			s.corner.Set(i, k, -product)
		}
	}
	return s
}

// sweepColumns returns the sweeps of some columns, and keeps them for other borders.
func (f *factors) sweepColumns(columns [][]float64) []sweptColumn {
	find := func(column []float64) int {
		return slices.IndexFunc(f.columns, func(c sweptColumn) bool { return slices.Equal(c.column, column) })
	}
	swept, places := make([]sweptColumn, len(columns)), []int(nil)
	var missing [][]float64
	for k, column := range columns {
		if known := find(column); known >= 0 {
			swept[k] = f.columns[known]
		} else {
			missing, places = append(missing, column), append(places, k)
		}
	}
	for i, responses := range f.sweepSources(missing, 0) {
		swept[places[i]] = sweptColumn{slices.Clone(missing[i]), responses}
		f.columns = append(f.columns, swept[places[i]])
	}
	return swept
}

// sweepSources returns the sweeps of each source over each segment, from zero.
func (f *factors) sweepSources(sources [][]float64, tolerance float64) [][]*response {
	var active [][]float64
	isActive := make([]bool, len(sources))
	for q, source := range sources {
		if isActive[q] = !vec.IsZero(source[:f.s.shape.Unknowns]); isActive[q] {
			active = append(active, source)
		}
	}
	all := make([][]*response, len(sources))
	for _, g := range f.segments {
		swept := f.sweep(g, nil, active, tolerance)
		for q := range sources {
			if isActive[q] {
				all[q], swept = append(all[q], swept[0]), swept[1:]
			} else {
				all[q] = append(all[q], &response{rest: make([]float64, len(f.metric))})
			}
		}
	}
	return all
}

// product returns the rows times a path over a segment. A nil path is zero.
func (s *solver) product(g *segment, path []float64) []float64 {
	products := make([]float64, len(s.rows))
	for i, row := range s.rows {
		products[i] = floats.Dot(row[s.f.span(g.first):][:len(path)], path)
	}
	return products
}

// wholeProducts returns the rows times the paths over all segments.
func (s *solver) wholeProducts(responses []*response) []float64 {
	products := make([]float64, len(s.rows))
	for i, g := range s.f.segments {
		floats.Add(products, s.product(g, responses[i].path))
	}
	return products
}

// SetTolerance implements [problem.Inexact].
func (s *solver) SetTolerance(relative float64) { s.tolerance = relative }

// roughSolve is the tolerance of a solve for a correction.
const roughSolve = 1e-2

// Solve implements [problem.Solver]. For more digits than a sweep has, it adds
// iterative refinement. Next to a Hopf point or a doubling, the error of the sweeps
// would otherwise decide which way the tangent leans.
func (s *solver) Solve(x ...[]float64) {
	f, visible := s.f, s.f.s.shape.Unknowns+s.visible
	refine := s.tolerance < f.s.sweepTolerance() && f.jacobian.updates == f.updates
	for _, v := range x {
		b := append(slices.Clone(v[:visible]), make([]float64, len(s.rows)-s.visible)...)
		solution := slices.Clone(b)
		s.solve(solution, max(s.tolerance, f.s.sweepTolerance()))
		for k, again := 0, refine; again && k < mostRefinements && !floats.HasNaN(solution); k++ {
			again = s.refine(solution, b)
		}
		copy(v, solution[:visible])
	}
}

// mostRefinements ends the refinement of an unknown that is zero, as at a fold.
const mostRefinements = 3

// refine corrects a solution by its residual, and reports whether that changed
// an unknown of the border so much that its sign is still in doubt.
func (s *solver) refine(x, b []float64) (again bool) {
	correction := slices.Clone(b)
	s.subtractProduct(correction, x)
	s.solve(correction, roughSolve)
	floats.Add(x, correction)
	for i := s.f.s.shape.Unknowns; i < s.f.s.shape.Unknowns+s.visible; i++ {
		again = again || errorMargin*math.Abs(correction[i]) > math.Abs(x[i])
	}
	return again
}

// subtractProduct takes the bordered matrix times x from b.
func (s *solver) subtractProduct(b, x []float64) {
	n := s.f.s.shape.Unknowns
	product := make([]float64, n)
	s.f.jacobian.Apply(product, x[:n], false)
	floats.Sub(b[:n], product)
	for k, column := range s.columns {
		floats.AddScaled(b[:n], -x[n+k], column.column)
		if b[n+k] -= floats.Dot(s.rows[k], x[:n]); k < s.visible {
			b[n+k] -= floats.Dot(s.given[k*s.visible:][:s.visible], x[n:][:s.visible])
		}
	}
}

// solve replaces a right-hand side, with entries for the neutral modes, by its solution.
func (s *solver) solve(x []float64, tolerance float64) {
	f, n := s.f, s.f.s.shape.Unknowns
	responses := f.sweepSources([][]float64{x}, tolerance)[0]
	side := s.wholeProducts(responses)
	floats.SubTo(side, x[n:], side)
	coordinates, y, ok := s.converge(responses, side, tolerance)
	if !ok {
		fillNaN(x)
		return
	}
	s.combine(x[:n], responses, coordinates, y)
	s.clean(x[:n], tolerance)
	copy(x[n:], y)
	f.recycle(responses[0].path)
}

func fillNaN(x []float64) {
	for i := range x {
		x[i] = math.NaN()
	}
}

// SolveTransposed fails, as [problem.Inexact] allows: there are no sweeps backward in time.
func (s *solver) SolveTransposed(x ...[]float64) {
	for _, v := range x {
		fillNaN(v)
	}
}

// LogDet returns the sign 0, since the determinant is unknown.
func (s *solver) LogDet() (log float64, sign int) { return 0, 0 }

// Pivot returns that of the last projected system.
func (s *solver) Pivot() float64 { return s.pivot }
