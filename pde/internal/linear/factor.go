package linear

import (
	"math"

	"gonum.org/v1/gonum/floats"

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
type factors struct {
	pattern  *Pattern
	parts    int // 1 for a real shift, 2 for a complex one
	factored *dissect.Factors
	rows     []float64 // R
	columns  []float64 // C; empty if it is the identity
	scratch  []scratch // by worker
}

type scratch struct {
	repeated, real, columns []float64
	_                       [64]byte // keeps the next worker off this one's cache line
}

// Reuses reports whether [Pattern.Factor] with this shift would use the storage
// of reuse, and so need no more memory.
func (p *Pattern) Reuses(shift complex128, reuse problem.Factors) bool {
	f, ok := reuse.(*factors)
	return ok && f.pattern == p && f.parts == partsOf(shift)
}

func partsOf(shift complex128) int {
	if imag(shift) != 0 {
		return 2
	}
	return 1
}

// Factor factors J − shift·M, as [problem.Jacobian.Factor] describes.
func (p *Pattern) Factor(m Matrix, shift complex128, reuse problem.Factors) problem.Factors {
	f, _ := reuse.(*factors)
	if !p.Reuses(shift, reuse) {
		f = &factors{pattern: p, parts: partsOf(shift), rows: make([]float64, p.order), scratch: make([]scratch, Workers())}
	}
	f.columns = f.columns[:0]
	for _, unit := range m.Columns {
		f.columns = append(f.columns, 1/Reciprocal(unit))
	}
	for u, shared := range p.shared {
		if f.rows[u] = 1; shared {
			f.rows[u] = 1 / Reciprocal(m.Rows[u])
		}
	}
	plan := p.plan
	if f.parts == 2 {
		plan = p.doubled()
	}
	f.factored = plan.Factor(func(worker, e int, a []float64) { f.fill(&m, shift, worker, e, a) }, f.factored)
	return f
}

// fill writes an element's scaled matrix as the plan wants it.
func (f *factors) fill(m *Matrix, shift complex128, worker, e int, a []float64) {
	vars, s := f.pattern.elements[e].Vars, &f.scratch[worker]
	n, local := len(vars), a
	if f.parts == 2 {
		s.real = zeros(s.real, n*n)
		local = s.real
	}
	if places := f.pattern.places[e]; places == nil {
		m.Fill(worker, e, local)
	} else {
		s.repeated = zeros(s.repeated, len(places)*len(places))
		m.Fill(worker, e, s.repeated)
		for i, row := range places {
			for j, column := range places {
				local[row*n+column] += s.repeated[i*len(places)+j]
			}
		}
	}
	s.columns = s.columns[:0]
	if len(f.columns) > 0 {
		for _, v := range vars {
			s.columns = append(s.columns, f.columns[v])
		}
	}
	for i, v := range vars {
		row, mass := local[i*n:][:n], 0.0
		if shift != 0 {
			mass = m.Mass[v]
			row[i] -= real(shift) * mass
		}
		if len(s.columns) > 0 {
			floats.Mul(row, s.columns)
			mass *= s.columns[i]
		}
		if !f.pattern.shared[v] {
			f.rows[v] = Reciprocal(max(dense.Selected().Largest(row), math.Abs(imag(shift)*mass)))
		}
		floats.Scale(f.rows[v], row)
		if f.parts == 2 {
			upper, lower := a[i*2*n:][:2*n], a[(n+i)*2*n:][:2*n]
			copy(upper, row)
			copy(lower[n:], row)
			upper[n+i] = imag(shift) * mass * f.rows[v]
			lower[i] = -upper[n+i]
		}
	}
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
