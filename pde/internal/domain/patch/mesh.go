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
	// Bubbles holds those of the quadrilaterals, under their first edges.
	Bubbles map[Edge]complex128
	bulges  map[Edge]Bulge
}

// NewMesh returns a mesh with straight edges and no names.
func NewMesh(points []complex128, cells []Cell) *Mesh {
	return &Mesh{Points: points, Cells: cells, Sides: map[Edge]string{}, Bubbles: map[Edge]complex128{}, bulges: map[Edge]Bulge{}}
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

// Uniform cuts cells until all have the given number of corners, 3 or 4. Both
// cuts keep every symmetry of the mesh, and its boundary.
func (m *Mesh) Uniform(corners int) {
	for _, c := range m.Cells {
		switch {
		case len(c) == corners:
		case corners == 3:
			m.crossQuadrilaterals()
			return
		default:
			m.cutToQuadrilaterals()
			return
		}
	}
}

// crossQuadrilaterals cuts each quadrilateral into four triangles that meet at
// its centre.
func (m *Mesh) crossQuadrilaterals() {
	var cells []Cell
	for _, c := range m.Cells {
		if len(c) == 3 {
			cells = append(cells, c)
			continue
		}
		p := m.Patch(c)
		centre := m.Add(p.At(p.Middle()))
		for k := range c {
			m.trace(&p, Edge{c[k], centre}, p.Ref(k), p.Middle())
			cells = append(cells, Cell{c[k], c.Edge(k).To, centre})
		}
	}
	m.Cells = cells
}

// cutToQuadrilaterals joins the middle of every edge to a point inside its
// cells, which gives a quadrilateral at each corner of each cell. The parts of a
// curved cell follow its map along their edges and at their middles: exactly, if
// that is of second order.
func (m *Mesh) cutToQuadrilaterals() {
	var cells []Cell
	middles := map[Edge]int{}
	for _, c := range m.Cells {
		p := m.Patch(c)
		hub := p.hub()
		centre := m.Add(p.At(hub))
		var mid [4]int
		for k := range c {
			e := c.Edge(k)
			var done bool
			if mid[k], done = middles[e.Reversed()]; !done {
				mid[k] = m.halve(e)
				middles[e] = mid[k]
			}
			m.trace(&p, Edge{mid[k], centre}, (p.Ref(k)+p.Ref(k+1))/2, hub)
		}
		for k := range c {
			before := k + p.N - 1
			part := Cell{c[k], mid[k], centre, mid[before%p.N]}
			cells = append(cells, part)
			if p.Terms() > 0 {
				q := m.Patch(part)
				q.Centre(p.At((4*p.Ref(k)+p.Ref(k+1)+p.Ref(before)+2*hub)/8), 8*p.Box().Ulp())
				m.Bubbles[part.Edge(0)] = q.Bubble
			}
		}
	}
	m.Cells = cells
}

// hub returns the reference point at which the cuts of a cell meet. In a
// triangle it is the incentre of the middles of the edges, where the angles are
// 90° plus half those of the triangle. The centroid would leave corners that
// are almost flat in a slender one.
func (p *Patch) hub() complex128 {
	if p.N == 4 {
		return p.Middle()
	}
	var hub complex128
	perimeter := 0.0
	for k := range 3 {
		length := Norm(p.Corners[(k+1)%3] - p.Corners[k])
		hub += Scale(length/2, p.Ref(k)+p.Ref(k+1))
		perimeter += length
	}
	return Scale(1/perimeter, hub)
}

// halve adds the middle of an edge, whose halves inherit its shape and name.
func (m *Mesh) halve(e Edge) int {
	a, b, bulge := m.Points[e.From], m.Points[e.To], m.bulges[e]
	x, _ := bulge.Along(a, b, 0.5)
	mid := m.Add(x)
	for i, half := range []Edge{{e.From, mid}, {mid, e.To}} {
		if name, ok := m.Sides[e]; ok {
			m.Sides[half] = name
		}
		if len(bulge) > 0 {
			part, _ := Fit(func(s float64) complex128 {
				x, _ := bulge.Along(0, b-a, (float64(i)+s)/2)
				return x
			}, len(bulge)+1, BoxOf(0, b-a).Ulp())
			m.Bend(half, part)
		}
	}
	delete(m.Sides, e)
	return mid
}

// trace bends a new edge to follow the image of a reference segment under p,
// so that the parts of a sound curved cell are sound.
func (m *Mesh) trace(p *Patch, e Edge, from, to complex128) {
	if p.Terms() == 0 {
		return
	}
	local := *p // at the origin, where rounding is least
	for k := range p.N {
		local.Corners[k] -= p.Corners[0]
	}
	bulge, _ := Fit(func(s float64) complex128 { return local.At(Lerp(from, to, s)) }, p.Terms()+3, 4*local.Box().Ulp())
	m.Bend(e, bulge)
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
