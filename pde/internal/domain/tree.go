package domain

import (
	"cmp"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// A tree finds the patch that holds a point. It is a hierarchy of bounding
// boxes, halved at medians, so grading of the mesh does not slow it.
type tree struct {
	patches []patch.Patch
	slack   float64 // how far outside a patch a point may lie
	nodes   []node  // each followed by its two subtrees
}

type node struct {
	box  patch.Box
	cell int // of a leaf; else -1
	next int // the first node that is not below this one
}

func newTree(patches []patch.Patch, slack float64) *tree {
	leaves := make([]node, len(patches))
	for i := range patches {
		leaves[i] = node{box: patches[i].Box().Grow(slack), cell: i}
	}
	t := &tree{patches: patches, slack: slack, nodes: make([]node, 0, 2*len(patches))}
	t.grow(leaves)
	return t
}

// grow appends the subtree over the leaves.
func (t *tree) grow(leaves []node) {
	at, top := len(t.nodes), leaves[0]
	t.nodes = append(t.nodes, top)
	if len(leaves) > 1 {
		for _, l := range leaves {
			top.box = top.box.Join(l.box)
		}
		axis := complex128(1)
		if d := top.box.Hi - top.box.Lo; imag(d) > real(d) {
			axis = 1i
		}
		slices.SortFunc(leaves, func(a, b node) int {
			return cmp.Compare(patch.Dot(a.box.Lo+a.box.Hi, axis), patch.Dot(b.box.Lo+b.box.Hi, axis))
		})
		top.cell = -1
		t.grow(leaves[:len(leaves)/2])
		t.grow(leaves[len(leaves)/2:])
	}
	top.next = len(t.nodes)
	t.nodes[at] = top
}

// locate returns the patch that holds x, and the reference point there.
// Newton's method starts from the middles of the cells. Only if that fails does
// it start from their edges, which slender curved cells and cusps may need.
func (t *tree) locate(x complex128) (cell int, ref complex128, ok bool) {
	miss := t.slack
	for start := -1; start < 4 && !ok; start++ {
		for i := 0; i < len(t.nodes); i++ {
			n := &t.nodes[i]
			if !n.box.Holds(x) {
				i = n.next - 1
				continue
			}
			if n.cell < 0 {
				continue
			}
			p := &t.patches[n.cell]
			from := p.Middle()
			if start >= 0 {
				from = p.Toward(x, start%p.N)
			}
			if at, d := p.Invert(x, from); d <= miss {
				cell, ref, miss, ok = n.cell, at, d, true
				if d <= 4*n.box.Ulp() {
					return cell, ref, true
				}
			}
		}
	}
	return cell, ref, ok
}
