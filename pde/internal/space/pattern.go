package space

import (
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/linear"
)

// Pattern returns the structure of the matrices of so many fields.
func (s *Space) Pattern(fields int) *linear.Pattern {
	elements := make([]linear.Element, s.Elements())
	var store []int32
	if fields > 1 {
		store = make([]int32, 0, len(s.global)*fields)
	}
	for e := range elements {
		unknowns := s.Global(e)
		if fields > 1 {
			first := len(store)
			for f := range int32(fields) {
				for _, node := range unknowns {
					store = append(store, node*int32(fields)+f)
				}
			}
			unknowns = slices.Clip(store[first:])
		}
		elements[e] = linear.Element{Vars: unknowns, Center: s.Centre(e)}
	}
	return linear.NewPattern(s.Nodes*fields, elements)
}
