package pde

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/interval"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A Solution is a stored solution as a function of place. It is not safe for
// concurrent use.
//
// Each element is the image of a reference cell: the cube [0,1]ᵈ, whose face
// 2a+s is where coordinate a equals s, or the triangle (0,0), (1,0), (0,1),
// whose face i starts at its vertex i.
type Solution struct {
	fields []string
	mesh   *mesh.Mesh
	// The values belong to one of these two spaces, and the other is nil.
	space    *space.Space
	interval *interval.Space
	sampler  interface {
		At(element int, local [3]float64, u []float64)
	}
}

// Open returns the solution in a snapshot. It needs no equations.
func Open(stored *problem.Snapshot) (*Solution, error) {
	if interval.Wrote(stored) {
		s, err := interval.Decode(stored)
		if err != nil {
			return nil, err
		}
		return (&Solution{fields: stored.Fields, mesh: s.Mesh, interval: s}).With(stored.U), nil
	}
	s, err := storedSpace(stored)
	if err != nil {
		return nil, err
	}
	return (&Solution{fields: stored.Fields, mesh: s.Mesh, space: s}).With(stored.U), nil
}

// With returns other values, such as an eigenfunction, on the same mesh. They are
// laid out as those of the snapshot.
func (s *Solution) With(u []float64) *Solution {
	other := *s
	if s.interval != nil {
		other.sampler = s.interval.NewSampler(u)
	} else {
		other.sampler = s.space.NewSampler(u)
	}
	return &other
}

// Dim returns the number of coordinates: 1, 2 or 3.
func (s *Solution) Dim() int { return s.mesh.Base.Dim }

// Fields returns the names of the fields.
func (s *Solution) Fields() []string { return s.fields }

// Bounds returns a box that holds the domain.
func (s *Solution) Bounds() (lo, hi [3]float64) { return s.mesh.Base.Bounds() }

// At writes the fields at a place into u, and reports whether the place is in
// the domain.
func (s *Solution) At(x [3]float64, u []float64) bool {
	e, local, ok := s.mesh.Locate(x)
	if ok {
		s.sampler.At(e, local, u)
	}
	return ok
}

// Elements returns the number of elements.
func (s *Solution) Elements() int { return s.mesh.Elements() }

// Order returns the number of matching points along an edge. The polynomials
// are of one degree more.
func (s *Solution) Order() int {
	if s.interval != nil {
		return max(s.interval.Degree()-1, 1)
	}
	return s.space.Ref.Order
}

// Triangles reports whether the reference cell is the triangle.
func (s *Solution) Triangles() bool { return s.mesh.Base.Triangles }

// Sample writes the fields at a point of an element's reference cell into u,
// and returns its place.
func (s *Solution) Sample(element int, ref [3]float64, u []float64) (x [3]float64) {
	s.sampler.At(element, ref, u)
	return s.mesh.Map(element, ref).X
}

// OnBoundary reports whether a face of an element lies on the boundary. A
// periodic face does not.
func (s *Solution) OnBoundary(element, face int) bool {
	if s.interval != nil {
		return s.mesh.Across(element, face).Element < 0
	}
	return s.space.Side(element, face) >= 0
}
