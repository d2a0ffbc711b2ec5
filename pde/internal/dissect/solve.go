package dissect

import "github.com/pdeauto/pdeauto/pde/internal/dense"

// batch is the most right-hand sides in one sweep.
const batch = 12

// A sweep carries right-hand sides through the fronts below the root, in place.
// At each node they form a matrix with a row for each row of the front.
type sweep struct {
	*Factors
	stacks     []stack // by worker
	x          [][]float64
	width      int // of the matrices: 1, or len(x) rounded up to whole vectors
	transposed bool
}

// Solve replaces each right-hand side, of length order + m, by its solution.
func (s *Solver) Solve(x ...[]float64) { s.solve(x, false) }

// SolveTransposed is Solve for the transposed matrix.
func (s *Solver) SolveTransposed(x ...[]float64) { s.solve(x, true) }

func (s *Solver) solve(x [][]float64, transposed bool) {
	for ; len(x) > 0; x = x[len(s.sweep.x):] {
		w := s.begin(x, transposed)
		rows := s.forward(w)
		s.solveLast(w, rows)
		s.sweep.scatter(s.sweep.homes(s.sweep.plan.root()), rows)
		s.sweep.descend(w, s.sweep.plan.root(), rows)
	}
}

// begin prepares the sweep for the first batch of x.
func (s *Solver) begin(x [][]float64, transposed bool) *dense.Worker {
	sw := &s.sweep
	sw.x, sw.transposed, sw.width = append(sw.x[:0], x[:min(len(x), batch)]...), transposed, 1
	if len(sw.x) > 1 {
		sw.width = aligned(len(sw.x))
	}
	threads := sw.plan.threads(parallelSolve)
	for len(sw.stacks) < threads {
		sw.stacks = append(sw.stacks, stack{})
	}
	sw.stacks[0].top[0] = 0
	return s.team.Lead(threads)
}

// forward sweeps up the tree, and returns the rows of the root.
func (s *Solver) forward(w *dense.Worker) []float64 {
	sw := &s.sweep
	rows := sw.push(w, sw.plan.root())
	sw.collect(w, sw.plan.root(), rows)
	return rows
}

// push returns storage for the rows of node i.
func (s *sweep) push(w *dense.Worker, i int) []float64 {
	return s.stacks[w.Index].push(0, s.fronts[i].Order()*s.width)
}

// up eliminates the subtree of node i. What it adds to the boundary is left in
// the last of its rows.
func (s *sweep) up(w *dense.Worker, i int, rows []float64) {
	s.collect(w, i, rows)
	s.prefetch(i+1, false)
	w.Forward(&s.fronts[i].Front, rows, s.width, s.transposed)
	s.scatter(s.homes(i), rows)
}

// collect eliminates the children of node i, and assembles its rows.
func (s *sweep) collect(w *dense.Worker, i int, rows []float64) {
	nd := &s.plan.nodes[i]
	clear(rows)
	if nd.leaf() {
		s.gather(s.homes(i), rows)
		return
	}
	mark := s.stacks[w.Index].top[0]
	parts := s.children(w, i)
	s.visit(w, i, parts, (*sweep).up)
	s.gather(s.homes(i), rows)
	own := rows[(s.fronts[i].S-int(nd.own))*s.width:]
	for c, part := range parts {
		boundary := part.rows[s.fronts[part.node].S*s.width:]
		for _, r := range s.plan.placement(nd, c) {
			w.Add(1, int(r.length)*s.width, boundary[int(r.from)*s.width:], 0, own[int(r.to)*s.width:], 0)
		}
	}
	s.stacks[w.Index].top[0] = mark
}

// down solves for the subtree of node i, given the boundary in the last of its rows.
func (s *sweep) down(w *dense.Worker, i int, rows []float64) {
	homes := s.homes(i)
	s.gather(homes, rows)
	s.prefetch(i-1, true)
	w.Backward(&s.fronts[i].Front, rows, s.width, s.transposed)
	s.scatter(homes, rows)
	s.descend(w, i, rows)
}

// descend solves for the children of node i, given the solution in its rows.
func (s *sweep) descend(w *dense.Worker, i int, rows []float64) {
	nd := &s.plan.nodes[i]
	if nd.leaf() {
		return
	}
	mark := s.stacks[w.Index].top[0]
	parts := s.children(w, i)
	own := rows[(s.fronts[i].S-int(nd.own))*s.width:]
	for c, part := range parts {
		boundary := part.rows[s.fronts[part.node].S*s.width:]
		for _, r := range s.plan.placement(nd, c) {
			copy(boundary[int(r.from)*s.width:], own[int(r.to)*s.width:][:int(r.length)*s.width])
		}
	}
	s.visit(w, i, [2]child{parts[1], parts[0]}, (*sweep).down) // straight back through memory
	s.stacks[w.Index].top[0] = mark
}

// prefetch prepares for the step on node i, unless all fronts fit in the cache.
func (s *sweep) prefetch(i int, back bool) {
	const cached = 1 << 17
	if i < 0 || s.plan.entries <= cached {
		return
	}
	homes := s.homes(i)
	for _, x := range s.x {
		// Homes mostly come in runs, so the ends and a few between stand for all.
		for k := 0; k < min(len(homes), 64); k += 8 {
			dense.Prefetch(x[homes[k]:])
		}
		if len(homes) > 0 {
			dense.Prefetch(x[homes[len(homes)-1]:])
		}
	}
	s.fronts[i].Prefetch(back, s.transposed)
}

// A child is a node with its rows.
type child struct {
	node int
	rows []float64
}

func (s *sweep) children(w *dense.Worker, i int) [2]child {
	first := int(s.plan.nodes[i].first)
	return [2]child{{first, s.push(w, first)}, {i - 1, s.push(w, i-1)}}
}

// visit takes a step on both children of node i.
func (s *sweep) visit(w *dense.Worker, i int, parts [2]child, step func(*sweep, *dense.Worker, int, []float64)) {
	a, b := parts[0], parts[1]
	if s.plan.forks(w, &s.plan.nodes[i]) {
		w.Both(func(w *dense.Worker) { step(s, w, a.node, a.rows) }, func(w *dense.Worker) { step(s, w, b.node, b.rows) })
		return
	}
	step(s, w, a.node, a.rows)
	step(s, w, b.node, b.rows)
}

// gather reads the leading rows from their homes.
func (s *sweep) gather(homes []int32, rows []float64) {
	if s.width > 1 {
		s.moveWide(homes, rows, false)
		return
	}
	x, rows := s.x[0], rows[:len(homes)]
	for i, home := range homes {
		rows[i] = x[home]
	}
}

// scatter writes the leading rows to their homes.
func (s *sweep) scatter(homes []int32, rows []float64) {
	if s.width > 1 {
		s.moveWide(homes, rows, true)
		return
	}
	x := s.x[0]
	for i, v := range rows[:len(homes)] {
		x[homes[i]] = v
	}
}

// moveWide gathers, or scatters if out, four right-hand sides at a time.
func (s *sweep) moveWide(homes []int32, rows []float64, out bool) {
	for j := 0; j < s.width; j += 4 {
		a, b, c, d := s.four(j)
		for i, home := range homes {
			if row := (*[4]float64)(rows[i*s.width+j:]); out {
				d[home], c[home], b[home], a[home] = row[3], row[2], row[1], row[0]
			} else {
				row[0], row[1], row[2], row[3] = a[home], b[home], c[home], d[home]
			}
		}
	}
}

// four returns the right-hand sides from j on. The last one stands in for those
// that are missing, so it must be written after them.
func (s *sweep) four(j int) (a, b, c, d []float64) {
	x, last := s.x[j:], len(s.x)-j-1
	n := len(s.plan.order)
	return x[0][:n], x[min(1, last)][:n], x[min(2, last)][:n], x[min(3, last)][:n]
}
