package dissect

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
)

// A Solver is the factored matrix [A B; C D]. It is not safe for concurrent
// use, but different solvers are, even on the same [Factors].
//
// With A = L·diag(I, S)·U, where S is the root's front, let L⁻¹B have the parts
// B₁ below the root and B₂ in it, and C·U⁻¹ the parts C₁ and C₂. What remains is
// the last block
//
//	[ D − C₁B₁  C₂ ]
//	[    B₂     S  ]
//
// The border comes first, so that a border row is never mixed into the rows of
// A on account of a column that has nothing in them.
type Solver struct {
	sweep         sweep
	team          dense.Team
	columns, rows side
	last          dense.Front
	result        dense.Result
	scratch       []float64
}

// A side is the border's columns or its rows.
type side struct {
	inner   []float64   // the columns of B₁ or rows of C₁, with zeros at the root
	vectors [][]float64 // slices of inner
	outer   []float64   // the columns of B₂ or rows of C₂
	scales  []float64   // the powers of two that divide them in the last block
}

// Border completes the factorization of [A B; C D], in the storage of reuse if
// that is not nil. It copies the m columns of B, the m rows of C and the m × m
// corner D, given by rows; entries past the order of A are ignored. The solver
// is valid until f is reused.
func (f *Factors) Border(columns, rows [][]float64, corner []float64, reuse *Solver) *Solver {
	s := reuse
	if s == nil {
		s = new(Solver)
	}
	s.sweep.Factors = f
	s.reduce(&s.columns, columns, false)
	s.reduce(&s.rows, rows, true)

	w := s.team.Lead(f.plan.threads(parallelSolve))
	m, n, root := len(columns), len(f.plan.order), &f.fronts[f.plan.root()]
	order := m + root.S
	s.last.Data = resized(s.last.Data, order*order)
	s.last.Reset(order, 0)
	s.scratch = resized(s.scratch, order+m*m)
	last, sizes, terms := s.last.Data, s.scratch[:order], s.scratch[order:]
	for j, column := range s.columns.vectors {
		w.Dots(m, n, s.rows.inner, n, column, last[j*order:])
		for i := range m {
			terms[i*m+j] = max(math.Abs(last[j*order+i]), math.Abs(corner[i*m+j]))
			last[j*order+i] += corner[i*m+j]
		}
		copy(last[j*order+m:][:root.S], s.columns.outer[j*root.S:])
	}
	for j := range root.S {
		for i := range m {
			last[(m+j)*order+i] = s.rows.outer[i*root.S+j]
		}
		copy(last[(m+j)*order+m:][:root.S], root.Data[j*root.S:])
	}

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
	copy(sizes[m:], f.sizes)
	s.result = s.result.Join(w.EliminateAll(&s.last, sizes))
	return s
}

// reduce sweeps one side of the border up the tree, and sets its scales to the
// sizes of its vectors.
func (s *Solver) reduce(b *side, given [][]float64, transposed bool) {
	f := s.sweep.Factors
	m, n, homes := len(given), len(f.plan.order), f.homes(f.plan.root())
	b.inner, b.outer, b.scales = resized(b.inner, m*n), resized(b.outer, m*len(homes)), resized(b.scales, m)
	b.vectors = b.vectors[:0]
	for j, v := range given {
		b.vectors = append(b.vectors, b.inner[j*n:][:n])
		copy(b.vectors[j], v[:n])
	}
	for lo := 0; lo < m; lo += batch {
		w := s.begin(b.vectors[lo:], transposed)
		for j, v := range s.sweep.x {
			b.scales[lo+j] = w.Largest(v)
		}
		rows := s.forward(w)
		for j, v := range s.sweep.x {
			outer := b.outer[(lo+j)*len(homes):][:len(homes)]
			for i, home := range homes {
				outer[i], v[home] = rows[i*s.sweep.width+j], 0
			}
			b.scales[lo+j] = max(b.scales[lo+j], w.Largest(outer))
		}
	}
}

// equilibrate turns the sizes of the border's rows and columns outside the
// corner into scales that bring their largest entries near 1. The sizes of the
// corner's entries are in corner.
//
// An entry of the corner can be scaled down by its row or by its column. A
// column can be the pivot of one row only, so it lets one entry dwarf the rest
// of its row, and takes on itself the scaling of the others.
func equilibrate(rows, columns, corner []float64) {
	m := len(rows)
	for _, sizes := range [...][]float64{rows, columns, corner} {
		for i, size := range sizes {
			if size < 0x1p-400 { // its quotients could overflow
				sizes[i] = 0
			}
		}
	}
	for j := range columns {
		var first, second float64 // the largest entries, relative to their rows
		taken := false            // by a row that has nothing outside the corner
		for i, row := range rows {
			if row > 0 {
				t := corner[i*m+j] / row
				first, second = max(first, t), max(second, min(first, t))
			} else if corner[i*m+j] > 0 {
				taken = true
			}
		}
		if columns[j] = max(columns[j], second); taken || columns[j] == 0 {
			columns[j] = max(columns[j], first)
		}
	}
	for i := range rows {
		for j, column := range columns {
			if column > 0 {
				rows[i] = max(rows[i], corner[i*m+j]/column)
			}
		}
		rows[i] = powerOfTwo(rows[i])
	}
	for j := range columns {
		for i, row := range rows {
			columns[j] = max(columns[j], corner[i*m+j]/row)
		}
		columns[j] = powerOfTwo(columns[j])
	}
}

// powerOfTwo rounds a size down to a power of two; it returns 1 for 0, infinity and NaN.
func powerOfTwo(size float64) float64 {
	if !(size > 0 && size <= math.MaxFloat64) {
		return 1
	}
	_, exponent := math.Frexp(size)
	return math.Ldexp(0.5, exponent)
}

// solveLast solves with the last block, given the root's rows after the sweep
// up. It leaves the root's solution in rows and the border's in place, and takes
// the latter's effect out of the rest of the right-hand sides.
func (s *Solver) solveLast(w *dense.Worker, rows []float64) {
	sw := &s.sweep
	across, along := &s.rows, &s.columns
	if sw.transposed {
		across, along = along, across
	}
	m, n := len(across.vectors), len(sw.plan.order)
	all := sw.stacks[w.Index].push(0, m*sw.width+len(rows))
	clear(all[:m*sw.width])
	copy(all[m*sw.width:], rows)
	for j, x := range sw.x {
		w.Dots(m, n, across.inner, n, x, x[n:])
		for i, scale := range across.scales {
			all[i*sw.width+j] = x[n+i] / scale
		}
	}
	w.Forward(&s.last, all, sw.width, sw.transposed)
	w.Backward(&s.last, all, sw.width, sw.transposed)
	for j, x := range sw.x {
		for i, scale := range along.scales {
			x[n+i] = all[i*sw.width+j] / scale
		}
		w.Combine(m, n, along.inner, n, x[n:], x)
	}
	copy(rows, all[m*sw.width:])
}

// LogDet returns the logarithm of the determinant's size, and its sign. A pivot
// of zero counts as the rounding error.
func (s *Solver) LogDet() (log float64, sign int) { return s.result.Det.Log() }

// Pivot returns the smallest pivot of the last block, relative to the size of
// its column in the elements. It is near the rounding error if the matrix is
// singular, and NaN if the matrix holds NaN that reaches a pivot.
func (s *Solver) Pivot() float64 {
	if math.IsNaN(s.result.Det.Fraction) {
		return math.NaN()
	}
	return s.result.Least
}
