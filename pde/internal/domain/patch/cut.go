package patch

import "math"

const (
	// Needle is the angle below which collocation in a kite has spurious unstable
	// eigenvalues. In a parallelogram it has none, so the tip of such a triangle
	// is cut off as one, at the share needleCut of its edges.
	Needle    = 17.5 * math.Pi / 180
	needleCut = 0.2
	// Hair is the angle below which that costs accuracy and cures nothing.
	Hair = 0.25 * math.Pi / 180
)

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

// replace sets the cells, of which each was cut from the old cell given in parents.
func (m *Mesh) replace(cells []Cell, parents []int) {
	m.Cells = cells
	if old := m.Regions; old != nil {
		m.Regions = make([]string, len(cells))
		for i, parent := range parents {
			m.Regions[i] = old[parent]
		}
	}
}

// crossQuadrilaterals cuts each quadrilateral into four triangles that meet at
// its centre.
func (m *Mesh) crossQuadrilaterals() {
	var cells []Cell
	var parents []int
	for i, c := range m.Cells {
		if len(c) == 3 {
			cells, parents = append(cells, c), append(parents, i)
			continue
		}
		p := m.Patch(c)
		centre := m.Add(p.At(p.Middle()))
		for k := range c {
			m.trace(&p, Edge{c[k], centre}, p.Ref(k), p.Middle())
			cells, parents = append(cells, Cell{c[k], c.Edge(k).To, centre}), append(parents, i)
		}
	}
	m.replace(cells, parents)
}

// cutToQuadrilaterals joins a point on every edge to a point inside its cells,
// which gives a quadrilateral at each corner of each cell. The parts of a curved
// cell follow its map along their edges and at their middles: exactly, if that is
// of second order.
func (m *Mesh) cutToQuadrilaterals() {
	var cells []Cell
	var parents []int
	middles, needles := map[Edge]int{}, m.needles()
	for i, c := range m.Cells {
		p := m.Patch(c)
		var shares [4]float64
		var refs [4]complex128
		for k := range c {
			shares[k] = 0.5
			if e := c.Edge(k); needles[e] && !needles[e.Reversed()] {
				shares[k] = needleCut
			} else if !needles[e] && needles[e.Reversed()] {
				shares[k] = 1 - needleCut
			}
			refs[k] = Lerp(p.Ref(k), p.Ref(k+1), shares[k])
		}
		hub := p.hub(shares, refs)
		centre := m.Add(p.At(hub))
		var mid [4]int
		for k := range c {
			e := c.Edge(k)
			var done bool
			if mid[k], done = middles[e.Reversed()]; !done {
				mid[k] = m.divide(e, shares[k])
				middles[e] = mid[k]
			}
			m.trace(&p, Edge{mid[k], centre}, refs[k], hub)
		}
		for k := range c {
			before := (k + p.N - 1) % p.N
			part := Cell{c[k], mid[k], centre, mid[before]}
			cells, parents = append(cells, part), append(parents, i)
			if p.Terms() > 0 {
				q := m.Patch(part)
				q.Centre(p.At((p.Ref(k)+refs[k]+hub+refs[before])/4), 8*p.Box().Ulp())
				m.Bubbles[part.Edge(0)] = q.Bubble
			}
		}
	}
	m.replace(cells, parents)
}

// needles returns the edges that leave the tips of slender triangles.
func (m *Mesh) needles() map[Edge]bool {
	edges := map[Edge]bool{}
	for _, c := range m.Cells {
		p := m.Patch(c)
		for k := 0; k < 3 && p.N == 3; k++ {
			if angle := p.Angle(k); angle >= Hair && angle < Needle {
				edges[c.Edge(k)], edges[c.Edge((k+2)%3).Reversed()] = true, true
			}
		}
	}
	return edges
}

// hub returns the reference point at which the cuts of a cell meet, given where
// they leave its edges. In a triangle that is no needle it is the incentre of those
// places, which keeps the angles farther from flat than the centroid does.
func (p *Patch) hub(shares [4]float64, refs [4]complex128) complex128 {
	if p.N == 4 {
		return complex(real(refs[0]+refs[2])/2, imag(refs[1]+refs[3])/2)
	}
	straight := Patch{N: 3, Corners: p.Corners}
	var hub complex128
	perimeter := 0.0
	for k := range 3 {
		next, last := (k+1)%3, (k+2)%3
		if shares[k] < 0.5 && shares[next] == 0.5 && shares[last] > 0.5 {
			return refs[k] + refs[last] - p.Ref(k)
		}
		length := Norm(straight.At(refs[next]) - straight.At(refs[last]))
		hub += Scale(length, refs[k])
		perimeter += length
	}
	return Scale(1/perimeter, hub)
}

// divide adds a point at a share of an edge, whose parts inherit its shape and name.
func (m *Mesh) divide(e Edge, share float64) int {
	a, b, bulge := m.Points[e.From], m.Points[e.To], m.bulges[e]
	x, _ := bulge.Along(a, b, share)
	mid := m.Add(x)
	ends := [3]float64{0, share, 1}
	for i, part := range []Edge{{e.From, mid}, {mid, e.To}} {
		if name, ok := m.Sides[e]; ok {
			m.Sides[part] = name
		}
		if len(bulge) > 0 {
			shape, _ := Fit(func(s float64) complex128 {
				x, _ := bulge.Along(0, b-a, (1-s)*ends[i]+s*ends[i+1])
				return x
			}, len(bulge)+1, BoxOf(0, b-a).Ulp())
			m.Bend(part, shape)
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
