package dissect

import "github.com/pdeauto/pdeauto/pde/internal/dense"

// A Fill writes the matrix of element e, by rows in the order of its Vars, into
// a, which is zero. Calls are concurrent, with distinct worker indices within
// one factorization.
type Fill func(worker, e int, a []float64)

// Factors is a matrix that is factored but for the front of the root.
type Factors struct {
	plan   *Plan
	fronts []front
	sizes  []float64 // of the root's columns
	result dense.Result

	fill   Fill
	team   dense.Team
	spaces []space // by worker
	chunks pool    // for small fronts
	passed pool    // for complements that go to another worker, and so fit on no stack
}

// A front's candidates are those that its children delayed, then the node's own.
type front struct {
	dense.Front
	// homes says where in a vector each candidate's value is kept. Exchanges
	// move values and not homes, so a delayed row and column share one.
	// It is empty if the candidates are just the node's own.
	homes []int32
}

// homes returns the homes of the candidates of node i.
func (f *Factors) homes(i int) []int32 {
	if homes := f.fronts[i].homes; len(homes) > 0 {
		return homes
	}
	nd := &f.plan.nodes[i]
	return f.plan.order[nd.start:][:nd.own]
}

// A complement is what a subtree adds to its parent's front: a matrix by rows,
// and one more row with the size that each column had in the elements.
type complement struct {
	data    []float64
	order   int
	delayed int // the leading rows and columns; the others are the boundary
}

// Factor factors the sum of the elements' matrices, whose rows should have
// largest entries near 1. It uses the storage of reuse if that is not nil and
// comes from the same plan.
func (p *Plan) Factor(fill Fill, reuse *Factors) *Factors {
	f := reuse
	if f == nil || f.plan != p {
		f = &Factors{plan: p, fronts: make([]front, len(p.nodes))}
	}
	threads := p.threads(parallelFactor)
	for len(f.spaces) < threads {
		f.spaces = append(f.spaces, space{})
	}
	f.chunks.recall()
	for i := range f.spaces {
		f.spaces[i].free = nil
	}
	f.fill = fill
	_, f.result = f.factor(f.team.Lead(threads), p.root(), 0, false)
	f.fill = nil
	if f != reuse {
		f.discardScratch()
	}
	return f
}

// discardScratch gives back the memory of complements. Factors that are made
// only once then never hold it together with their solvers.
func (f *Factors) discardScratch() {
	for i := range f.spaces {
		discard(f.spaces[i].data)
	}
	for _, l := range f.passed.all {
		discard(l.data)
	}
}

// factor factors the subtree of node i. It leaves the complement at the
// level's end of the worker's stack, 0 or 1, or in storage from f.passed.
func (f *Factors) factor(w *dense.Worker, i, level int, pooled bool) (complement, dense.Result) {
	nd, fr := &f.plan.nodes[i], &f.fronts[i]
	sp := &f.spaces[w.Index]
	if pooled || i == f.plan.root() {
		sp.expect(int(nd.stack))
	}
	below := 1 - level
	mark := sp.top[below]

	var (
		parts    [2]complement
		result   dense.Result
		borrowed bool
	)
	switch {
	case nd.leaf():
		parts[0], result = f.element(w, nd, sp, below), dense.NoPivots()
	case f.plan.forks(w, nd):
		parts, result, borrowed = f.factorBoth(w, i, below)
	default:
		var second dense.Result
		parts[0], result = f.factor(w, int(nd.first), below, false)
		parts[1], second = f.factor(w, i-1, below, false)
		result = result.Join(second)
	}

	f.gatherHomes(i, parts[0].delayed+parts[1].delayed)
	f.reserve(sp, fr, len(f.homes(i)), int(nd.boundary))
	fr.Reset(len(f.homes(i)), int(nd.boundary))
	sizes := sp.push(below, fr.Order())
	clear(sizes)
	f.addCandidates(w, i, &parts, sizes)

	var out complement
	if i == f.plan.root() {
		f.sizes = append(f.sizes[:0], sizes...)
	} else {
		result = result.Join(w.Eliminate(&fr.Front, sizes))
		out.delayed, out.order = fr.Delayed(), fr.Delayed()+fr.B
		if pooled {
			out.data = f.passed.get(1 + complementSize(out.order))
		} else {
			out.data = sp.push(level, complementSize(out.order))
		}
		w.Complement(&fr.Front, out.data)
		copy(out.data[out.order*out.order:], sizes[fr.Pivots:])
		f.addBoundary(w, nd, &parts, out)
	}
	if borrowed {
		f.passed.put(parts[1].data)
	}
	sp.top[below] = mark
	return out, result
}

// factorBoth factors the children of node i, and reports whether another worker
// took the second, whose complement then belongs to f.passed.
func (f *Factors) factorBoth(w *dense.Worker, i, level int) (parts [2]complement, result dense.Result, borrowed bool) {
	var second dense.Result
	w.Both(func(w *dense.Worker) {
		parts[0], result = f.factor(w, int(f.plan.nodes[i].first), level, false)
	}, func(taker *dense.Worker) {
		borrowed = taker != w
		parts[1], second = f.factor(taker, i-1, level, borrowed)
	})
	return parts, result.Join(second), borrowed
}
