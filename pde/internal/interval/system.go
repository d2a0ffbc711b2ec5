// Package interval discretizes equations of the orders 0 to 4 on an interval, with
// any split of the boundary conditions between the ends, as COLSYS does.
//
// With k Gauss points in an element, a field of order m is a polynomial of degree
// k+m−1, and its derivatives below the order m are continuous. The equations hold
// at the Gauss points. The unknowns are values at nodes, but all the work is done
// on Legendre coefficients, so that rounding errors do not grow as h⁻ᵐ.
//
//	form.go      whether a problem belongs here, and its boundary conditions
//	basis.go     the reference element        space.go    values and coefficients
//	system.go    the problem                  worker.go   calls of the user's functions
//	terms.go     where their outputs go       fault.go    their failures
//	residual.go  F and its mixed derivatives  hessian.go  Hessian-vector products
//	jacobian.go  J, by elements               factor.go   its factors, with scale.go
//	reach.go     where eigenvalues can lie    observe.go  output columns
//	adapt.go     other meshes                 stored.go   snapshots
//	sample.go    vectors as functions         diagnose.go singular and ill-posed problems
package interval

import (
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/capacity"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// A System is a [Form] on one mesh: a [problem.Problem].
type System struct {
	Space *Space

	form  *Form
	shape problem.Shape
	// matching lists the places of an element's matching rows, and matchingIndex is
	// the inverse of that list.
	matching, matchingIndex []int
	conditionRows           [2][]int // by end and entry of g: its row, or −1
	pattern                 *linear.Pattern
	size                    capacity.System
	places                  func() []float64
	workers                 sync.Pool
}

// On returns the problem on a mesh, with k collocation points in each element.
func (form *Form) On(m *mesh.Mesh, k int) (*System, error) {
	c := form.constants
	on := newSpace(m, k, c.Orders)
	s := &System{Space: on, form: form, places: sync.OnceValue(on.places)}
	s.workers.New = func() any { return newWorker(s) }
	if err := s.checkProbes(); err != nil {
		return nil, err
	}
	s.numberRows()
	s.pattern = s.newPattern()

	perElement := (on.size+len(s.matching))*on.size + k*on.fields*on.fields*slots
	s.size = capacity.System{
		Elements: on.elements(), Order: k, Fields: on.fields, Unknowns: on.unknowns,
		Working: 8 * (float64(perElement)*float64(on.elements()) + 32*float64(on.unknowns)),
	}
	planned := float64(s.pattern.Bytes(0))
	room, err := s.size.Room(planned)
	if err != nil {
		return nil, err
	}
	s.shape = problem.Shape{
		Unknowns: on.unknowns, Fields: on.fields, Conditions: c.Conditions, Weights: make([]float64, on.unknowns),
		Measures: slices.Clone(c.Measures), Room: room, RoomBytes: s.size.Unit(planned),
	}
	for e, width := range on.widths {
		for point, weight := range on.basis.weights {
			for f := range on.fields {
				s.shape.Weights[on.collocationRow(e, point, f)] = weight * width / on.length
			}
		}
	}
	for _, p := range c.Probes {
		s.shape.Measures = append(s.shape.Measures, p.Name)
	}
	if form.equations.Exact != nil {
		s.shape.Measures = append(s.shape.Measures, "error")
	}
	return s, nil
}

// numberRows gives the boundary conditions the matching rows of the first element,
// of which there are just as many.
func (s *System) numberRows() {
	on := s.Space
	s.matchingIndex = make([]int, on.size)
	for f, order := range on.orders {
		for _, place := range on.offsets[f][:order] {
			s.matchingIndex[place] = len(s.matching)
			s.matching = append(s.matching, place)
		}
	}
	free := s.matching
	for side, entries := range s.form.conditions {
		s.conditionRows[side] = slices.Repeat([]int{-1}, s.form.entries)
		for _, entry := range entries {
			s.conditionRows[side][entry], free = free[0], free[1:]
		}
	}
}

// Shape implements [problem.Problem].
func (s *System) Shape() problem.Shape { return s.shape }

// Volume implements [problem.Measured].
func (s *System) Volume() float64 { return s.Space.length }

// Start implements [problem.Problem].
func (s *System) Start(at problem.State) error {
	clear(at.U)
	if s.form.equations.Start == nil {
		return nil
	}
	return s.work(at, func(w *worker) {
		clear(w.point.U)
		clear(w.point.Old)
		copy(at.U, s.Space.Sample(func(x float64, u []float64) {
			w.point.X = x
			copy(u, w.call(hook.Start))
		}))
	})
}

// Translations implements [problem.Translator].
func (s *System) Translations(u []float64) [][]float64 {
	on := s.Space
	if !on.periodic {
		return nil
	}
	a, at := on.coefficients(nil, u), newJet(len(on.basis.nodes))
	slopes := make([]float64, 0, on.unknowns)
	on.eachNode(func(e int, t, _ float64) {
		at.set(t, 1)
		for f := range on.fields {
			slopes = append(slopes, on.derivative(a, e, f, &at, 1))
		}
	})
	return [][]float64{slopes}
}
