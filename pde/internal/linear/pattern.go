// Package linear factors J − shift·M, where J and M are sums of element matrices,
// and offers the result as [problem.Factors].
//
// A [Pattern] says which unknowns each element holds (pattern.go, fold.go).
// The matrix is
// scaled as it is filled (factor.go), and package dissect factors it.
// The callers find their units by [Match] and [Balance].
package linear

import (
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/dissect"
)

// An Element lists the unknowns of one element matrix, rows and columns alike. An
// unknown may repeat, as in an element that is its own periodic neighbour; its rows
// and its columns are then added. Those of a negative unknown are left out.
type Element = dissect.Element

// A Pattern is the structure of a matrix. It is safe for concurrent use.
type Pattern struct {
	order    int
	elements []Element // with distinct unknowns
	folds    []folding // by element; empty if its unknowns are distinct as given
	shared   []bool    // by unknown: does it lie in several elements?
	plan     *dissect.Plan
}

// NewPattern plans the factorization of matrices of the given order. It keeps the
// elements' slices.
func NewPattern(order int, elements []Element) *Pattern {
	p := &Pattern{order: order, elements: slices.Clone(elements), folds: make([]folding, len(elements)), shared: make([]bool, order)}
	last := make([]int32, order) // one more than the latest element that held each unknown
	for e, element := range elements {
		repeats := false
		for _, v := range element.Vars {
			if v < 0 || last[v] == int32(e+1) {
				repeats = true
				continue
			}
			p.shared[v], last[v] = last[v] != 0, int32(e+1)
		}
		if repeats {
			p.elements[e].Vars, p.folds[e] = distinct(element.Vars)
		}
	}
	p.plan = dissect.Analyze(order, p.elements)
	return p
}

// Bytes returns the peak memory of the pattern, one factorization with the shift
// and no delayed pivots, and one solver.
func (p *Pattern) Bytes(shift complex128) int64 {
	if imag(shift) != 0 {
		return p.plan.Bytes(2)
	}
	return p.plan.Bytes(1)
}

// Workers returns a bound on the worker index of [Matrix.Fill].
func Workers() int { return dissect.Workers() }
