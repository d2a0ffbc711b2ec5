package interval

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/adapt"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// Finer implements [problem.Problem]. It raises the number of collocation points by
// half, and by at least 2.
func (s *System) Finer() (problem.Problem, problem.Transfer, error) {
	k := s.Space.basis.k
	return s.moveTo(s.Space.Mesh, k+max(2, k/2))
}

// Halved implements [problem.Refiner].
func (s *System) Halved() (problem.Problem, problem.Transfer, error) {
	return s.moveTo(s.Space.Mesh.Halved(), s.Space.basis.k)
}

// moveTo returns the same equations on another discretization.
func (s *System) moveTo(m *mesh.Mesh, k int) (problem.Problem, problem.Transfer, error) {
	next, err := s.form.On(m, k)
	if err != nil {
		return nil, nil, err
	}
	from, to := s.Space, next.Space
	return next, func(u []float64) []float64 { return to.Sample(from.NewSampler(u).AtPlace) }, nil
}

// Adapt implements [problem.Problem].
func (s *System) Adapt(goal problem.Goal) (problem.Adaptation, error) {
	return adapt.Discretization{
		Problem: s, Mesh: s.Space.Mesh, Degree: s.Space.Degree(), MaxElements: s.form.constants.MaxElements, Indicate: s.indicate,
		On: func(m *mesh.Mesh) (problem.Problem, problem.Transfer, error) { return s.moveTo(m, s.Space.basis.k) },
	}.Adapt(goal)
}

// indicate raises each element's error to its indicator for some vectors together:
// the size of the first degree that a field lacks, relative to its root mean square
// over the domain or over the element, whichever is larger. A field counts as no
// smaller than the share of the largest field, or than its floor.
func (s *System) indicate(errors []float64, vectors [][]float64, share float64, floors []float64) {
	on := s.Space
	tails, squares := make([]element.Tail, on.elements()*on.fields), make([]float64, on.elements()*on.fields)
	means := make([]float64, on.fields)
	var a []float64
	for _, v := range vectors {
		a = on.coefficients(a, v)
		for i := range tails {
			e, f := i/on.fields, i%on.fields
			for n, place := range on.offsets[f] {
				square := a[e*on.size+place] * a[e*on.size+place] / float64(2*n+1)
				squares[i] += square
				means[f] += square * on.widths[e] / on.length
				if rank := len(on.offsets[f]) - 1 - n; n > 0 && rank < len(tails[i]) {
					tails[i][rank] += square
				}
			}
		}
	}
	least := share * share * slices.Max(means)
	for i := range tails {
		f := i % on.fields
		if size := max(squares[i], means[f], least, floors[f]*floors[f]); size != 0 {
			errors[i/on.fields] = max(errors[i/on.fields], tails[i].Error()/math.Sqrt(size))
		}
	}
}
