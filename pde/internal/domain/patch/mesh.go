package patch

import "fmt"

// An Edge runs from one point of a mesh to another.
type Edge struct{ From, To int }

// Reversed returns the edge run the other way.
func (e Edge) Reversed() Edge { return Edge{e.To, e.From} }

// A Cell lists three or four points of a mesh, anticlockwise.
type Cell []int

// Edge returns the edge from corner k to the next.
func (c Cell) Edge(k int) Edge { return Edge{c[k], c[(k+1)%len(c)]} }

// A Mesh is a plane mesh of triangles, quadrilaterals or both.
type Mesh struct {
	Points []complex128
	Cells  []Cell
	// Sides names the edges of the boundary, which have their cell on the left.
	Sides map[Edge]string
	// Interfaces names edges inside the domain, in both directions. Cutting the
	// cells does not keep it.
	Interfaces map[Edge]string
	// Regions is nil, or names the region of each cell.
	Regions []string
	// Bubbles holds those of the quadrilaterals, under their first edges.
	Bubbles map[Edge]complex128
	bulges  map[Edge]Bulge
}

// NewMesh returns a mesh with straight edges and no names.
func NewMesh(points []complex128, cells []Cell) *Mesh {
	return &Mesh{
		Points: points, Cells: cells,
		Sides: map[Edge]string{}, Interfaces: map[Edge]string{}, Bubbles: map[Edge]complex128{}, bulges: map[Edge]Bulge{},
	}
}

// Add adds a point, and returns its index.
func (m *Mesh) Add(z complex128) int {
	m.Points = append(m.Points, z)
	return len(m.Points) - 1
}

// Bend gives an edge a bulge, in both cells that share it.
func (m *Mesh) Bend(e Edge, b Bulge) {
	if len(b) == 0 {
		delete(m.bulges, e)
		delete(m.bulges, e.Reversed())
		return
	}
	m.bulges[e], m.bulges[e.Reversed()] = b, b.Reversed()
}

// Bulge returns the bulge of an edge.
func (m *Mesh) Bulge(e Edge) Bulge { return m.bulges[e] }

// Patch returns the map of a cell.
func (m *Mesh) Patch(c Cell) Patch {
	p := Patch{N: len(c)}
	if p.N == 4 {
		p.Bubble = m.Bubbles[c.Edge(0)]
	}
	for k, v := range c {
		p.Corners[k], p.Bulges[k] = m.Points[v], m.bulges[c.Edge(k)]
	}
	return p
}

// Boundary returns the edges that belong to one cell only, in the order of the
// cells.
func (m *Mesh) Boundary() []Edge {
	var all []Edge
	has := map[Edge]bool{}
	for _, c := range m.Cells {
		for k := range c {
			all = append(all, c.Edge(k))
			has[c.Edge(k)] = true
		}
	}
	boundary := all[:0]
	for _, e := range all {
		if !has[e.Reversed()] {
			boundary = append(boundary, e)
		}
	}
	return boundary
}

// Named returns the edges of the side or interface of that name, each once, in the
// order of the cells.
func (m *Mesh) Named(name string) (edges []Edge) {
	for _, c := range m.Cells {
		for k := range c {
			if e := c.Edge(k); m.Sides[e] == name || e.From < e.To && m.Interfaces[e] == name {
				edges = append(edges, e)
			}
		}
	}
	return edges
}

// Check reports a cell that is folded or has no area. The corners are left out,
// since the determinant vanishes at the tip of a cusp.
func (m *Mesh) Check() error {
	for _, c := range m.Cells {
		p := m.Patch(c)
		if least, _ := p.Jacobians(0.01); !(least > 0) {
			return fmt.Errorf("the cell at %s is inverted or flat", Place(p.At(p.Middle())))
		}
	}
	return nil
}
