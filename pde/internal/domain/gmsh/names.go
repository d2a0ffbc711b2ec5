package gmsh

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// physical returns the groups among the tags of an element. The sign of a tag gives
// the orientation of an entity in its group, and 0 is no group.
func physical(tags []int) (groups []int) {
	for _, g := range tags {
		if g != 0 {
			groups = append(groups, max(g, -g))
		}
	}
	return groups
}

// choose returns the name that an element of a dimension takes from its groups, or
// "" if it has none. A group with a name comes first, then the smallest: "inlet"
// rather than "all walls". A group without a name gives its number.
func (f *file) choose(dim int, groups []int, sizes map[int]int) string {
	if len(groups) == 0 {
		return ""
	}
	nameless := func(g int) int { return 1 - min(len(f.names[entity{dim, g}]), 1) }
	best := slices.MinFunc(groups, func(g, h int) int {
		return cmp.Or(nameless(g)-nameless(h), sizes[g]-sizes[h], cmp.Compare(g, h))
	})
	return cmp.Or(f.names[entity{dim, best}], strconv.Itoa(best))
}

// nameEdges names the sides of the boundary, and the interfaces inside the domain.
func (b *builder) nameEdges() {
	sizes := map[int]int{}
	groups := map[patch.Edge][]int{}
	for _, line := range b.lines {
		from, ok := b.index[line.nodes[0]]
		to, both := b.index[line.nodes[1]]
		if !ok || !both {
			continue
		}
		e := patch.Edge{From: from, To: to}
		for _, g := range physical(line.groups) {
			groups[e], groups[e.Reversed()] = append(groups[e], g), append(groups[e.Reversed()], g)
			sizes[g]++
		}
	}
	for e, list := range groups {
		_, left := b.uses[e]
		_, right := b.uses[e.Reversed()]
		switch {
		case left && right:
			b.mesh.Interfaces[e] = b.choose(1, list, sizes)
		case left:
			b.mesh.Sides[e] = b.choose(1, list, sizes)
		}
	}
}

// nameRegions names the cells, given the tags of each, if any is in a group.
func (b *builder) nameRegions(tags [][]int) {
	sizes := map[int]int{}
	for _, list := range tags {
		for _, g := range physical(list) {
			sizes[g]++
		}
	}
	if len(sizes) == 0 {
		return
	}
	for _, list := range tags {
		b.mesh.Regions = append(b.mesh.Regions, b.choose(2, physical(list), sizes))
	}
}

// lostGroups returns a warning about the physical curves and surfaces that have a
// name and no elements, or "" if there are none.
func (f *file) lostGroups() string {
	var parts []string
	if names := f.unused(1, f.lines); names != nil {
		parts = append(parts, fmt.Sprintf("the sides %q", names))
	}
	if names := f.unused(2, f.cells); names != nil {
		parts = append(parts, fmt.Sprintf("the regions %q", names))
	}
	if parts == nil {
		return ""
	}
	cure := "check the curves and surfaces of these physical groups"
	if !f.modern {
		cure = "Gmsh does this in the format 2.2 with -save_all or Mesh.SaveAll = 1: save the mesh without that, or with -format msh41"
	}
	return fmt.Sprintf("%s are lost, because the file names them and puts no element in them, so b.Side and p.Region never take these names; %s", strings.Join(parts, " and "), cure)
}

// unused returns the sorted names of the groups of a dimension that hold none of
// the elements.
func (f *file) unused(dim int, elements []element) (names []string) {
	used := map[int]bool{}
	for _, e := range elements {
		for _, g := range physical(e.groups) {
			used[g] = true
		}
	}
	for group, name := range f.names {
		if group.dim == dim && !used[group.tag] {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
