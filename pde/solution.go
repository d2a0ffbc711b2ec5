package pde

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A Solution is a stored solution as a function of place. It is not safe for
// concurrent use.
//
// Each element is the image of a reference cell: the cube [0,1]ᵈ, whose face
// 2a+s is where coordinate a equals s, or the triangle (0,0), (1,0), (0,1),
// whose face i starts at its vertex i.
type Solution struct {
	fields  []string
	space   *space.Space
	sampler *space.Sampler
}

// Open returns the solution in a snapshot. It needs no equations.
func Open(stored *problem.Snapshot) (*Solution, error) {
	s, err := storedSpace(stored)
	if err != nil {
		return nil, err
	}
	return &Solution{fields: stored.Fields, space: s, sampler: s.NewSampler(stored.U)}, nil
}

// With returns other values, such as an eigenfunction, on the same mesh. They are
// laid out as those of the snapshot.
func (s *Solution) With(u []float64) *Solution {
	return &Solution{fields: s.fields, space: s.space, sampler: s.space.NewSampler(u)}
}

// Dim returns the number of coordinates: 1, 2 or 3.
func (s *Solution) Dim() int { return s.space.Ref.Dim }

// Fields returns the names of the fields.
func (s *Solution) Fields() []string { return s.fields }

// Bounds returns a box that holds the domain.
func (s *Solution) Bounds() (lo, hi [3]float64) { return s.space.Mesh.Base.Bounds() }

// At writes the fields at a place into u, and reports whether the place is in
// the domain.
func (s *Solution) At(x [3]float64, u []float64) bool {
	e, local, ok := s.space.Mesh.Locate(x)
	if ok {
		s.sampler.At(e, local, u)
	}
	return ok
}

// Elements returns the number of elements.
func (s *Solution) Elements() int { return s.space.Elements() }

// Order returns the number of matching points along an edge. The polynomials
// are of one degree more.
func (s *Solution) Order() int { return s.space.Ref.Order }

// Triangles reports whether the reference cell is the triangle.
func (s *Solution) Triangles() bool { return s.space.Ref.Triangle }

// Sample writes the fields at a point of an element's reference cell into u,
// and returns its place.
func (s *Solution) Sample(element int, ref [3]float64, u []float64) (x [3]float64) {
	s.sampler.At(element, ref, u)
	return s.space.Mesh.Map(element, ref).X
}

// OnBoundary reports whether a face of an element lies on the boundary. A
// periodic face does not.
func (s *Solution) OnBoundary(element, face int) bool { return s.space.Side(element, face) >= 0 }
