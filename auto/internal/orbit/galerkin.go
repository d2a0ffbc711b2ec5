package orbit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// converge returns the coordinates of the solution at the start of each segment,
// and the unknowns of the border.
func (s *solver) converge(source []*response, side []float64, tolerance float64) (coordinates [][]float64, y []float64, ok bool) {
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
				floats.AddScaled(jump, -y[k], column.responses[i].rest)
			}
			jumps[f.next(i)], largest = jump, max(largest, floats.Norm(jump, 2))
			size = max(size, floats.Norm(coordinates[i], 2), floats.Norm(source[i].coordinates, 2)/segmentGrowth)
		}
		if math.IsNaN(largest+size) || math.IsInf(largest+size, 0) {
			return nil, nil, false
		}
		if largest <= tolerance*size {
			return coordinates, y, true
		}
		if largest < picardGain*previous {
			previous = largest
			s.picard(source, side, jumps, tolerance*size/largest)
			continue
		}
		if f.pending != nil {
			// The multipliers will need these vectors too, and a block costs little more than one.
			if previous = math.Inf(1); f.search(context.Background()) != nil {
				return nil, nil, false
			}
			continue
		}
		grew := false
		previous = 0
		for i, jump := range jumps {
			grew = f.extend(i, [][]float64{jump}, tolerance*size) || grew
		}
		if !grew {
			// A space at its limit still gives Newton's method a useful step.
			return coordinates, y, !f.exhausted || largest <= max(tolerance, roughSolve)*size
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
			column.responses[i].reduce(basis)
			setColumn(a, top, inner+k, 1, column.responses[i].coordinates)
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
			floats.AddScaled(part[:len(column.responses[i].path)], -y[k], column.responses[i].path)
		}
	}
}

// clean sets to zero each field of a solution that is within the error of the
// solve. The Krylov vectors mix all fields, and one that the orbit leaves at zero
// would otherwise never seem to converge.
func (s *solver) clean(x []float64, tolerance float64) {
	fields := s.f.s.space.Fields
	sizes := rootMeanSquares(s.f.s.balanced, x, fields)
	for f, size := range sizes {
		if size < min(errorMargin*tolerance, roughSolve)*floats.Max(sizes) {
			for block := range slices.Chunk(x, s.f.s.stride) {
				for i := f; i < s.f.s.space.Unknowns; i += fields {
					block[i] = 0
				}
			}
		}
	}
}
