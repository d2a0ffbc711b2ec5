// Package factor factors a Jacobian that is given by its element matrices. It
// plans the elimination (pattern.go), scales and factors (factor.go), and solves
// with a border (solver.go).
package factor

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
	"github.com/pdeauto/pdeauto/pde/internal/dissect"
	"github.com/pdeauto/pdeauto/pde/internal/scaling"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// An Operator is a matrix J and a diagonal M.
type Operator interface {
	// Element writes an element's part of J − shift·M, by rows, into zeroed a. Its
	// rows and columns are those of a local vector, restricted to global nodes.
	Element(e int, shift float64, a []float64, scratch *[]float64)
	Mass() []float64
}

// Factors is R·(J − shift·M)·C factored: a [problem.Factors]. The diagonal
// matrices R and C hold powers of two that equilibrate the rows and balance the
// fields, so that the solver's pivot thresholds mean the same at every scale.
type Factors struct {
	pattern  *Pattern
	parts    int // 1 for a real shift, 2 for a complex one
	factored *dissect.Factors
	rows     []float64 // R
	columns  []float64 // C; empty if it is the identity
	scratch  []fillScratch
}

type fillScratch struct {
	matrix, columns, operator []float64
	unknowns                  space.Unknowns
	_                         [64]byte // keeps the next worker off this one's cache line
}

// NewFactors returns storage for the factors at shifts like the given one: all
// real, or all complex.
func (p *Pattern) NewFactors(shift complex128) *Factors {
	return &Factors{pattern: p, parts: partsOf(shift), scratch: make([]fillScratch, dissect.Workers())}
}

// Fits reports whether f, which may be nil, is storage for a pattern and a shift.
func (f *Factors) Fits(p *Pattern, shift complex128) bool {
	return f != nil && f.pattern == p && f.parts == partsOf(shift)
}

// Factor factors J − shift·M. It copies C from columns, and from rows the entries
// of R that elements share. It finds the other entries itself.
func (f *Factors) Factor(j Operator, shift complex128, rows, columns []float64) {
	f.rows, f.columns = append(f.rows[:0], rows...), append(f.columns[:0], columns...)
	f.factored = f.pattern.Plan(f.parts).Factor(func(worker, e int, a []float64) { f.fill(j, shift, e, a, &f.scratch[worker]) }, f.factored)
}

func (f *Factors) column(unknown int) float64 {
	if len(f.columns) == 0 {
		return 1
	}
	return f.columns[unknown]
}

// fill writes an element's matrix as the plan wants it.
func (f *Factors) fill(j Operator, shift complex128, e int, a []float64, scratch *fillScratch) {
	s, fields := f.pattern.space, f.pattern.fields
	n := s.Size()
	order := n * fields
	s.ListUnknowns(e, fields, &scratch.unknowns)
	global, place := scratch.unknowns.Global, scratch.unknowns.Place
	local := a
	if f.parts > 1 || len(place) > 0 {
		scratch.matrix = append(scratch.matrix[:0], make([]float64, order*order)...)
		local = scratch.matrix
	}
	j.Element(e, real(shift), local, &scratch.operator)
	f.equilibrate(j.Mass(), imag(shift), e, local, scratch)
	if f.parts == 1 && len(place) == 0 {
		return
	}

	half := len(global)
	width := f.parts * half
	for part := range f.parts {
		for i := range order {
			to := i
			if len(place) > 0 {
				to = place[i]
			}
			if to < 0 {
				continue
			}
			row := a[(part*half+to)*width:][:width]
			scatter(row[part*half:], local[i*order:][:order], place)
			if u := int(global[to]); f.parts > 1 && i%n < s.Ref.Interior {
				row[(1-part)*half+to] = float64(1-2*part) * imag(shift) * j.Mass()[u] * f.rows[u] * f.column(u)
			}
		}
	}
}

// scatter adds a local row to one in the order of [space.Unknowns].
func scatter(row, local []float64, place []int) {
	if len(place) == 0 {
		copy(row, local)
	}
	for k, to := range place {
		if to >= 0 {
			row[to] += local[k]
		}
	}
}

// equilibrate scales an element's matrix, and records the scales of the rows
// that are the element's alone.
func (f *Factors) equilibrate(mass []float64, frequency float64, e int, a []float64, scratch *fillScratch) {
	s, fields := f.pattern.space, f.pattern.fields
	nodes := s.Global(e)
	order := len(nodes) * fields
	scratch.columns = scratch.columns[:0]
	for field := 0; field < fields && len(f.columns) > 0; field++ {
		for _, global := range nodes {
			scratch.columns = append(scratch.columns, f.columns[int(global)*fields+field])
		}
	}
	for field := range fields {
		for node, global := range nodes {
			row, u := a[(field*len(nodes)+node)*order:][:order], int(global)*fields+field
			floats.Mul(row[:len(scratch.columns)], scratch.columns)
			if s.Point(e, node) >= 0 {
				f.rows[u] = scaling.Reciprocal(max(dense.Selected().Largest(row), math.Abs(frequency*mass[u]*f.column(u))))
			}
			floats.Scale(f.rows[u], row)
		}
	}
}
