// Package space numbers the nodes of a mesh, and moves values between the
// global vectors and the elements.
//
// A global vector holds the fields of each node together. An element's local
// vector holds all nodes of one field, and then those of the next.
//
// Two elements share the nodes of their common face. A hanging face is a
// mortar: its values interpolate those of the coarser neighbour, and what it
// contributes goes back by the transpose. It has no nodes of its own.
//
// A field of order 0 is broken: each element has the polynomial through its own
// collocation points. A matching point holds the value of its owner's polynomial,
// and no other element reads it.
package space

import (
	"math"
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
)

// A Space is the piecewise polynomials on a mesh. It never changes.
type Space struct {
	Mesh *mesh.Mesh
	Ref  *element.Reference
	// Nodes counts the global nodes. On an interval they are numbered from left
	// to right.
	Nodes int
	// Points counts the nodes at which an equation is imposed: the collocation
	// points, and the matching points of the boundary.
	Points int
	Volume float64
	Length float64 // the longest side of the box around the domain

	broken  []bool  // by field; nil if none is
	global  []int32 // of every local node of every element
	faces   []face
	shapes  []shape
	mortars [][]float64 // by part of the coarse face: PerFace × PerFace

	matchingSizes func() []float64
}

type face struct {
	point  int32 // on the boundary, the first of its Points
	side   int32 // -1 inside the domain
	mortar int8  // 1 + the part of the coarse face, if it hangs
	owner  bool  // this element numbered the nodes
}

// New returns the space of the elements of the given order on a mesh. Triangles
// have one order only. The shear, from 0 to 1, is the strength of the mixed
// derivatives in the equations to be solved.
func New(m *mesh.Mesh, order int, shear float64) *Space {
	s := &Space{Mesh: m}
	switch {
	case m.Base.Triangles:
		s.Ref = element.Triangle()
	case skewed(m.Base, order, shear):
		s.Ref = element.SkewCube(m.Base.Dim, order)
	default:
		s.Ref = element.Cube(m.Base.Dim, order)
	}
	s.number()
	s.measure()
	s.matchingSizes = sync.OnceValue(s.findMatchingSizes)
	return s
}

// WithOrders returns the space for fields of the given orders, 0 or 2.
func (s *Space) WithOrders(orders []int) *Space {
	with := *s
	with.broken = nil
	if slices.Contains(orders, 0) {
		for _, order := range orders {
			with.broken = append(with.broken, order == 0)
		}
	}
	return &with
}

// Broken reports whether a field has the order 0.
func (s *Space) Broken(field int) bool { return s.broken != nil && s.broken[field] }

// Elements returns the number of elements.
func (s *Space) Elements() int { return s.Mesh.Elements() }

// Size returns the number of nodes of an element.
func (s *Space) Size() int { return len(s.Ref.Nodes) }

// Global returns the global node of each of an element's nodes. Those of a
// hanging face are the coarse neighbour's. A node appears twice if the element
// is its own neighbour.
func (s *Space) Global(e int) []int32 {
	n := s.Size()
	return s.global[e*n : (e+1)*n : (e+1)*n]
}

func (s *Space) facesOf(e int) []face { return s.faces[e*s.Ref.Faces : (e+1)*s.Ref.Faces] }

// Side returns the side of the domain that a face lies on, or -1.
func (s *Space) Side(e, face int) int { return int(s.faces[e*s.Ref.Faces+face].side) }

// Point returns the index among Points of an element's node, or -1 if the node
// is matched with a neighbour.
func (s *Space) Point(e, node int) int {
	r := s.Ref
	if node < r.Interior {
		return e*r.Interior + node
	}
	face := r.FaceOf(node)
	if f := &s.faces[e*r.Faces+face]; f.side >= 0 {
		return int(f.point) + node - r.FaceNode(face)
	}
	return -1
}

// Owns reports whether an element is the one that a node belongs to. Each
// global node belongs to one, and lies where that element has it.
func (s *Space) Owns(e, node int) bool {
	r := s.Ref
	return node < r.Interior || s.faces[e*r.Faces+r.FaceOf(node)].owner
}

// Region returns the name of the part of the domain that an element lies in.
func (s *Space) Region(e int) string { return s.Mesh.Base.Region(int(s.Mesh.Patch(e).Cell)) }

// number gives each face to the first of its elements, or to the coarse one.
func (s *Space) number() {
	r := s.Ref
	s.global = make([]int32, s.Elements()*s.Size())
	s.faces = make([]face, s.Elements()*r.Faces)
	s.Points = s.Elements() * r.Interior
	fresh := func(nodes []int32) {
		for i := range nodes {
			nodes[i] = int32(s.Nodes)
			s.Nodes++
		}
	}
	contacts := make([]mesh.Contact, len(s.faces))
	parallel.Chunks(len(contacts), 4096, func(_, first, end int) {
		for i := first; i < end; i++ {
			contacts[i] = s.Mesh.Across(i/r.Faces, i%r.Faces)
		}
	})
	var hanging [][2]int
	for e := range s.Elements() {
		for i := range r.Faces {
			f, nodes := &s.facesOf(e)[i], s.faceNodes(e, i)
			c := contacts[e*r.Faces+i]
			f.side = -1
			switch {
			case c.Element < 0:
				f.side, f.point, f.owner = int32(c.Side), int32(s.Points), true
				s.Points += r.PerFace
			case math.Abs(c.Scale) < 1:
				hanging = append(hanging, [2]int{e, i})
			case math.Abs(c.Scale) == 1 && s.facesOf(c.Element)[c.Face].owner:
				s.borrow(nodes, c)
			default:
				f.owner = true
			}
			if f.owner {
				fresh(nodes)
			}
			if i == 0 {
				fresh(s.Global(e)[:r.Interior])
			}
		}
	}
	for _, h := range hanging {
		c := contacts[h[0]*r.Faces+h[1]]
		s.borrow(s.faceNodes(h[0], h[1]), c)
		if c.Scale < 0 {
			c.Start[0] = 1 - c.Start[0]
		}
		s.facesOf(h[0])[h[1]].mortar = int8(1 + 2*c.Start[0] + 4*c.Start[1])
	}
	if len(hanging) > 0 {
		s.mortars = mortars(r)
	}
}

func (s *Space) faceNodes(e, face int) []int32 {
	return s.Global(e)[s.Ref.FaceNode(face):s.Ref.FaceNode(face+1)]
}

// borrow copies a neighbour's nodes, in this element's direction.
func (s *Space) borrow(nodes []int32, c mesh.Contact) {
	copy(nodes, s.faceNodes(c.Element, c.Face))
	if c.Scale < 0 {
		slices.Reverse(nodes)
	}
}

// mortars returns the matrices that interpolate a face's values to its parts.
func mortars(r *element.Reference) [][]float64 {
	var halves [2][][]float64
	for half := range halves {
		for _, t := range r.Gauss {
			halves[half] = append(halves[half], r.EdgeWeights((float64(half)+t)/2))
		}
	}
	k, n := r.Order, r.PerFace
	parts := make([][]float64, 1<<(r.Dim-1))
	for part := range parts {
		for ij := range n * n {
			i, j := ij/n, ij%n
			weight := halves[part%2][i%k][j%k]
			if r.Dim == 3 {
				weight *= halves[part/2][i/k][j/k]
			}
			parts[part] = append(parts[part], weight)
		}
	}
	return parts
}
