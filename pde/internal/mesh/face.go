package mesh

import "math"

// A Contact says what lies across one face of an element.
type Contact struct {
	// Element is the neighbour, or one of them if they are finer. On the
	// boundary it is -1, and Side is an index into the base mesh's Sides.
	Element, Face, Side int
	// The parameter t of this face is Start + Scale·t on the neighbour's. So
	// |Scale| is 1 between equals and ½ towards a coarser neighbour, and Scale
	// is negative if the two run opposite ways.
	Start [2]float64
	Scale float64
}

// Across returns what lies across a face of an element.
func (m *Mesh) Across(element, face int) Contact {
	c := m.across(m.leaves[element], face)
	if c.Element >= 0 {
		c.Element = int(m.nodes[c.Element].element)
	}
	return c
}

// across is Across in terms of tree nodes. It finds the leaf that holds a point
// just beyond the face, and then reads the face's ends in that leaf's
// coordinates.
func (m *Mesh) across(n int32, face int) Contact {
	const beyond = 1.0 / (1 << 16)
	patch := &m.nodes[n].Patch
	cell := int(patch.Cell)
	// The probe is off centre, since a finer neighbour has a vertex there.
	probeAt := [2]float64{0.3, 0.3}
	probe := patch.ToCell(m.FacePoint(face, probeAt, -beyond))
	points := [3][3]float64{
		patch.ToCell(m.FacePoint(face, [2]float64{0, 0}, 0)),
		patch.ToCell(m.FacePoint(face, [2]float64{1, 1}, 0)),
		patch.ToCell(m.FacePoint(face, probeAt, beyond)),
	}
	if outer, ok := m.commonFace(points[0], points[1]); ok {
		link := m.Base.Link(cell, outer)
		if link.Cell < 0 {
			return Contact{Element: -1, Side: link.Side}
		}
		for i, x := range points {
			t, depth := m.faceCoordinates(outer, x)
			if link.Flip {
				t[0] = 1 - t[0]
			}
			points[i] = m.FacePoint(link.Face, t, depth)
		}
		cell, probe = link.Cell, points[2]
	}

	other := m.find(cell, probe)
	start, end := m.nodes[other].FromCell(points[0]), m.nodes[other].FromCell(points[1])
	c := Contact{Element: int(other), Scale: 1}
	var ok bool
	if c.Face, ok = m.commonFace(start, end); !ok {
		c.Scale = math.Inf(1) // the neighbour is so fine that the probe passed it
	} else if m.Base.Dim > 1 {
		c.Start, _ = m.faceCoordinates(c.Face, start)
		t, _ := m.faceCoordinates(c.Face, end)
		c.Scale = t[0] - c.Start[0]
	}
	return c
}

// commonFace returns the face of the reference cell whose plane holds both points.
func (m *Mesh) commonFace(a, b [3]float64) (face int, ok bool) {
	for face := range m.Faces() {
		if _, depth := m.faceCoordinates(face, a); depth == 0 {
			if _, depth := m.faceCoordinates(face, b); depth == 0 {
				return face, true
			}
		}
	}
	return 0, false
}

// alongFace lists the coordinates that run along the faces across each axis.
var alongFace = [3][2]int{{1, 2}, {0, 2}, {0, 1}}

// FacePoint returns the point of the reference cell at parameter t of a face,
// moved inward by depth.
func (m *Mesh) FacePoint(face int, t [2]float64, depth float64) (x [3]float64) {
	if m.Base.Triangles {
		var b [3]float64
		b[face], b[(face+1)%3], b[(face+2)%3] = 1-t[0]-depth, t[0], depth
		return [3]float64{b[1], b[2]}
	}
	axis := face / 2
	for i := range m.Base.Dim - 1 {
		x[alongFace[axis][i]] = t[i]
	}
	if x[axis] = depth; face%2 == 1 {
		x[axis] = 1 - depth
	}
	return x
}

// faceCoordinates is the inverse of FacePoint.
func (m *Mesh) faceCoordinates(face int, x [3]float64) (t [2]float64, depth float64) {
	if m.Base.Triangles {
		b := [3]float64{1 - x[0] - x[1], x[0], x[1]}
		return [2]float64{b[(face+1)%3]}, b[(face+2)%3]
	}
	axis := face / 2
	if depth = x[axis]; face%2 == 1 {
		depth = 1 - depth
	}
	return [2]float64{x[alongFace[axis][0]], x[alongFace[axis][1]]}, depth
}
