package dissect

import "github.com/pdeauto/pdeauto/pde/internal/dense"

// batch is the most right-hand sides in one sweep.
const batch = 16

// A sweep carries right-hand sides through the fronts.
type sweep[T dense.Scalar] struct {
	factors    *Factors[T]
	given      [][]float64 // the caller's vectors
	x          dense.Vectors[T]
	transposed bool
}

// Solve replaces each right-hand side by its solution. It holds the real parts,
// then any imaginary parts, and then the m entries of the border.
func (s *Solver[T]) Solve(x ...[]float64) { s.solve(x, false) }

// SolveTransposed is Solve for the transposed real matrix, and so for the adjoint
// of a complex one.
func (s *Solver[T]) SolveTransposed(x ...[]float64) { s.solve(x, true) }

func (s *Solver[T]) solve(x [][]float64, transposed bool) {
	sw := &s.sweep
	for ; len(x) > 0; x = x[len(sw.given):] {
		w := s.begin(x, transposed)
		sw.up(w, sw.factors.plan.root())
		s.solveLast(w)
		sw.down(w, sw.factors.plan.root())
		sw.store()
	}
}

// begin loads the first batch of x.
func (s *Solver[T]) begin(x [][]float64, transposed bool) *dense.Worker {
	sw, plan := &s.sweep, s.sweep.factors.plan
	sw.given, sw.transposed = append(sw.given[:0], x[:min(len(x), batch/dense.Parts[T]())]...), transposed
	sw.x.Width = dense.Width[T](len(sw.given))
	sw.x.Data = resized(sw.x.Data, plan.height*sw.x.Width)
	sw.load()
	return s.team.Lead(plan.threads(parallelSolve))
}

// up eliminates the subtree of node i.
func (s *sweep[T]) up(w *dense.Worker, i int) {
	p, first := s.factors.plan, i
	if nd := &p.nodes[i]; p.splits(nd) {
		s.both(w, int(nd.first), i-1, (*sweep[T]).up)
		p.eachExtraRow(i, func(extra, row int32) {
			dense.Add(w.Kernels, 1, s.x.Width, s.x.Row(extra), 0, s.x.Row(row), 0)
		})
	} else {
		first = p.lowest(i)
	}
	for k := first; k <= i; k++ {
		fr := &s.factors.fronts[k]
		fr.Forward(w.Kernels, s.x, fr.rows, s.transposed)
	}
}

// down solves for the subtree of node i, given the solution on its boundary.
func (s *sweep[T]) down(w *dense.Worker, i int) {
	p, last := s.factors.plan, i
	nd := &p.nodes[i]
	if !p.splits(nd) {
		last = p.lowest(i)
	}
	for k := i; k >= last; k-- {
		fr := &s.factors.fronts[k]
		fr.Backward(w.Kernels, s.x, fr.rows, s.transposed)
	}
	if p.splits(nd) {
		p.eachExtraRow(i, func(extra, row int32) { copy(s.x.Row(extra), s.x.Row(row)) })
		s.both(w, i-1, int(nd.first), (*sweep[T]).down) // straight back through memory
	}
}

// both takes a step on two subtrees.
func (s *sweep[T]) both(w *dense.Worker, a, b int, step func(*sweep[T], *dense.Worker, int)) {
	if w.Alone() {
		step(s, w, a)
		step(s, w, b)
		return
	}
	w.Both(func(w *dense.Worker) { step(s, w, a) }, func(w *dense.Worker) { step(s, w, b) })
}

// scales returns the diagonal matrices that apply before and after the sweeps.
func (s *sweep[T]) scales() (before, after []float64) {
	if s.transposed {
		return s.factors.Columns, s.factors.Rows
	}
	return s.factors.Rows, s.factors.Columns
}

// conjugation returns the factor of imaginary parts, or 1 if there are none. The
// adjoint is solved as the transpose, between two conjugations.
func (s *sweep[T]) conjugation() float64 {
	if s.transposed && dense.Parts[T]() == 2 {
		return -1
	}
	return 1
}

// load copies the given vectors into x, four real columns at a time.
func (s *sweep[T]) load() {
	scales, _ := s.scales()
	x, width, sign := dense.Reals(s.x.Data), dense.Parts[T]()*s.x.Width, s.conjugation()
	clear(x[len(scales)*width:])
	if width == 1 {
		dense.Selected().Times(x[:len(scales)], s.given[0], scales)
		return
	}
	for lo := 0; lo < len(scales); lo += stretch {
		part := scales[lo:min(lo+stretch, len(scales))]
		for j := 0; j < width; j += 4 {
			a, b, c, d := s.four(j, lo, len(part))
			for u, scale := range part {
				row := (*[4]float64)(x[(lo+u)*width+j:])
				row[0], row[1], row[2], row[3] = a[u]*scale, b[u]*(sign*scale), c[u]*scale, d[u]*(sign*scale)
			}
		}
	}
}

// store is the reverse of load.
func (s *sweep[T]) store() {
	_, scales := s.scales()
	x, width, sign := dense.Reals(s.x.Data), dense.Parts[T]()*s.x.Width, s.conjugation()
	if width == 1 {
		dense.Selected().Times(s.given[0][:len(scales)], x, scales)
		return
	}
	for lo := 0; lo < len(scales); lo += stretch {
		part := scales[lo:min(lo+stretch, len(scales))]
		for j := 0; j < width; j += 4 {
			a, b, c, d := s.four(j, lo, len(part))
			for u, scale := range part {
				row := (*[4]float64)(x[(lo+u)*width+j:])
				d[u], c[u], b[u], a[u] = row[3]*(sign*scale), row[2]*scale, row[1]*(sign*scale), row[0]*scale
			}
		}
	}
}

// stretch is the number of rows of x that stay in the cache while they are copied.
const stretch = 256

// four returns n entries, from lo on, of the parts of the given vectors that belong
// in the real columns from j on. The last vector stands in for those that are
// missing, so it must be written after them.
func (s *sweep[T]) four(j, lo, n int) (a, b, c, d []float64) {
	var parts [4][]float64
	for i := range parts {
		z := dense.Parts[T]()
		parts[i] = s.given[min((j+i)/z, len(s.given)-1)][(j+i)%z*len(s.factors.Rows)+lo:]
	}
	return parts[0][:n], parts[1][:n], parts[2][:n], parts[3][:n]
}
