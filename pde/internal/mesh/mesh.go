// Package mesh refines a base mesh into elements.
//
// Each base cell is the root of a tree. A cube splits into 2ᵈ halves, and
// neighbours may then differ by one level, which leaves hanging faces. A
// triangle splits in two across an edge, and the mesh is kept conforming by
// Rivara's longest-edge bisection. All of this happens in the reference
// coordinates of the base cells, where every number is dyadic and so exact.
package mesh

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/internal/domain"
)

// MaxDepth is how often a base cell can be halved.
const MaxDepth = 30

// A Mesh is a refined base mesh. It never changes once it is returned.
type Mesh struct {
	Base *domain.Base
	// Depth is how often every base cell is halved at least.
	Depth int

	nodes  []node  // the base cells come first
	leaves []int32 // the node of each element, in the order of the trees
}

type node struct {
	Patch
	child   int32 // the first of the children, or 0 for a leaf
	element int32 // of a leaf
	level   int8  // splits since the base cell
	edge    int8  // the edge that a triangle is split across
}

// Uniform returns the mesh with every base cell halved depth times.
func Uniform(base *domain.Base, depth int) *Mesh {
	return roots(base).Deepen(depth)
}

func roots(base *domain.Base) *Mesh {
	m := &Mesh{Base: base, nodes: make([]node, base.Cells())}
	for cell := range m.nodes {
		m.nodes[cell].Patch = Patch{Cell: int32(cell), axes: [2][2]float64{{1, 0}, {0, 1}}}
	}
	m.number()
	return m
}

// Elements returns the number of elements.
func (m *Mesh) Elements() int { return len(m.leaves) }

// Patch returns the part of a base cell that an element covers.
func (m *Mesh) Patch(element int) *Patch { return &m.nodes[m.leaves[element]].Patch }

// Faces returns the number of faces of an element.
func (m *Mesh) Faces() int {
	if m.Base.Triangles {
		return 3
	}
	return 2 * m.Base.Dim
}

// Adapted reports whether the mesh is finer than its depth anywhere.
func (m *Mesh) Adapted() bool {
	return float64(m.Elements()) > math.Ldexp(float64(m.Base.Cells()), m.Base.Dim*m.Depth)
}

// CanRefine reports whether an element is above the greatest depth.
func (m *Mesh) CanRefine(element int) bool {
	return int(m.nodes[m.leaves[element]].level) < m.levels(MaxDepth)
}

// levels returns the number of splits that halve a cell depth times.
func (m *Mesh) levels(depth int) int {
	if m.Base.Triangles {
		return 2 * depth
	}
	return depth
}

func (m *Mesh) children() int32 {
	if m.Base.Triangles {
		return 2
	}
	return 1 << m.Base.Dim
}

// walk visits the nodes of all trees, parents first. It enters children that
// visit itself has made.
func (m *Mesh) walk(visit func(n int32)) {
	var descend func(n int32)
	descend = func(n int32) {
		visit(n)
		if first := m.nodes[n].child; first != 0 {
			for c := range m.children() {
				descend(first + c)
			}
		}
	}
	for cell := range m.Base.Cells() {
		descend(int32(cell))
	}
}

// number lists the leaves as elements.
func (m *Mesh) number() {
	m.leaves = nil
	m.walk(func(n int32) {
		if m.nodes[n].child == 0 {
			m.nodes[n].element = int32(len(m.leaves))
			m.leaves = append(m.leaves, n)
		}
	})
}

// Find returns the element that holds a point of a base cell.
func (m *Mesh) Find(cell int, x [3]float64) int { return int(m.nodes[m.find(cell, x)].element) }

func (m *Mesh) find(cell int, x [3]float64) int32 {
	if m.Base.Triangles {
		x = [3]float64{1 - x[0] - x[1], x[0], x[1]} // barycentric
	}
	n := int32(cell)
	for m.nodes[n].child != 0 {
		parent := &m.nodes[n]
		n = parent.child
		if m.Base.Triangles {
			kept, lost := parent.edge, (parent.edge+1)%3
			if x[kept] < x[lost] {
				kept, lost = lost, kept
				n++
			}
			x[kept], x[lost] = x[kept]-x[lost], 2*x[lost]
			continue
		}
		for a := range m.Base.Dim {
			if x[a] *= 2; x[a] >= 1 {
				x[a]--
				n += 1 << a
			}
		}
	}
	return n
}

// Locate returns the element that holds a place, and its coordinates there.
func (m *Mesh) Locate(place [3]float64) (element int, local [3]float64, ok bool) {
	cell, x, ok := m.Base.Locate(place)
	if !ok {
		return 0, local, false
	}
	element = m.Find(cell, x)
	return element, m.Patch(element).FromCell(x), true
}

// Map returns an element's map, and its derivatives, at a point of the
// reference cell.
func (m *Mesh) Map(element int, local [3]float64) domain.Jet {
	p := m.Patch(element)
	return p.compose(m.Base.Map(int(p.Cell), p.ToCell(local)), m.Base.Dim)
}
