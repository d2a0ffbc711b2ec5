package dissect

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
)

// A Solver is the factored matrix [A B; C D]. It is not safe for concurrent
// use, but different solvers are, even on the same [Factors].
//
// With A = L·diag(I, S)·U, where S is what the root leaves, let L⁻¹B have the parts
// B₁ at the pivots and B₂ in S, and C·U⁻¹ the parts C₁ and C₂. What remains is
// the last block
//
//	[ D − C₁B₁  C₂ ]
//	[    B₂     S  ]
//
// The border comes first, so that a border row is never mixed into the rows of
// A on account of a column that has nothing in them.
//
// A complex A stands for its real form, of twice the order, and the border is real
// too: its unknowns are real, and its equations are real parts. So the last block
// alone is factored in real form.
type Solver[T dense.Scalar] struct {
	sweep         sweep[T]
	team          dense.Team
	columns, rows side[T]
	last          dense.Front[float64]
	lastRows      []int32 // 0, 1, 2, ...
	result        dense.Result
	storage       []float64 // of last
	scratch       []float64
	border        []T // a row for each row of the border, as wide as the sweep
}

// A side is the border's columns or its rows.
type side[T dense.Scalar] struct {
	inner  []T       // the columns of B₁ or rows of C₁, with zeros in S
	outer  []T       // the columns of B₂ or rows of C₂
	scales []float64 // the powers of two that divide them in the last block
}

// Border completes the factorization of [A B; C D], in the storage of reuse if
// that is not nil. It copies the m columns of B, the m rows of C and the m × m
// corner D, given by rows; entries past the order of A are ignored. The solver
// is valid until f is factored again.
func (f *Factors[T]) Border(columns, rows [][]float64, corner []float64, reuse *Solver[T]) *Solver[T] {
	s := reuse
	if s == nil {
		s = new(Solver[T])
	}
	s.sweep.factors = f
	s.reduce(&s.columns, columns, false)
	s.reduce(&s.rows, rows, true)

	w := s.team.Lead(f.plan.threads(parallelSolve))
	m, z := len(columns), dense.Parts[T]()
	order := m + z*f.rest.order
	packed := dense.PackedSize(order, order)
	s.storage, s.scratch = resized(s.storage, order*order+2*packed), resized(s.scratch, order+m*m)
	s.last.Reset(s.storage, order, 0)
	last, sizes, terms := s.last.Data, s.scratch[:order], s.scratch[order:]
	s.fillCorner(w, corner, terms)
	s.fillRest(sizes[m:])

	equilibrate(s.rows.scales, s.columns.scales, terms)
	s.result = f.result
	for i := range m {
		for j := range order {
			last[j*order+i] /= s.rows.scales[i]
			last[i*order+j] /= s.columns.scales[i]
		}
		s.result.Det = s.result.Det.Times(dense.Determinant{Fraction: s.rows.scales[i]}).
			Times(dense.Determinant{Fraction: s.columns.scales[i]})
		sizes[i] = 1
	}
	s.result = s.result.Join(s.last.EliminateAll(w, sizes))
	s.last.Pack(w, s.storage[order*order:][:packed], s.storage[order*order+packed:])
	for i := len(s.lastRows); i < order; i++ {
		s.lastRows = append(s.lastRows, int32(i))
	}
	return s
}

// fillCorner writes D − C₁B₁ into the last block, and the size of the larger of
// these two terms into terms.
func (s *Solver[T]) fillCorner(w *dense.Worker, corner, terms []float64) {
	m, n := len(s.rows.scales), len(s.sweep.factors.Rows)
	s.border = resized(s.border, m)
	for j := range m {
		clear(s.border)
		dense.Subtract(w, m, n, s.rows.inner, n, 1, dense.Vectors[T]{Data: s.columns.inner[j*n:][:n], Width: 1}, s.border)
		for i := range m {
			product := dense.Reals(s.border[i:])[0]
			terms[i*m+j] = max(math.Abs(product), math.Abs(corner[i*m+j]))
			s.last.Data[j*s.last.S+i] = product + corner[i*m+j]
		}
	}
}

// fillRest writes B₂, C₂ and S into the last block, each complex p + iq as the
// block [p −q; q p], and the first sizes of the columns of S into sizes.
func (s *Solver[T]) fillRest(sizes []float64) {
	rest, m, z := &s.sweep.factors.rest, len(s.rows.scales), dense.Parts[T]()
	n, order, last := rest.order, s.last.S, s.last.Data
	for j := range m {
		copy(last[j*order+m:], dense.Reals(s.columns.outer[j*n:][:n]))
	}
	for j := range n {
		column := last[(m+z*j)*order:]
		for i := range m + n {
			var entry []float64
			at := i
			if i < m {
				entry = dense.Reals(s.rows.outer[i*n+j:])
			} else {
				entry, at = dense.Reals(rest.data[(i-m)*n+j:]), m+z*(i-m)
			}
			if column[at] = entry[0]; z == 2 {
				column[order+at] = -entry[1]
			}
			if z == 2 && i >= m {
				column[at+1], column[order+at+1] = entry[1], entry[0]
			}
		}
		size := dense.Reals(rest.data[n*n+j:])
		sizes[z*j] = max(size[0], size[z-1])
		sizes[z*j+z-1] = sizes[z*j]
	}
}

// reduce sweeps one side of the border up the tree, and sets its scales to the
// sizes of its vectors.
func (s *Solver[T]) reduce(b *side[T], given [][]float64, transposed bool) {
	sw := &s.sweep
	m, n, rows := len(given), len(sw.factors.Rows), sw.factors.restRows()
	b.inner, b.outer, b.scales = resized(b.inner, m*n), resized(b.outer, m*len(rows)), resized(b.scales, m)
	for lo := 0; lo < m; lo += len(sw.given) {
		w := s.begin(given[lo:], transposed)
		for j := range sw.given {
			b.scales[lo+j] = w.Largest(dense.Reals(sw.column(j, b.inner[(lo+j)*n:][:n])))
		}
		sw.up(w, sw.factors.plan.root())
		for j := range sw.given {
			inner, outer := sw.column(j, b.inner[(lo+j)*n:][:n]), b.outer[(lo+j)*len(rows):][:len(rows)]
			for i, row := range rows {
				outer[i], inner[row] = inner[row], 0
			}
			b.scales[lo+j] = max(b.scales[lo+j], w.Largest(dense.Reals(outer)))
		}
	}
}

// column copies a column of x into dst, and returns dst.
func (s *sweep[T]) column(j int, dst []T) []T {
	if s.x.Width == 1 {
		copy(dst, s.x.Data)
		return dst
	}
	for u := range dst {
		dst[u] = s.x.Data[u*s.x.Width+j]
	}
	return dst
}

// solveLast solves with the last block, after the sweep up. It leaves the solution
// for S in x and that for the border in the given vectors, and takes the latter's
// effect out of the rest of x.
func (s *Solver[T]) solveLast(w *dense.Worker) {
	sw := &s.sweep
	across, along := &s.rows, &s.columns
	if sw.transposed {
		across, along = along, across
	}
	m, n, z := len(across.scales), len(sw.factors.Rows), dense.Parts[T]()
	s.border = resized(s.border, m*sw.x.Width)
	clear(s.border)
	border := dense.Vectors[T]{Data: s.border, Width: sw.x.Width}
	dense.Subtract(w, m, n, across.inner, n, 1, sw.x, s.border)

	x, width, rows := dense.Reals(sw.x.Data), z*sw.x.Width, sw.factors.restRows()
	all, sign := dense.Vectors[float64]{Data: s.scratch[:s.last.S], Width: 1}, [2]float64{1, sw.conjugation()}
	for j, given := range sw.given {
		for i, scale := range across.scales {
			all.Data[i] = (given[z*n+i] + dense.Reals(border.Row(int32(i)))[z*j]) / scale
		}
		for i := range z * len(rows) {
			all.Data[m+i] = sign[i%z] * x[int(rows[i/z])*width+z*j+i%z]
		}
		s.last.Forward(w.Kernels, all, s.lastRows, sw.transposed)
		s.last.Backward(w.Kernels, all, s.lastRows, sw.transposed)
		for i, scale := range along.scales {
			given[z*n+i] = all.Data[i] / scale
			border.Row(int32(i))[j] = 0
			dense.Reals(border.Row(int32(i)))[z*j] = given[z*n+i]
		}
		for i := range z * len(rows) {
			x[int(rows[i/z])*width+z*j+i%z] = sign[i%z] * all.Data[m+i]
		}
	}
	dense.Subtract(w, n, m, along.inner, 1, n, border, sw.x.Data)
}

// LogDet returns the logarithm of the determinant's size, and its sign. A pivot
// of zero counts as the rounding error.
func (s *Solver[T]) LogDet() (log float64, sign int) {
	det := s.result.Det
	det.Exponent -= dense.Parts[T]() * (exponents(s.sweep.factors.Rows) + exponents(s.sweep.factors.Columns))
	return det.Log()
}

// exponents returns the binary logarithm of a product of powers of two.
func exponents(scales []float64) (sum int) {
	for _, scale := range scales {
		sum += int(math.Float64bits(scale)>>52) - 1023
	}
	return sum
}

// Pivot returns the smallest pivot of the last block, relative to the size of
// its column in the elements. It is near the rounding error if the matrix is
// singular, and NaN if the matrix holds NaN that reaches a pivot.
func (s *Solver[T]) Pivot() float64 {
	if math.IsNaN(s.result.Det.Fraction) {
		return math.NaN()
	}
	return s.result.Least
}
