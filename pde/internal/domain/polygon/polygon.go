// Package polygon meshes a simple polygon, some of whose sides may be curves.
//
// The description becomes an outline of smooth pieces, with a polyline, the
// trail, that searches start from (outline.go, curve.go, fit.go), and is checked
// for crossings (crossing.go). Simple shapes get a grid, a star or a fan of cells
// (grid.go). Any other has its symmetries found (symmetry.go), and one sector is
// triangulated (sector.go, split.go) and copied (assemble.go).
package polygon

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// Unnamed is the name of a side that the user has not named.
const Unnamed = "boundary"

// maxVertices bounds a polygon, since meshing takes quadratic time.
const maxVertices = 10000

// A Polygon describes a domain.
type Polygon struct {
	Vertices [][2]float64 // either way round
	Sides    []string     // empty, or a name for each edge
	Curved   []string     // the sides that follow Curve
	Curve    Curve
}

// Mesh returns a mesh of few and well-shaped cells, all triangles or all
// quadrilaterals, that has the polygon's symmetries.
func (p Polygon) Mesh() (m *patch.Mesh, err error) {
	defer rescue(&err)
	o, err := p.outline()
	if err != nil {
		return nil, err
	}
	grid := o.grid()
	if grid != nil && (len(o.corners) == 4 || len(grid.Cells) <= 4*len(o.corners)) {
		return grid, nil
	}
	if m, err = o.triangulate(o.symmetry()); err != nil {
		// A symmetry that holds only roughly may be of no use.
		m, err = o.triangulate(symmetry{order: 1})
	}
	if grid != nil && (err != nil || len(grid.Cells) <= 3*len(m.Cells)) {
		return grid, nil
	}
	return m, err
}

// outline returns the checked boundary, running anticlockwise.
func (p Polygon) outline() (*outline, error) {
	pieces, err := p.edges()
	if err != nil {
		return nil, err
	}
	o := &outline{pieces: pieces, box: p.box()}
	if err := o.box.Check(); err != nil {
		return nil, fmt.Errorf("the polygon cannot be meshed: %w", err)
	}
	if err := p.bend(o); err != nil {
		return nil, err
	}
	if err := o.survey(); err != nil {
		return nil, err
	}
	if err := o.checkSimple(); err != nil {
		return nil, err
	}
	if area(places(o.trail)) < 0 {
		o.reverse()
		if err := o.survey(); err != nil {
			return nil, err
		}
	}
	if err := o.measureNoise(); err != nil {
		return nil, err
	}
	if err := o.cutAtBreaks(); err != nil {
		return nil, err
	}
	o.findCorners()
	return o, nil
}

// edges returns the edges as straight pieces. The first vertex may be repeated at
// the end.
func (p Polygon) edges() ([]piece, error) {
	n := len(p.Vertices)
	if n > maxVertices {
		return nil, fmt.Errorf("the polygon has %d vertices, more than the %d allowed; describe it by Curve, or mesh it with Gmsh", n, maxVertices)
	}
	if n > 1 && p.Vertices[0] == p.Vertices[n-1] && (len(p.Sides) != n || !slices.Contains(p.Curved, p.Sides[n-1])) {
		n--
	}
	if len(p.Sides) > 0 && len(p.Sides) != n && len(p.Sides) != len(p.Vertices) {
		return nil, fmt.Errorf("sides has %d names, but the polygon has %d edges", len(p.Sides), n)
	}
	if n == 0 || n < 3 && len(p.Curved) == 0 {
		return nil, errors.New("a polygon needs three vertices or more, unless a side is curved")
	}
	pieces := make([]piece, n)
	for i := range pieces {
		a, b := p.Vertices[i], p.Vertices[(i+1)%n]
		pieces[i] = piece{side: Unnamed, from: complex(a[0], a[1]), to: complex(b[0], b[1]), edge: i + 1}
		if len(p.Sides) > 0 {
			pieces[i].side = p.Sides[i]
		}
		if !finite(pieces[i].from) {
			return nil, fmt.Errorf("vertex %d of the polygon is (%g, %g); it must be finite", i+1, a[0], a[1])
		}
	}
	for _, name := range p.Curved {
		if !slices.Contains(p.Sides[:min(n, len(p.Sides))], name) {
			return nil, unknownSide(name, p.Sides)
		}
	}
	return pieces, nil
}

// box returns the rough extent of the domain.
func (p Polygon) box() patch.Box {
	var points []complex128
	for _, v := range p.Vertices {
		points = append(points, complex(v[0], v[1]))
	}
	for _, side := range p.Curved {
		path := p.Curve.path(side)
		for i := range 62 {
			points = append(points, path(float64(i)/61))
		}
	}
	return patch.BoxOf(points...)
}

// bend lays the curved edges on their curves, and moves vertices onto them.
func (p Polygon) bend(o *outline) error {
	for _, side := range p.Curved {
		var edges []*piece
		for i := range o.pieces {
			if o.pieces[i].side == side {
				edges = append(edges, &o.pieces[i])
			}
		}
		if err := attach(edges, p.Curve, o.box); err != nil {
			return err
		}
	}
	for i := range o.pieces {
		in, out := o.pieceAt(float64(i-1)), &o.pieces[i]
		z := out.from
		if out.path != nil {
			z = out.path(0)
		} else if in.path != nil {
			z = in.path(1)
		}
		if patch.Norm(z-out.from) > 4*o.box.Ulp() {
			in.to, out.from = z, z
		}
	}
	for _, e := range o.pieces {
		if e.path == nil && patch.Norm(e.to-e.from) <= 100*o.box.Slack() {
			return fmt.Errorf("vertices %d and %d of the polygon are both at %s; remove one", e.edge, e.edge%len(o.pieces)+1, patch.Place(e.from))
		}
	}
	return nil
}

// reverse turns the pieces round.
func (o *outline) reverse() {
	slices.Reverse(o.pieces)
	for i, p := range o.pieces {
		o.pieces[i] = p.part(1, 0)
		o.pieces[i].from, o.pieces[i].to = p.to, p.from
	}
}
