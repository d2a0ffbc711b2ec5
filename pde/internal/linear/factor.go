package linear

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/dense"
	"github.com/pdeauto/pdeauto/pde/internal/dissect"
)

// A Matrix is J and M, with the units of their rows and columns. Nothing of it is
// kept after [Pattern.Factor] returns.
type Matrix struct {
	// Fill writes the part of J in element e, by rows in the order of its
	// unknowns, into a, which is zero. Calls are concurrent, with distinct worker
	// indices within one factorization.
	Fill func(worker, e int, a []float64)
	// Mass is the diagonal of M. It is zero at unknowns that elements share.
	Mass []float64
	// FillMass, if it is not nil, takes the place of Mass. It is Fill for an M that
	// is not diagonal, and is zero in the rows that elements share.
	FillMass func(worker, e int, a []float64)
	// Columns holds the unit of each unknown, in which no field drives another much
	// more strongly than that one drives itself. If it is empty, all are 1.
	Columns []float64
	// Rows holds, for each row that elements share, the reciprocal of the size of
	// its entries once the columns are scaled. The other rows are measured.
	Rows []float64
}

// factors is R·(J − shift·M)·C factored. The diagonal matrices R and C hold
// powers of two that equilibrate the rows and balance the fields, so that the
// solver's pivot thresholds mean the same at every scale.
type factors[T dense.Scalar] struct {
	pattern  *Pattern
	factored *dissect.Factors[T]
	scratch  []scratch // by worker
}

type scratch struct {
	repeated, real, mass, columns []float64
	_                             [64]byte // keeps the next worker off this one's cache line
}

// Reuses reports whether [Pattern.Factor] with this shift would use the storage
// of reuse, and so need no more memory.
func (p *Pattern) Reuses(shift complex128, reuse problem.Factors) bool {
	switch f := reuse.(type) {
	case *factors[float64]:
		return f.pattern == p && imag(shift) == 0
	case *factors[complex128]:
		return f.pattern == p && imag(shift) != 0
	}
	return false
}

// Factor factors J − shift·M, as [problem.Jacobian.Factor] describes.
func (p *Pattern) Factor(m Matrix, shift complex128, reuse problem.Factors) problem.Factors {
	if imag(shift) == 0 {
		return factor[float64](p, &m, shift, reuse)
	}
	return factor[complex128](p, &m, shift, reuse)
}

func factor[T dense.Scalar](p *Pattern, m *Matrix, shift complex128, reuse problem.Factors) *factors[T] {
	f, ok := reuse.(*factors[T])
	if !ok || f.pattern != p {
		f = &factors[T]{pattern: p, factored: dissect.NewFactors[T](p.plan), scratch: make([]scratch, Workers())}
	}
	rows, columns := f.factored.Rows, f.factored.Columns
	for u, shared := range p.shared {
		if columns[u] = 1; len(m.Columns) > 0 {
			columns[u] = powerOfTwo(m.Columns[u])
		}
		if shared {
			rows[u] = powerOfTwo(m.Rows[u])
		}
	}
	f.factored.Factor(func(worker, e int, a []T) { f.fill(m, shift, worker, e, dense.Reals(a)) })
	return f
}

// Border implements [problem.Factors].
func (f *factors[T]) Border(b problem.Border, reuse problem.Solver) problem.Solver {
	s, _ := reuse.(*dissect.Solver[T])
	return f.factored.Border(b.Columns, b.Rows, b.Corner, s)
}

// fill writes an element's scaled matrix into the real storage of its entries, and
// sets the scales of the rows that are the element's alone.
func (f *factors[T]) fill(m *Matrix, shift complex128, worker, e int, a []float64) {
	vars, s := f.pattern.elements[e].Vars, &f.scratch[worker]
	n, local := len(vars), a
	if imag(shift) != 0 {
		s.real = zeros(s.real, n*n)
		local = s.real
	}
	f.pattern.element(m.Fill, worker, e, local, s)
	full := shift != 0 && m.FillMass != nil
	if full {
		s.mass = zeros(s.mass, n*n)
		f.pattern.element(m.FillMass, worker, e, s.mass, s)
	}
	s.columns = s.columns[:0]
	if len(m.Columns) > 0 {
		for _, v := range vars {
			s.columns = append(s.columns, f.factored.Columns[v])
		}
	}
	kernels, scales := dense.Selected(), f.factored.Rows
	for i, v := range vars {
		// The row of M has the entries mass, from the column first on.
		row, mass, first := local[i*n:][:n], []float64(nil), i
		if full {
			mass, first = s.mass[i*n:][:n], 0
		} else if shift != 0 {
			s.mass = append(s.mass[:0], m.Mass[v])
			mass = s.mass
		}
		for j, value := range mass {
			if row[first+j] -= real(shift) * value; len(s.columns) > 0 {
				mass[j] *= s.columns[first+j]
			}
		}
		if len(s.columns) > 0 {
			kernels.Times(row, row, s.columns)
		}
		if !f.pattern.shared[v] {
			size := kernels.Largest(row)
			if imag(shift) != 0 {
				size = max(size, math.Abs(imag(shift))*kernels.Largest(mass))
			}
			scales[v] = Reciprocal(size)
		}
		scale := scales[v]
		if imag(shift) == 0 {
			kernels.Scale(row, scale)
			continue
		}
		pairs := a[2*i*n:][:2*n]
		for j, value := range row {
			pairs[2*j] = scale * value
		}
		for j, value := range mass {
			pairs[2*(first+j)+1] = -imag(shift) * value * scale
		}
	}
}

// powerOfTwo rounds |x| down to a power of two, or returns 1 if there is none.
func powerOfTwo(x float64) float64 {
	return math.Float64frombits(2046<<52 - math.Float64bits(Reciprocal(x)))
}

// zeros returns n zeros, in the storage of x if it has room.
func zeros(x []float64, n int) []float64 { return append(x[:0], make([]float64, n)...) }

// Reciprocal returns the power of two that brings |x| into [1, 2), or 1 if there
// is none.
func Reciprocal(x float64) float64 {
	exponent := math.Float64bits(x) >> 52 & 0x7ff
	if exponent == 0 || exponent >= 2046 {
		return 1
	}
	return math.Float64frombits((2046 - exponent) << 52)
}
