package mesh

import (
	"math"
	"slices"
)

// A Mark asks for a change of an element.
type Mark int8

// The marks. Siblings merge only if all of them are marked Coarsen.
const (
	Keep Mark = iota
	Refine
	Coarsen
)

// Deepen returns the mesh with another least depth. Elements that are finer
// than that stay.
func (m *Mesh) Deepen(depth int) *Mesh {
	next := &Mesh{Base: m.Base, Depth: depth, nodes: slices.Clone(m.nodes)}
	adapted := m.Adapted()
	next.walk(func(n int32) {
		switch level := int(next.nodes[n].level); {
		case next.nodes[n].child != 0 || level >= next.levels(depth):
		case level%2 == 0:
			next.halve(n)
		default:
			next.splitLongest(n)
		}
	})
	if adapted {
		next.close()
	}
	next.number()
	return next
}

// Halved returns the mesh with every element halved in each direction.
func (m *Mesh) Halved() *Mesh {
	next := &Mesh{Base: m.Base, Depth: m.Depth + 1, nodes: slices.Clone(m.nodes)}
	for _, n := range m.leaves {
		next.halve(n)
	}
	next.number()
	return next
}

// Adapt returns the mesh changed as marked, with the further splits that keep
// it graded or conforming.
func (m *Mesh) Adapt(marks []Mark) *Mesh {
	next := roots(m.Base)
	next.Depth = m.Depth
	var follow func(old, n int32)
	follow = func(old, n int32) {
		from := &m.nodes[old]
		switch {
		case from.child == 0:
			if marks[from.element] == Refine {
				next.splitLongest(n)
			}
		case !m.merges(from, marks):
			first := next.split(n, int(from.edge))
			for c := range m.children() {
				follow(from.child+c, first+c)
			}
		}
	}
	for cell := range int32(m.Base.Cells()) {
		follow(cell, cell)
	}
	next.close()
	next.number()
	return next
}

func (m *Mesh) merges(parent *node, marks []Mark) bool {
	if int(parent.level) < m.levels(m.Depth) {
		return false
	}
	for _, child := range m.nodes[parent.child : parent.child+m.children()] {
		if child.child != 0 || marks[child.element] != Coarsen {
			return false
		}
	}
	return true
}

// close splits leaves until none is too coarse for a neighbour.
func (m *Mesh) close() {
	least := 0.5
	if m.Base.Triangles {
		least = 1
	}
	for changed := true; changed; {
		changed = false
		for n := int32(0); int(n) < len(m.nodes); n++ {
			for face := 0; face < m.Faces() && m.nodes[n].child == 0; face++ {
				if c := m.across(n, face); c.Element >= 0 && math.Abs(c.Scale) < least {
					m.splitLongest(int32(c.Element))
					changed = true
				}
			}
		}
	}
}

// split gives a leaf its children, and returns the first.
func (m *Mesh) split(n int32, edge int) int32 {
	first := int32(len(m.nodes))
	m.nodes[n].child, m.nodes[n].edge = first, int8(edge)
	parent := m.nodes[n]
	for c := range m.children() {
		child := node{level: parent.level + 1}
		if m.Base.Triangles {
			child.Patch = parent.bisect(edge, c)
		} else {
			child.Patch = parent.half(c)
		}
		m.nodes = append(m.nodes, child)
	}
	return first
}

// splitLongest splits a cube, or a triangle across its longest edge.
func (m *Mesh) splitLongest(n int32) int32 {
	if !m.Base.Triangles {
		return m.split(n, 0)
	}
	p := &m.nodes[n].Patch
	longest, best := 0, 0.0
	for edge := range 3 {
		// The tangent at the midpoint measures tiny edges without cancellation.
		from, to := triangleVertices[edge], triangleVertices[(edge+1)%3]
		jet := p.compose(m.Base.Map(int(p.Cell), p.ToCell(m.FacePoint(edge, [2]float64{0.5}, 0))), 2)
		dx, dy := to[0]-from[0], to[1]-from[1]
		if length := math.Hypot(jet.D[0][0]*dx+jet.D[0][1]*dy, jet.D[1][0]*dx+jet.D[1][1]*dy); length > best*(1+1e-9) {
			longest, best = edge, length
		}
	}
	return m.split(n, longest)
}

// halve splits a leaf so that all its edges are halved: a triangle across its
// longest edge, and then across the other two.
func (m *Mesh) halve(n int32) {
	first := m.splitLongest(n)
	if m.Base.Triangles {
		edge := int(m.nodes[n].edge)
		m.split(first, (edge+2)%3)
		m.split(first+1, (edge+1)%3)
	}
}
