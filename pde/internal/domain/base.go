// Package domain turns the description of a domain into a base mesh: a few
// cells, each the smooth image of a reference cell, that meet face to face.
//
// The reference cell is the cube [0,1]ᵈ or the triangle (0,0), (1,0), (0,1).
// Face 2a+s of the cube is where coordinate a equals s, and is parametrized by
// the other coordinates in order. Face i of the triangle runs from its vertex
// i to its vertex (i+1) mod 3. Two cells parametrize a face that they share
// alike, or one the reverse of the other.
package domain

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
	D  [3][3]float64    // D[i][a] is ∂xᵢ/∂ξₐ; its determinant is positive
	DD [3][3][3]float64 // DD[i][a][b] is ∂²xᵢ/∂ξₐ∂ξᵦ
}
