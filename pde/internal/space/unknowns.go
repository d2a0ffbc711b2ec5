package space

import "slices"

// Unknowns lists the unknowns that an element's matrix acts on.
type Unknowns struct {
	// Global holds each of them once.
	Global []int32
	// Place holds, for each entry of a local vector, its index in Global, or −1 if
	// its row and column are zero. It is empty if the two lists are alike.
	Place []int
}

// ListUnknowns writes an element's unknowns into the storage of list.
func (s *Space) ListUnknowns(e, fields int, list *Unknowns) {
	list.Global, list.Place = list.Global[:0], list.Place[:0]
	repeats := s.repeats(e)
	for f := range fields {
		first := len(list.Global)
		for _, node := range s.Global(e) {
			u := node*int32(fields) + int32(f)
			if !repeats {
				list.Global = append(list.Global, u)
				continue
			}
			i := slices.Index(list.Global[first:], u)
			if i < 0 {
				i, list.Global = len(list.Global)-first, append(list.Global, u)
			}
			list.Place = append(list.Place, first+i)
		}
	}
}
