package dissect

import (
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
)

// A Fill writes the matrix of element e, by rows in the order of its Vars, into
// a, which is zero. Calls are concurrent, with distinct worker indices within
// one factorization.
type Fill[T dense.Scalar] func(worker, e int, a []T)

// Factors is a matrix A, factored but for a last small block.
type Factors[T dense.Scalar] struct {
	// Rows and Columns are the diagonals of R and C, where the elements' matrices
	// add up to R·A·C. They are powers of two, at first all 1, and may be set until
	// the factorization ends.
	Rows, Columns []float64

	plan   *Plan
	fronts []front[T]
	rest   complement[T] // what the root leaves
	result dense.Result
	used   bool

	fill   Fill[T]
	team   dense.Team
	spaces []space[T] // by worker
	chunks pool[T]    // for the factors of small fronts
	passed pool[T]    // for complements that go to another worker, and so fit on no stack
}

// A front's candidates are those that its children delayed, then the node's own.
type front[T dense.Scalar] struct {
	dense.Front[T]
	// rows says where in a solve each candidate's value is kept, and then each value
	// of the boundary. Exchanges move values and not places, so a delayed row and
	// column share one. It is the plan's own list unless something was delayed.
	rows    []int32
	delayed []int32 // storage for rows
	large   []T     // storage for the factors, unless they are small
}

// delayedRows returns the rows of the candidates that a front left.
func (fr *front[T]) delayedRows() []int32 { return fr.rows[fr.Pivots:fr.S] }

// restRows returns the rows of the last block.
func (f *Factors[T]) restRows() []int32 { return f.fronts[f.plan.root()].delayedRows() }

// A complement is what a subtree adds to its parent's front: a matrix by rows,
// and one more row with the size that each column had in the elements.
type complement[T dense.Scalar] struct {
	data    []T
	order   int
	delayed int // the leading rows and columns; the others are the boundary
}

// NewFactors returns storage for one factorization after another.
func NewFactors[T dense.Scalar](p *Plan) *Factors[T] {
	ones := slices.Repeat([]float64{1}, 2*len(p.order))
	return &Factors[T]{Rows: ones[:len(p.order)], Columns: ones[len(p.order):], plan: p, fronts: make([]front[T], len(p.nodes))}
}

// Factor factors the sum of the elements' matrices, whose rows should have
// largest entries near 1.
func (f *Factors[T]) Factor(fill Fill[T]) {
	threads := f.plan.threads(parallelFactor)
	for len(f.spaces) < threads {
		f.spaces = append(f.spaces, space[T]{})
	}
	f.chunks.recall()
	for i := range f.spaces {
		f.spaces[i].lower, f.spaces[i].upper = nil, nil
	}
	f.fill = fill
	f.rest, f.result = f.factor(f.team.Lead(threads), f.plan.root(), 0, false)
	f.fill = nil
	if !f.used {
		f.discardScratch()
	}
	f.used = true
}

// discardScratch gives back the memory of complements. Factors that are made
// only once then never hold it together with their solvers.
func (f *Factors[T]) discardScratch() {
	for i := range f.spaces {
		discard(dense.Reals(f.spaces[i].data))
	}
	for _, l := range f.passed.all {
		discard(dense.Reals(l.data))
	}
}

// factor factors the subtree of node i. It leaves the complement at the
// level's end of the worker's stack, 0 or 1, or in storage from f.passed.
func (f *Factors[T]) factor(w *dense.Worker, i, level int, pooled bool) (complement[T], dense.Result) {
	nd, fr := &f.plan.nodes[i], &f.fronts[i]
	sp, root := &f.spaces[w.Index], i == f.plan.root()
	if pooled || root {
		sp.expect(int(nd.stack))
	}
	below := 1 - level
	mark := sp.top[below]

	var (
		parts    [2]complement[T]
		result   dense.Result
		borrowed bool
	)
	switch {
	case nd.leaf():
		parts[0], result = f.element(w, nd, sp, below), dense.NoPivots()
	case !w.Alone() && f.plan.large(nd):
		parts, result, borrowed = f.factorBoth(w, i, below)
	default:
		var second dense.Result
		parts[0], result = f.factor(w, int(nd.first), below, false)
		parts[1], second = f.factor(w, i-1, below, false)
		result = result.Join(second)
	}

	candidates := f.gatherRows(i, parts[0].delayed+parts[1].delayed)
	fr.Reset(sp.push(below, dense.FrontSize(candidates, int(nd.boundary))), candidates, int(nd.boundary))
	sizes := sp.push(below, fr.Order())
	clear(sizes)
	f.addCandidates(w, i, &parts, sizes)
	if root {
		result = result.Join(fr.EliminateMost(w, sizes))
	} else {
		result = result.Join(fr.Eliminate(w, sizes))
	}

	out := complement[T]{delayed: fr.Delayed(), order: fr.Delayed() + fr.B}
	switch size := complementSize(out.order); {
	case root:
		out.data = resized(f.rest.data, size)
	case pooled:
		out.data = f.passed.get(1 + size)
	default:
		out.data = sp.push(level, size)
	}
	fr.Complement(w, out.data)
	copy(out.data[out.order*out.order:], sizes[fr.Pivots:])
	f.addBoundary(w, nd, &parts, out)
	lower, upper := f.reserve(sp, fr)
	fr.Pack(w, lower, upper)
	if borrowed {
		f.passed.put(parts[1].data)
	}
	sp.top[below] = mark
	return out, result
}

// factorBoth factors the children of node i, and reports whether another worker
// took the second, whose complement then belongs to f.passed.
func (f *Factors[T]) factorBoth(w *dense.Worker, i, level int) (parts [2]complement[T], result dense.Result, borrowed bool) {
	var second dense.Result
	w.Both(func(w *dense.Worker) {
		parts[0], result = f.factor(w, int(f.plan.nodes[i].first), level, false)
	}, func(taker *dense.Worker) {
		borrowed = taker != w
		parts[1], second = f.factor(taker, i-1, level, borrowed)
	})
	return parts, result.Join(second), borrowed
}
