// Package dissect solves sparse systems that are sums of element matrices, by
// nested dissection.
//
// [Analyze] cuts the elements in two again and again (tree.go), and finds the
// unknowns that each node of that tree eliminates and hands on (groups.go,
// layout.go). [Factors.Factor] assembles a dense front at each node from its
// children (assemble.go) and eliminates from it, delaying poor pivots to the
// parent (factor.go). [Factors.Border] factors what the root leaves together with a
// border (border.go, equilibrate.go), and a [Solver] sweeps up the tree and down
// again (solve.go, rows.go). One plan serves real and complex matrices.
// Storage is in memory*.go, and the dense algebra in package dense.
//
// Results do not depend on the number of threads.
package dissect

import "runtime"

// An Element is a dense block of the matrix.
type Element struct {
	Vars   []int32 // its distinct unknowns, rows and columns alike, in any order
	Center [3]float64
}

// A Plan is the structure of a factorization. It is safe for concurrent use.
type Plan struct {
	order   []int32 // the unknowns, by the node that eliminates them
	nodes   []node  // children before parents; the second child just before
	runs    []run
	rows    []int32 // of all fronts, in the array of a solve
	height  int     // of that array
	entries int     // of all fronts
	flops   float64
}

// A node is a set of elements. Its front has a row and a column for each of its
// own unknowns, which lie in no other element and in no one child, and then for
// each on its boundary, which other elements share.
type node struct {
	first    int32 // the first child, or −1 for a leaf
	element  int32 // of a leaf
	rows     int   // the start of its front in Plan.rows
	start    int32 // of the own unknowns in Plan.order
	own      int32
	boundary int32
	// runs[0] to runs[1] place the first child's boundary in the front, or a
	// leaf's element; runs[1] to runs[2] place the second child's boundary.
	runs  [3]int32
	work  float32 // the entries of the fronts in this subtree, as a measure of time
	stack float32 // the most entries of complements that it holds at one time
}

// A run places consecutive rows or columns in a front. It lies wholly within
// the own unknowns or the boundary.
type run struct{ from, to, length int32 }

func (nd *node) leaf() bool { return nd.first < 0 }

// placement returns the runs of a node's child 0 or 1.
func (p *Plan) placement(nd *node, child int) []run {
	return p.runs[nd.runs[child]:nd.runs[child+1]]
}

func (p *Plan) root() int { return len(p.nodes) - 1 }

// Analyze plans the factorization of a matrix of order n. An unknown that lies
// in no element has a zero row and column.
func Analyze(n int, elements []Element) *Plan {
	if len(elements) == 0 {
		elements = []Element{{}}
	}
	g := findGroups(n, elements)
	p := &Plan{nodes: buildTree(elements, g.links())}
	p.order = g.arrange(p.nodes, elements)
	l := layout{Plan: p, groups: g, elements: elements, place: make([]int32, len(g.all))}
	p.runs = make([]run, 0, 6*len(p.nodes))
	l.visit(p.root())
	p.numberRows()
	return p
}

// Flops returns the arithmetic of one factorization with no delayed pivots.
func (p *Plan) Flops() float64 { return p.flops }

// Bytes returns the peak memory of the plan, one factorization with no delayed
// pivots, and one solver. An entry has one or two parts.
func (p *Plan) Bytes(parts int) int64 {
	const perNode, perRun, perUnknown = 48 + 192, 12, 4 + 16
	const vectors = 6 // of a solver with a border, for a few right-hand sides
	root := &p.nodes[p.root()]
	// Each doubling of the threads halves the subtrees, and so adds about as
	// much stack as the first thread has.
	stacks := int64(0)
	for t := p.threads(parallelFactor); t > 0; t /= 2 {
		stacks += int64(root.stack)
	}
	return 8*int64(parts)*(int64(p.entries)+stacks+vectors*int64(p.height)) + 4*int64(len(p.rows)) +
		perUnknown*int64(len(p.order)) + perNode*int64(len(p.nodes)) + perRun*int64(len(p.runs))
}

// Workers returns a bound on the worker index of a [Fill]. It never changes.
func Workers() int { return max(runtime.NumCPU(), 4) }

// The entries of all fronts from which threads pay.
const (
	parallelFactor = 100_000
	parallelSolve  = 400_000
)

// threads returns how many threads to use, if they pay from the given size.
func (p *Plan) threads(from int) int {
	if p.entries < from {
		return 1
	}
	return min(runtime.GOMAXPROCS(0), Workers(), 2*p.entries/from)
}

// large reports whether a node's children are worth offering to other threads.
func (p *Plan) large(nd *node) bool {
	return !nd.leaf() && nd.work > max(parallelFactor/2, float32(p.entries)/256)
}
