package domain

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// A plane is an unstructured mesh in two dimensions, all of triangles or all of
// quadrilaterals.
type plane struct {
	mesh    *patch.Mesh
	patches []patch.Patch
	links   [][4]Link
	box     patch.Box
	index   func() *tree
	text    func() []byte
}

// edgeUse is edge k of a cell.
type edgeUse struct{ cell, k int }

// edgeUses finds the cell on the left of every edge.
func edgeUses(m *patch.Mesh) (map[patch.Edge]edgeUse, error) {
	uses := make(map[patch.Edge]edgeUse, 4*len(m.Cells))
	for i, c := range m.Cells {
		for k := range c {
			e := c.Edge(k)
			if _, ok := uses[e]; ok {
				return nil, fmt.Errorf("two cells overlap at %s", patch.Place(m.Points[e.From]))
			}
			uses[e] = edgeUse{i, k}
		}
	}
	return uses, nil
}

// faceOf returns the face that is edge k of a cell with n corners, and whether
// the face's parameter runs against the edge.
func faceOf(n, k int) (face int, against bool) {
	if n == 3 {
		return k, false
	}
	return squareFaces[k], k >= 2
}

// newPlane links the cells of a mesh, which all have the same number of corners.
func newPlane(m *patch.Mesh) (*Base, error) {
	uses, err := edgeUses(m)
	if err != nil {
		return nil, err
	}
	g := &plane{mesh: m, patches: make([]patch.Patch, len(m.Cells)), links: make([][4]Link, len(m.Cells))}
	b := &Base{Dim: 2, Triangles: len(m.Cells[0]) == 3, Sides: sideNames(m), shape: g}
	b.setRegions(m.Regions)
	g.box = patch.BoxOf(m.Points[m.Cells[0][0]])
	for i, c := range m.Cells {
		p := m.Patch(c)
		g.patches[i] = p
		for k := range c {
			e := c.Edge(k)
			face, against := faceOf(p.N, k)
			if other, ok := uses[e.Reversed()]; ok {
				otherFace, otherAgainst := faceOf(p.N, other.k)
				g.links[i][face] = Link{Cell: other.cell, Face: otherFace, Flip: against == otherAgainst}
				continue
			}
			side, named := slices.BinarySearch(b.Sides, m.Sides[e])
			if !named {
				return nil, fmt.Errorf("the boundary has no name at %s", patch.Place(p.Corners[k]))
			}
			g.links[i][face] = Link{Cell: -1, Side: side}
			g.box = g.box.Join(p.Bulges[k].Box(m.Points[e.From], m.Points[e.To]))
		}
	}
	g.index = sync.OnceValue(func() *tree { return newTree(g.patches, g.box.Slack()) })
	g.text = sync.OnceValue(func() []byte { return g.write(b.Sides) })
	return b, nil
}

// sideNames returns the names on the boundary, sorted.
func sideNames(m *patch.Mesh) []string {
	return slices.Compact(slices.Sorted(maps.Values(m.Sides)))
}

func (g *plane) cells() int { return len(g.patches) }

func (g *plane) link(cell, face int) Link { return g.links[cell][face] }

func (g *plane) affine(cell int) bool { return g.patches[cell].Affine() }

func (g *plane) jet(cell int, ref [3]float64) (j Jet) {
	p := g.patches[cell].Jet(ref[0], ref[1])
	j.X[0], j.X[1] = real(p.X), imag(p.X)
	j.D[0][0], j.D[1][0] = real(p.U), imag(p.U)
	j.D[0][1], j.D[1][1] = real(p.V), imag(p.V)
	j.DD[0][0][0], j.DD[1][0][0] = real(p.UU), imag(p.UU)
	j.DD[0][0][1], j.DD[1][0][1] = real(p.UV), imag(p.UV)
	j.DD[0][1][0], j.DD[1][1][0] = real(p.UV), imag(p.UV)
	j.DD[0][1][1], j.DD[1][1][1] = real(p.VV), imag(p.VV)
	return j
}

func (g *plane) locate(x [3]float64) (cell int, ref [3]float64, ok bool) {
	cell, at, ok := g.index().locate(complex(x[0], x[1]))
	return cell, [3]float64{real(at), imag(at)}, ok
}

func (g *plane) bounds() (lo, hi [3]float64) {
	return [3]float64{real(g.box.Lo), imag(g.box.Lo)}, [3]float64{real(g.box.Hi), imag(g.box.Hi)}
}
