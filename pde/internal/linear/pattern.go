// Package linear factors J − shift·M, where J and M are sums of element matrices,
// and offers the result as [problem.Factors].
//
// A [Pattern] says which unknowns each element holds (pattern.go). The matrix is
// scaled as it is filled (factor.go), and package dissect factors it.
package linear

import (
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/dissect"
)

// An Element lists the unknowns of one element matrix, rows and columns alike. An
// unknown may repeat, as in an element that is its own periodic neighbour; its rows
// and its columns are then added.
type Element = dissect.Element

// A Pattern is the structure of a matrix. It is safe for concurrent use.
type Pattern struct {
	order    int
	elements []Element     // with distinct unknowns
	places   map[int][]int // of an element with repeats: each local unknown among the distinct
	shared   []bool        // by unknown: does it lie in several elements?
	plan     *dissect.Plan
}

// NewPattern plans the factorization of matrices of the given order. It keeps the
// elements' slices.
func NewPattern(order int, elements []Element) *Pattern {
	p := &Pattern{order: order, elements: slices.Clone(elements), places: map[int][]int{}, shared: make([]bool, order)}
	last := make([]int32, order) // one more than the latest element that held each unknown
	for e, element := range elements {
		repeats := false
		for _, v := range element.Vars {
			if last[v] == int32(e+1) {
				repeats = true
			} else if last[v] != 0 {
				p.shared[v] = true
			}
			last[v] = int32(e + 1)
		}
		if repeats {
			p.elements[e].Vars, p.places[e] = distinct(element.Vars)
		}
	}
	p.plan = dissect.Analyze(order, p.elements)
	return p
}

// distinct returns each of the unknowns once, and the place of each among those.
func distinct(vars []int32) (once []int32, places []int) {
	for _, v := range vars {
		i := slices.Index(once, v)
		if i < 0 {
			i, once = len(once), append(once, v)
		}
		places = append(places, i)
	}
	return once, places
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
