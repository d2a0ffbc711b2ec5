package gmsh

import (
	"math"
	"slices"
)

// A kind is a type of element.
type kind struct{ corners, nodes int }

// kinds holds the types that are read, by Gmsh's numbers.
var kinds = map[int]kind{15: {1, 1}, 1: {2, 2}, 8: {2, 3}, 2: {3, 3}, 9: {3, 6}, 3: {4, 4}, 16: {4, 8}, 10: {4, 9}}

// solids are the types of volume elements up to second order.
var solids = []int{4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19}

func (f *file) kind(number int) kind {
	k, ok := kinds[number]
	switch {
	case slices.Contains(solids, number):
		f.fail("there are 3D elements (type %d), but only plane meshes are read; mesh a surface with `gmsh -2`, or give a box by x, y and z", number)
	case !ok:
		f.fail("there are elements of type %d, but only triangles and quadrilaterals of order 1 or 2 are read; mesh with `gmsh -2 -order 2`", number)
	}
	return k
}

// readNode reads the place of a node, and passes over extra numbers.
func (f *file) readNode(tag, extra int) {
	x := [3]float64{f.float(), f.float(), f.float()}
	for range f.times(extra) {
		f.float()
	}
	if sum := x[0] + x[1] + x[2]; math.IsNaN(sum) || math.IsInf(sum, 0) {
		f.fail("node %d is at %v; it must be finite", tag, x)
	}
	if old, ok := f.nodes[tag]; ok && old != x {
		f.fail("node %d is given twice", tag)
	}
	f.nodes[tag] = x
	f.endRecord()
}

// readElement reads the nodes of an element.
func (f *file) readElement(tag int, k kind, groups []int) {
	e := element{tag: tag, corners: k.corners, nodes: f.list(k.nodes, f.size), groups: groups}
	f.endRecord()
	switch {
	case k.corners == 2:
		f.lines = append(f.lines, e)
	case k.corners > 2:
		f.cells = append(f.cells, e)
	}
}

// count22 reads the line with the count that opens a section of version 2.2.
func (f *file) count22() int {
	n := f.decimal()
	f.rest()
	return n
}

func (f *file) readNodes22() {
	for range f.times(f.count22()) {
		f.readNode(f.integer(), 0)
	}
}

// readElements22 reads elements whose first tag is their physical group. In a
// binary file, runs of them share a header.
func (f *file) readElements22() {
	var k kind
	var run, tags int
	for range f.times(f.count22()) {
		if f.order != nil && run <= 0 {
			k, run, tags = f.kind(f.integer()), f.integer(), f.integer()
		}
		run--
		tag := f.integer()
		if f.order == nil {
			k, tags = f.kind(f.integer()), f.integer()
		}
		groups := f.list(tags, f.integer)
		f.readElement(tag, k, groups[:min(len(groups), 1)])
	}
}

// readEntities notes the physical groups of the entities.
func (f *file) readEntities(partitioned bool) {
	for dim, count := range f.list(4, f.size) {
		for range f.times(count) {
			tag := f.integer()
			parentDim := dim
			if partitioned {
				parentDim = f.integer()
				f.integer()
				f.list(f.size(), f.integer)
			}
			for range 3 * min(dim+1, 2) {
				f.float() // a point, or the corners of a box
			}
			if groups := f.list(f.size(), f.integer); dim == parentDim {
				f.groups[entity{dim, tag}] = groups
			}
			if dim > 0 {
				f.list(f.size(), f.integer) // its boundary
			}
		}
	}
}

func (f *file) readPartitions() {
	f.size()
	for range f.times(f.size()) {
		f.list(2, f.integer) // a ghost entity
	}
	f.readEntities(true)
}

// blocks41 reads the header of a section of version 4.1, and returns its number
// of blocks.
func (f *file) blocks41() int {
	blocks := f.size()
	f.list(3, f.size)
	return blocks
}

func (f *file) readNodes41() {
	for range f.times(f.blocks41()) {
		dim, _, parametric := f.integer(), f.integer(), f.integer()
		for _, tag := range f.list(f.size(), f.size) {
			f.readNode(tag, dim*parametric)
		}
	}
}

func (f *file) readElements41() {
	for range f.times(f.blocks41()) {
		dim, tag, k := f.integer(), f.integer(), f.kind(f.integer())
		for range f.times(f.size()) {
			f.readElement(f.size(), k, f.groups[entity{dim, tag}])
		}
	}
}
