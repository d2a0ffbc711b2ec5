// Package domain turns the description of a domain into a base mesh: a few
// cells, each the smooth image of a reference cell, that meet face to face.
//
// The reference cell is the cube [0,1]ᵈ or the triangle (0,0), (1,0), (0,1).
// Face 2a+s of the cube is where coordinate a equals s, and is parametrized by
// the other coordinates in order. Face i of the triangle runs from its vertex
// i to its vertex (i+1) mod 3. Two cells parametrize a face that they share
// alike, or one the reverse of the other.
//
// A mesh is a box (box.go), or a plane mesh (plane.go) made from a disk (disk.go),
// a polygon (package polygon) or a file (meshfile.go, package gmsh). Package patch
// holds the geometry of curved cells.
package domain

import (
	"bytes"
	"slices"
)

// A Link says what lies across one face of a cell.
type Link struct {
	Cell int  // the neighbour, or -1 on the boundary
	Face int  // the neighbour's face
	Flip bool // the neighbour's parameter runs the other way; only in the plane
	Side int  // on the boundary, an index into Base.Sides
}

// A Jet is a cell's map at one reference point ξ, with its derivatives.
type Jet struct {
	X  [3]float64
	D  [3][3]float64    // D[i][a] is ∂xᵢ/∂ξₐ; its determinant is positive, but at the tip of a cusp
	DD [3][3][3]float64 // DD[i][a][b] is ∂²xᵢ/∂ξₐ∂ξᵦ
}

// A Base is a base mesh. It never changes, and is safe for concurrent use.
type Base struct {
	Dim       int
	Triangles bool     // the cells are triangles, not cubes
	Sides     []string // the names of the parts of the boundary
	// Regions holds the names of the physical surfaces of a Gmsh mesh, sorted.
	Regions []string
	// Warnings says what in the description is probably not as the user meant it.
	// It is not stored.
	Warnings []string
	regions  []string // of each cell, or nil
	shape    shape
}

// A shape is one kind of base mesh: a [box] or a [plane].
type shape interface {
	cells() int
	link(cell, face int) Link
	jet(cell int, ref [3]float64) Jet
	affine(cell int) bool
	locate(x [3]float64) (cell int, ref [3]float64, ok bool)
	bounds() (lo, hi [3]float64)
	encode() (internal []float64, text []byte)
}

// Cells returns the number of cells. In one dimension they are numbered by
// increasing x.
func (b *Base) Cells() int { return b.shape.cells() }

// Region returns the name of the physical surface that holds a cell, or "" if
// there is none.
func (b *Base) Region(cell int) string {
	if b.regions == nil {
		return ""
	}
	return b.regions[cell]
}

// Link returns what lies across a face. Periodic faces are linked like any
// other, even from a cell to itself.
func (b *Base) Link(cell, face int) Link { return b.shape.link(cell, face) }

// Map returns a cell's map at a reference point. Entries that belong to unused
// dimensions are zero.
func (b *Base) Map(cell int, ref [3]float64) Jet { return b.shape.jet(cell, ref) }

// Affine reports whether a cell's D is constant and its DD zero.
func (b *Base) Affine(cell int) bool { return b.shape.affine(cell) }

// Locate inverts Map. A point that misses the domain by rounding only is taken
// to the boundary, so ref always lies in the reference cell.
func (b *Base) Locate(x [3]float64) (cell int, ref [3]float64, ok bool) {
	return b.shape.locate(x)
}

// Bounds returns the corners of the smallest box that holds the domain.
func (b *Base) Bounds() (lo, hi [3]float64) { return b.shape.bounds() }

// Encode returns all that [Decode] needs to rebuild the mesh bit for bit: a few
// numbers, and lines of ASCII text. A box with few break points needs no text.
func (b *Base) Encode() (internal []float64, text []byte) {
	internal, text = b.shape.encode()
	return internal, b.appendRegions(text)
}

// Same reports whether two meshes have the same cells and side names. Their
// regions may differ, so a refinement of one serves for the other.
func (b *Base) Same(o *Base) bool {
	if b == o {
		return true
	}
	bInternal, bText := b.shape.encode()
	oInternal, oText := o.shape.encode()
	return slices.Equal(bInternal, oInternal) && bytes.Equal(bText, oText)
}
