package orbit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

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
	columns [][]*response // by column and segment
	rows    [][]float64
	corner  *mat.Dense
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
	s := &solver{f: f, visible: m, products: make([][][]float64, len(f.segments)), tolerance: f.s.sweepTolerance(), pivot: 1}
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
	for k, responses := range s.columns {
		for i, product := range s.wholeProducts(responses) {
			if i < m && k < m {
				product -= b.Corner[i*m+k]
			}
			s.corner.Set(i, k, -product)
		}
	}
	return s
}

// sweepColumns returns the sweeps of some columns, and keeps them for other borders.
func (f *factors) sweepColumns(columns [][]float64) [][]*response {
	find := func(column []float64) int {
		return slices.IndexFunc(f.columns, func(c sweptColumn) bool { return slices.Equal(c.column, column) })
	}
	swept, places := make([][]*response, len(columns)), []int(nil)
	var missing [][]float64
	for k, column := range columns {
		if known := find(column); known >= 0 {
			swept[k] = f.columns[known].responses
		} else {
			missing, places = append(missing, column), append(places, k)
		}
	}
	for i, responses := range f.sweepSources(missing, 0) {
		swept[places[i]], f.columns = responses, append(f.columns, sweptColumn{slices.Clone(missing[i]), responses})
	}
	return swept
}

// sweepSources returns the sweeps of each source over each segment, from zero.
func (f *factors) sweepSources(sources [][]float64, tolerance float64) [][]*response {
	var active [][]float64
	isActive := make([]bool, len(sources))
	for q, source := range sources {
		if isActive[q] = slices.ContainsFunc(source[:f.s.shape.Unknowns], func(x float64) bool { return x != 0 }); isActive[q] {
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

// SetTolerance implements [problem.Inexact]. No solve is better than a sweep.
func (s *solver) SetTolerance(relative float64) { s.tolerance = max(relative, s.f.s.sweepTolerance()) }

// Solve implements [problem.Solver].
func (s *solver) Solve(x ...[]float64) {
	f, n := s.f, s.f.s.shape.Unknowns
	for q, responses := range f.sweepSources(x, s.tolerance) {
		side := s.wholeProducts(responses)
		floats.Scale(-1, side)
		floats.Add(side[:s.visible], x[q][n:][:s.visible])
		coordinates, y, ok := s.converge(responses, side)
		if !ok {
			fillNaN(x[q])
			continue
		}
		s.combine(x[q][:n], responses, coordinates, y)
		s.clean(x[q][:n])
		copy(x[q][n:][:s.visible], y)
		f.recycle(responses[0].path)
	}
}

func fillNaN(x []float64) {
	for i := range x {
		x[i] = math.NaN()
	}
}

// converge returns the coordinates of the solution at the start of each segment,
// and the unknowns of the border.
func (s *solver) converge(source []*response, side []float64) (coordinates [][]float64, y []float64, ok bool) {
	f := s.f
	for previous := math.Inf(1); ; {
		coordinates, y = s.project(source, side)
		jumps, size, largest := make([][]float64, len(f.segments)), 0.0, 0.0
		for i, g := range f.segments {
			jump := slices.Clone(source[i].rest)
			if len(g.basis) > 0 {
				floats.Add(jump, g.escape(coordinates[i]))
			}
			for k, column := range s.columns {
				floats.AddScaled(jump, -y[k], column[i].rest)
			}
			jumps[f.next(i)], largest = jump, max(largest, floats.Norm(jump, 2))
			size = max(size, floats.Norm(coordinates[i], 2), floats.Norm(source[i].coordinates, 2)/segmentGrowth)
		}
		if math.IsNaN(largest+size) || math.IsInf(largest+size, 0) {
			return nil, nil, false
		}
		if largest <= s.tolerance*size {
			return coordinates, y, true
		}
		if largest < picardGain*previous {
			previous = largest
			s.picard(source, side, jumps, s.tolerance*size/largest)
			continue
		}
		grew := false
		previous = 0
		for i, jump := range jumps {
			grew = f.extend(i, [][]float64{jump}, s.tolerance*size) || grew
		}
		if !grew {
			// A space at its limit still gives Newton's method a useful step.
			return coordinates, y, !f.exhausted || largest <= max(s.tolerance, 1e-2)*size
		}
	}
}

// picardGain is the factor by which a Picard step must shrink the jumps for
// another to follow.
const picardGain = 0.3

// picard adds to the source's sweep one from the jump at the start of each
// segment. The space holds the leading modes, so the jumps decay, and their
// sweeps need few digits, unlike one that extends the space.
func (s *solver) picard(source []*response, side []float64, jumps [][]float64, tolerance float64) {
	f := s.f
	for i, g := range f.segments {
		r, next := f.sweep(g, jumps[i:i+1], nil, tolerance)[0], f.next(i)
		floats.Sub(side, s.product(g, r.path))
		floats.Sub(r.rest, jumps[next])
		r.reduce(f.segments[next].basis)
		floats.Add(r.coordinates, source[i].coordinates)
		floats.Add(r.rest, source[i].rest)
		floats.Add(r.path[:len(source[i].path)], source[i].path)
		f.recycle(source[i].path)
		source[i] = r
	}
}

// project solves the system within the Krylov spaces as they are.
func (s *solver) project(source []*response, side []float64) (coordinates [][]float64, y []float64) {
	f, offsets := s.f, s.f.offsets(0)
	inner := offsets[len(f.segments)]
	order := inner + len(s.rows)
	if order == 0 {
		return make([][]float64, len(f.segments)), nil
	}
	a, b := mat.NewDense(order, order, nil), slices.Concat(make([]float64, inner), side)
	for i, g := range f.segments {
		basis, top := f.segments[f.next(i)].basis, offsets[f.next(i)]
		source[i].reduce(basis)
		copy(b[top:], source[i].coordinates)
		for c, image := range g.images {
			if c == len(s.products[i]) {
				s.products[i] = append(s.products[i], s.product(g, image.path))
			}
			setColumn(a, top, offsets[i]+c, -1, image.coordinates)
			setColumn(a, inner, offsets[i]+c, 1, s.products[i][c])
		}
		for k, column := range s.columns {
			column[i].reduce(basis)
			setColumn(a, top, inner+k, 1, column[i].coordinates)
		}
	}
	for i := range inner {
		a.Set(i, i, a.At(i, i)+1)
	}
	for i := range s.rows {
		copy(a.RawRowView(inner + i)[inner:], s.corner.RawRowView(i))
	}
	s.pivot = solveBordered(a, b, inner)
	for i := range f.segments {
		coordinates = append(coordinates, b[offsets[i]:offsets[i+1]])
	}
	return coordinates, b[inner:]
}

// offsets returns where each segment's coordinates begin in a list of all, and
// lastly their number, if each segment skips its first ones.
func (f *factors) offsets(skip int) []int {
	offsets := []int{0}
	for i, g := range f.segments {
		offsets = append(offsets, offsets[i]+len(g.basis)-skip)
	}
	return offsets
}

func setColumn(a *mat.Dense, top, column int, factor float64, values []float64) {
	for i, value := range values {
		a.Set(top+i, column, factor*value)
	}
}

// solveBordered replaces b by the solution of a·x = b, and returns the smallest
// pivot. It first scales the columns and rows past inner, which have any units.
func solveBordered(a *mat.Dense, b []float64, inner int) (pivot float64) {
	order := len(b)
	scales := slices.Repeat([]float64{1}, order)
	for k := inner; k < order; k++ {
		column := mat.Col(nil, k, a)
		if size := floats.Norm(column[:inner], math.Inf(1)); size > 0 {
			scales[k] = 1 / size
			setColumn(a, 0, k, scales[k], column)
		}
	}
	for i := inner; i < order; i++ {
		if size := floats.Norm(a.RawRowView(i), math.Inf(1)); size > 0 {
			floats.Scale(1/size, a.RawRowView(i))
			b[i] /= size
		}
	}
	swaps := make([]int, order)
	lapack64.Getrf(a.RawMatrix(), swaps)
	pivot = 1
	for i := range order {
		if pivot = min(pivot, math.Abs(a.At(i, i))); a.At(i, i) == 0 {
			a.Set(i, i, 0x1p-52)
		}
	}
	lapack64.Getrs(blas.NoTrans, a.RawMatrix(), mat.NewDense(order, 1, b).RawMatrix(), swaps)
	floats.Mul(b, scales)
	return pivot
}

// combine writes the solution at the collocation points.
func (s *solver) combine(x []float64, source []*response, coordinates [][]float64, y []float64) {
	clear(x)
	for i, g := range s.f.segments {
		part := x[s.f.span(g.first):s.f.span(g.end)]
		copy(part, source[i].path)
		for c, weight := range coordinates[i] {
			floats.AddScaled(part, weight, g.images[c].path)
		}
		for k, column := range s.columns {
			floats.AddScaled(part[:len(column[i].path)], -y[k], column[i].path)
		}
	}
}

// clean sets to zero each field of a solution that is within the error of the
// solve. The Krylov vectors mix all fields, and one that the orbit leaves at zero
// would otherwise never seem to converge.
func (s *solver) clean(x []float64) {
	fields := s.f.s.space.Fields
	sizes := rootMeanSquares(s.f.s.balanced, x, fields)
	for f, size := range sizes {
		if size < min(errorMargin*s.tolerance, 1e-2)*floats.Max(sizes) {
			for block := range slices.Chunk(x, s.f.s.stride) {
				for i := f; i < s.f.s.space.Unknowns; i += fields {
					block[i] = 0
				}
			}
		}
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
