package space

import (
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/linear"
)

// Pattern returns the structure of the matrices of so many fields.
func (s *Space) Pattern(fields int) *linear.Pattern {
	elements := make([]linear.Element, s.Elements())
	var store []int32
	if fields > 1 || s.broken != nil {
		store = make([]int32, 0, len(s.global)*fields)
	}
	for e := range elements {
		unknowns := s.Global(e)
		if fields > 1 || s.broken != nil {
			first := len(store)
			for f := range int32(fields) {
				for local, node := range unknowns {
					if s.Broken(int(f)) && !s.Owns(e, local) {
						store = append(store, -1) // its row and column are zero
					} else {
						store = append(store, node*int32(fields)+f)
					}
				}
			}
			unknowns = slices.Clip(store[first:])
		}
		elements[e] = linear.Element{Vars: unknowns, Center: s.Centre(e)}
	}
	return linear.NewPattern(s.Nodes*fields, elements)
}
