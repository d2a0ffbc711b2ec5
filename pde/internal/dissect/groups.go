package dissect

import "slices"

// groups sorts the unknowns into groups that lie in the same elements, such as
// those of one edge. A group stays together all the way up the tree.
type groups struct {
	unknowns []unknown
	all      []group // at first, group 0 is that of no element
}

type unknown struct {
	group int32
	index int32 // within the group, once arranged
}

// A group lies in one element and in all those of an earlier group.
type group struct {
	element, earlier int32
	size             int32
	start            int32 // in Plan.order, once arranged
}

// findGroups splits the groups by each element in turn.
func findGroups(n int, elements []Element) *groups {
	g := &groups{unknowns: make([]unknown, n), all: make([]group, 1, 3*len(elements)+1)}
	g.all[0] = group{element: -1, size: int32(n)}
	split := make([]int32, 1, cap(g.all)) // the latest group split from each
	for e, element := range elements {
		for _, v := range element.Vars {
			old := g.unknowns[v].group
			if g.all[split[old]].element != int32(e) {
				split[old] = int32(len(g.all))
				g.all = append(g.all, group{element: int32(e), earlier: old})
				split = append(split, 0)
			}
			g.all[old].size--
			g.all[split[old]].size++
			g.unknowns[v].group = split[old]
		}
	}
	return g
}

// A link joins two elements that share unknowns.
type link struct{ a, b, weight int32 }

// links chains the elements of each group, so that a cut through it breaks a link.
func (g *groups) links() []link {
	links := make([]link, 0, len(g.all))
	for _, last := range g.all {
		for at := last; last.size > 0 && at.earlier > 0; at = g.all[at.earlier] {
			links = append(links, link{at.element, g.all[at.earlier].element, last.size})
		}
	}
	return links
}

// arrange gives each node its own unknowns, renumbers the groups in the order
// of elimination, and returns the unknowns in that order. Within a node they
// follow the leaves, so that a subtree's share of them is mostly one run.
func (g *groups) arrange(nodes []node, elements []Element) []int32 {
	owner := g.owners(nodes, len(elements))
	next := make([]int32, len(nodes)+1) // the new number of each node's next group
	for i, gr := range g.all {
		if gr.size > 0 {
			nodes[owner[i]].own += gr.size
			next[owner[i]+1]++
		}
	}
	free := make([]int32, len(nodes)) // the start of each node's next group
	for i := range nodes {
		if i > 0 {
			nodes[i].start = nodes[i-1].start + nodes[i-1].own
		}
		free[i] = nodes[i].start
		next[i+1] += next[i]
	}

	order := make([]int32, len(g.unknowns))
	arranged := make([]group, next[len(nodes)])
	number := make([]int32, len(g.all))
	add := func(v int32) {
		u := &g.unknowns[v]
		old := &g.all[u.group]
		if old.size > 0 { // its first unknown
			at := owner[u.group]
			number[u.group] = next[at]
			arranged[next[at]].start = free[at]
			next[at]++
			free[at] += old.size
			old.size = 0
		}
		gr := &arranged[number[u.group]]
		order[gr.start+gr.size] = v
		*u = unknown{number[u.group], ^gr.size}
		gr.size++
	}
	// The complement of an index marks the unknown as done, until the last loop.
	for _, nd := range nodes {
		if nd.leaf() {
			for _, v := range elements[nd.element].Vars {
				if g.unknowns[v].index >= 0 {
					add(v)
				}
			}
		}
	}
	for v := range g.unknowns {
		if g.unknowns[v].index >= 0 {
			add(int32(v))
		}
		g.unknowns[v].index = ^g.unknowns[v].index
	}
	g.all = arranged
	return order
}

// owners returns, for each group, the lowest node that holds all its elements.
func (g *groups) owners(nodes []node, elements int) []int32 {
	root := int32(len(nodes) - 1)
	leaf, parent := make([]int32, elements), make([]int32, len(nodes))
	for i, nd := range nodes {
		if nd.leaf() {
			leaf[nd.element] = int32(i)
		} else {
			parent[nd.first], parent[i-1] = int32(i), int32(i)
		}
	}
	owner := make([]int32, len(g.all))
	owner[0] = root
	for i := 1; i < len(owner); i++ {
		a := leaf[g.all[i].element]
		if earlier := g.all[i].earlier; earlier > 0 {
			b := owner[earlier]
			// Children come first, so the first ancestor of the one that is not
			// before the other holds both.
			for a, b = min(a, b), max(a, b); a < b; {
				a = parent[a]
			}
		}
		owner[i] = a
	}
	return owner
}

// appendOf appends the groups of an element's unknowns, in ascending order.
func (g *groups) appendOf(list, vars []int32) []int32 {
	base := len(list)
	for _, v := range vars {
		if u := g.unknowns[v]; u.index == 0 {
			list = append(list, u.group)
		}
	}
	slices.Sort(list[base:])
	return list
}
