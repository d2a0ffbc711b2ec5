package mesh

import (
	"errors"
	"math"

	"github.com/pdeauto/pdeauto/pde/internal/domain"
)

// Trees describes the refinement with one letter for each node, parents first:
// '.' is a leaf, 'a' a split cube, and 'a', 'b' or 'c' a triangle split across
// that edge.
func (m *Mesh) Trees() []byte {
	text := make([]byte, 0, len(m.nodes))
	m.walk(func(n int32) {
		if m.nodes[n].child == 0 {
			text = append(text, '.')
		} else {
			text = append(text, 'a'+byte(m.nodes[n].edge))
		}
	})
	return text
}

var errTrees = errors.New("the refinement does not fit the base mesh")

// FromTrees returns the mesh that [Mesh.Trees] described.
func FromTrees(base *domain.Base, depth int, text []byte) (*Mesh, error) {
	m := roots(base)
	m.Depth = depth
	last := byte('a')
	if base.Triangles {
		last = 'c'
	}
	read, valid := 0, true
	m.walk(func(n int32) {
		level := int(m.nodes[n].level)
		switch {
		case read >= len(text):
			valid = false
		case text[read] == '.':
			valid = valid && level >= m.levels(depth)
		case text[read] >= 'a' && text[read] <= last && level < m.levels(MaxDepth+2):
			m.split(n, int(text[read]-'a'))
		default:
			valid = false
		}
		read++
	})
	if !valid || read != len(text) {
		return nil, errTrees
	}
	m.number()
	for e := range m.Elements() {
		for face := range m.Faces() {
			c := m.Across(e, face)
			if scale := math.Abs(c.Scale); c.Element >= 0 && scale != 1 && (base.Triangles || scale != 0.5 && scale != 2) {
				return nil, errTrees
			}
		}
	}
	return m, nil
}
