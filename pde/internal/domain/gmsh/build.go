package gmsh

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// A builder turns elements into a mesh.
type builder struct {
	*file
	mesh  *patch.Mesh
	index map[int]int // the point of each corner node
	tags  []int       // the element of each cell
	uses  map[patch.Edge]edgeUse
}

// An edgeUse is the cell to the left of an edge, and the bulge that it gives it.
type edgeUse struct {
	cell  int
	bulge complex128
}

// Read returns the mesh in a file. Each element may run either way round. An edge
// or a cell takes the name of its physical group, or the group's number if it has
// none, and stays unnamed if it is in no group. The warning, if it is not empty,
// lists the groups that have a name and no elements.
func Read(data []byte) (m *patch.Mesh, warning string, err error) {
	f, err := parse(data)
	if err != nil {
		return nil, "", err
	}
	if err := f.checkNodes(); err != nil {
		return nil, "", err
	}
	b := &builder{file: f, mesh: patch.NewMesh(nil, nil), index: map[int]int{}, uses: map[patch.Edge]edgeUse{}}
	// Version 2.2 repeats an element for each physical group that it is in.
	seen := map[[4]int]int{}
	var groups [][]int // of each cell
	for _, e := range f.cells {
		key := [4]int{3: math.MaxInt}
		copy(key[:], e.nodes[:e.corners])
		slices.Sort(key[:])
		if cell, ok := seen[key]; ok {
			groups[cell] = slices.Concat(groups[cell], e.groups)
			continue
		}
		seen[key], groups = len(groups), append(groups, e.groups)
		if err := b.add(e); err != nil {
			return nil, "", err
		}
	}
	b.nameEdges()
	b.nameRegions(groups)
	return b.mesh, f.lostGroups(), nil
}

// place returns the x and y of a node.
func (f *file) place(tag int) complex128 { return complex(f.nodes[tag][0], f.nodes[tag][1]) }

// checkNodes makes sure that the cells' nodes exist, and share one value of z.
func (f *file) checkNodes() error {
	if len(f.cells) == 0 {
		return errors.New("it has no triangles or quadrilaterals; mesh with `gmsh -2`, and if there are physical groups add a Physical Surface, since Gmsh saves only what is in one")
	}
	first := f.cells[0].nodes[0]
	box, farthest := patch.BoxOf(f.place(first)), first
	height := func(tag int) float64 { return math.Abs(f.nodes[tag][2] - f.nodes[first][2]) }
	for _, e := range f.cells {
		for _, tag := range e.nodes {
			if _, ok := f.nodes[tag]; !ok {
				return fmt.Errorf("element %d uses node %d, which is not in $Nodes", e.tag, tag)
			}
			box = box.Join(patch.BoxOf(f.place(tag)))
			if height(tag) > height(farthest) {
				farthest = tag
			}
		}
	}
	if height(farthest) > 1e-9*box.Size() {
		return fmt.Errorf("the mesh is 3D: node %d has z = %g, but node %d has z = %g; only meshes parallel to the x-y plane are read", farthest, f.nodes[farthest][2], first, f.nodes[first][2])
	}
	return box.Check()
}

// shape returns the map of an element, in the order of its nodes.
func (f *file) shape(e element) patch.Patch {
	p := patch.Patch{N: e.corners}
	for k := range p.N {
		a, b := f.place(e.nodes[k]), f.place(e.nodes[(k+1)%p.N])
		p.Corners[k] = a
		if len(e.nodes) > p.N {
			// Gmsh finds the middle of a straight edge to some ten digits only.
			if off := f.place(e.nodes[p.N+k]) - (a+b)/2; patch.Norm(off) > 1e-8*patch.Norm(b-a) {
				p.Bulges[k] = patch.Bulge{patch.Scale(4, off)}
			}
		}
	}
	if len(e.nodes) == 9 {
		p.Centre(f.place(e.nodes[8]), 1e-8*p.Box().Size())
	}
	return p
}

// add makes an element a cell.
func (b *builder) add(e element) error {
	p := b.shape(e)
	least, most := p.Jacobians(0)
	flipped := most < -least
	if flipped {
		least, most = -most, -least
	}
	size := p.Box().Size()
	switch {
	case !(most > 1e-11*size*size):
		return fmt.Errorf("element %d at %s is flat: it has no area; move its nodes %v apart, or mesh again", e.tag, patch.Place(p.At(p.Middle())), e.nodes[:p.N])
	case !(least > 1e-9*most):
		return fmt.Errorf("element %d at %s is inverted or has a flat corner: its nodes %v must go once round a convex shape, and curved edges must not cross; make the mesh finer there", e.tag, patch.Place(p.At(p.Middle())), e.nodes[:p.N])
	}
	cell := make(patch.Cell, p.N)
	for k, tag := range e.nodes[:p.N] {
		if _, ok := b.index[tag]; !ok {
			b.index[tag] = b.mesh.Add(b.place(tag))
		}
		cell[k] = b.index[tag]
	}
	b.tags = append(b.tags, e.tag)
	for k := range cell {
		edge := cell.Edge(k)
		if flipped {
			edge = edge.Reversed()
		}
		if err := b.use(edge, p.Bulges[k]); err != nil {
			return err
		}
	}
	if flipped {
		slices.Reverse(cell[1:])
	}
	if p.Bubble != 0 {
		b.mesh.Bubbles[cell.Edge(0)] = p.Bubble
	}
	b.mesh.Cells = append(b.mesh.Cells, cell)
	return nil
}

// use notes that the newest cell lies to the left of an edge.
func (b *builder) use(e patch.Edge, bulge patch.Bulge) error {
	this := edgeUse{cell: len(b.tags) - 1}
	if len(bulge) > 0 {
		this.bulge = bulge[0]
	}
	from, to := b.mesh.Points[e.From], b.mesh.Points[e.To]
	along := func() string { return fmt.Sprintf("the edge from %s to %s", patch.Place(from), patch.Place(to)) }
	left, taken := b.uses[e]
	right, shared := b.uses[e.Reversed()]
	switch tag := b.tags[this.cell]; {
	case taken:
		return fmt.Errorf("element %d or %d is inverted, or they overlap: both lie on one side of %s; move the misplaced node, or mesh again", b.tags[left.cell], tag, along())
	case shared && patch.Norm(right.bulge-this.bulge) > 1e-7*patch.Norm(to-from):
		return fmt.Errorf("the mesh is not conforming: elements %d and %d bend %s differently; mesh all surfaces at one order", b.tags[right.cell], tag, along())
	}
	b.uses[e] = this
	b.mesh.Bend(e, bulge)
	return nil
}
