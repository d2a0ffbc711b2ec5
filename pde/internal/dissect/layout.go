package dissect

import "github.com/pdeauto/pdeauto/pde/internal/dense"

// A layout finds the front of each node.
type layout struct {
	*Plan
	groups   *groups
	elements []Element
	pending  []int32 // the boundaries of visited subtrees, as ascending groups
	place    []int32 // of each group in the current front
}

// visit lays out a subtree, and appends its boundary to pending.
func (l *layout) visit(i int) {
	nd := &l.nodes[i]
	base := len(l.pending)
	mid := base
	if nd.leaf() {
		l.pending = l.groups.appendOf(l.pending, l.elements[nd.element].Vars)
	} else {
		l.visit(int(nd.first))
		mid = len(l.pending)
		l.visit(i - 1)
	}
	end := len(l.pending)
	l.merge(nd, l.pending[base:mid], l.pending[mid:end])

	nd.runs[0] = int32(len(l.runs))
	if nd.leaf() {
		l.placeElement(nd, l.elements[nd.element].Vars)
		nd.runs[1] = int32(len(l.runs))
	} else {
		l.placeChild(nd, l.pending[base:mid])
		nd.runs[1] = int32(len(l.runs))
		l.placeChild(nd, l.pending[mid:end])
	}
	nd.runs[2] = int32(len(l.runs))
	l.pending = append(l.pending[:base], l.pending[end:]...)
	l.count(i)
}

// count adds up the costs of node i and its subtree.
func (l *layout) count(i int) {
	nd := &l.nodes[i]
	own, boundary := int(nd.own), int(nd.boundary)
	s, b := float64(own), float64(boundary)
	l.flops += 2*s*s*s/3 + 2*s*b*(s+b)
	entries := 2 * aligned(dense.PackedSize(own+boundary, own))
	l.entries += entries
	nd.work = float32(entries)

	size := func(n int32) float32 { return float32(complementSize(int(n))) }
	nd.stack = float32(aligned(dense.FrontSize(own, boundary))+aligned(own+boundary)) + size(nd.boundary)
	if nd.leaf() {
		nd.stack += size(nd.own + nd.boundary)
		return
	}
	first, second := &l.nodes[nd.first], &l.nodes[i-1]
	nd.work += first.work + second.work
	nd.stack = max(first.stack, size(first.boundary)+max(second.stack, size(second.boundary)+nd.stack))
}

// merge places the groups of two ascending lists in a node's front, and appends
// those of its boundary to pending.
func (l *layout) merge(nd *node, a, b []int32) {
	for len(a)+len(b) > 0 {
		var next int32
		switch {
		case len(b) == 0 || len(a) > 0 && a[0] < b[0]:
			next, a = a[0], a[1:]
		case len(a) == 0 || b[0] < a[0]:
			next, b = b[0], b[1:]
		default:
			next, a, b = a[0], a[1:], b[1:]
		}
		g := l.groups.all[next]
		if g.start < nd.start+nd.own {
			l.place[next] = g.start - nd.start
			continue
		}
		l.place[next] = nd.own + nd.boundary
		nd.boundary += g.size
		l.pending = append(l.pending, next)
	}
}

func (l *layout) placeElement(nd *node, vars []int32) {
	for from, v := range vars {
		u := l.groups.unknowns[v]
		l.extend(nd, run{int32(from), l.place[u.group] + u.index, 1})
	}
}

func (l *layout) placeChild(nd *node, boundary []int32) {
	from := int32(0)
	for _, g := range boundary {
		size := l.groups.all[g].size
		l.extend(nd, run{from, l.place[g], size})
		from += size
	}
}

// extend appends a run, as part of the last one if it can.
func (l *layout) extend(nd *node, r run) {
	if r.from > 0 && r.to != nd.own {
		if last := &l.runs[len(l.runs)-1]; last.to+last.length == r.to {
			last.length += r.length
			return
		}
	}
	l.runs = append(l.runs, r)
}
