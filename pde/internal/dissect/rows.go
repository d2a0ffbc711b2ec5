package dissect

// A solve works on one array, with a row for each unknown. Two subtrees that
// different threads may sweep cannot both add to the rows of the boundary that
// they share, so the second gets extra rows for its boundary, after those of the
// unknowns. That is decided by the plan alone, and not by the number of threads.

// numberRows gives every front its rows of the array.
func (p *Plan) numberRows() {
	total := 0
	for i := range p.nodes {
		nd := &p.nodes[i]
		nd.rows = total
		total += int(nd.own + nd.boundary)
	}
	p.rows, p.height = make([]int32, total), len(p.order)
	for i := p.root(); i >= 0; i-- {
		nd := &p.nodes[i]
		rows := p.rowsOf(nd)
		copy(rows, p.order[nd.start:][:nd.own])
		if nd.leaf() {
			continue
		}
		for c, child := range [2]*node{&p.nodes[nd.first], &p.nodes[i-1]} {
			boundary := p.rowsOf(child)[child.own:]
			for _, r := range p.placement(nd, c) {
				copy(boundary[r.from:], rows[r.to:][:r.length])
			}
			if c == 1 && p.splits(nd) {
				for k := range boundary {
					boundary[k] = int32(p.height)
					p.height++
				}
			}
		}
	}
}

// rowsOf returns the rows of a node's own unknowns, and then of its boundary.
func (p *Plan) rowsOf(nd *node) []int32 { return p.rows[nd.rows:][:nd.own+nd.boundary] }

// splits reports whether the second child of a node has extra rows.
func (p *Plan) splits(nd *node) bool { return p.entries >= parallelSolve && p.large(nd) }

// eachExtraRow visits the extra rows of node i's second child, each with the row
// that it stands for.
func (p *Plan) eachExtraRow(i int, visit func(extra, row int32)) {
	nd, child := &p.nodes[i], &p.nodes[i-1]
	rows, boundary := p.rowsOf(nd), p.rowsOf(child)[child.own:]
	for _, r := range p.placement(nd, 1) {
		for k := range r.length {
			visit(boundary[r.from+k], rows[r.to+k])
		}
	}
}

// lowest returns the first node of the subtree of node i.
func (p *Plan) lowest(i int) int {
	for !p.nodes[i].leaf() {
		i = int(p.nodes[i].first)
	}
	return i
}
