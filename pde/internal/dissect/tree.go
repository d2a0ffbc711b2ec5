package dissect

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
)

// parallelCut is the number of elements from which a region's halves are cut
// by different threads.
const parallelCut = 2048

// A cutter builds the tree. A region is a stretch of positions, the same in
// every slice indexed by position, so regions can be cut concurrently.
type cutter struct {
	centers [][3]float64
	nodes   []node
	axes    []int     // along which the centers differ
	sorted  [][]int32 // by position: the region's elements along each of axes
	trial   []int32   // by position: the same in another order
	change  []int32   // by position: what moving a cut past it adds to the cut
	rank    []int32   // by element: its place in the order last tried
	key     []float64 // by element
}

// A region is the elements at positions lo to hi, and the links among them.
type region struct {
	lo, hi int
	links  []link
}

// A cut puts the first count elements of some order on one side.
type cut struct {
	count  int
	weight int32   // of the links that it breaks
	cost   float64 // weight, over the product of the sides' sizes
}

// buildTree returns nodes that have only their children or element set.
func buildTree(elements []Element, links []link) []node {
	n := len(elements)
	c := &cutter{
		centers: make([][3]float64, n), nodes: make([]node, 2*n-1),
		trial: make([]int32, n), change: make([]int32, n), rank: make([]int32, n), key: make([]float64, n),
	}
	for e := range elements {
		c.centers[e] = elements[e].Center
	}
	for axis := range 3 {
		varies := slices.ContainsFunc(c.centers, func(x [3]float64) bool { return x[axis] != c.centers[0][axis] })
		if !varies && (axis < 2 || len(c.axes) > 0) {
			continue
		}
		order := make([]int32, n)
		for e := range order {
			order[e] = int32(e)
		}
		c.sort(order, func(x [3]float64) float64 { return x[axis] })
		c.axes, c.sorted = append(c.axes, axis), append(c.sorted, order)
	}
	c.divide(new(dense.Team).Lead(min(runtime.GOMAXPROCS(0), 1+n/parallelCut)), region{0, n, links}, len(c.nodes)-1)
	return c.nodes
}

// sort orders elements by a function of their centers.
func (c *cutter) sort(order []int32, key func([3]float64) float64) {
	for _, e := range order {
		c.key[e] = key(c.centers[e])
	}
	slices.SortFunc(order, func(a, b int32) int {
		if x, y := c.key[a], c.key[b]; x != y {
			return cmp.Compare(x, y)
		}
		return int(a - b)
	})
}

// divide makes node i the root of a region's subtree.
func (c *cutter) divide(w *dense.Worker, r region, i int) {
	if r.hi-r.lo == 1 {
		c.nodes[i] = node{first: -1, element: c.sorted[0][r.lo]}
		return
	}
	a, b := c.split(r, c.choose(r))
	first := i - 2*(b.hi-b.lo)
	c.nodes[i].first = int32(first)
	if r.hi-r.lo < parallelCut {
		c.divide(w, a, first)
		c.divide(w, b, i-1)
		return
	}
	w.Both(func(w *dense.Worker) { c.divide(w, a, first) }, func(w *dense.Worker) { c.divide(w, b, i-1) })
}

// choose ranks a region's elements for its best cut, and returns the number on
// the first side. It tries the axes, and other shapes unless one of those does
// as well as on a regular grid.
func (c *cutter) choose(r region) int {
	best, order := cut{cost: math.Inf(1)}, []int32(nil)
	for _, sorted := range c.sorted {
		if t := c.sweep(r, sorted[r.lo:r.hi]); t.cost < best.cost {
			best, order = t, sorted[r.lo:r.hi]
		}
	}
	if !c.regular(r, best) {
		trial := c.trial[r.lo:r.hi]
		copy(trial, order)
		var winner func([3]float64) float64
		for _, shape := range c.shapes(r) {
			c.sort(trial, shape)
			if t := c.sweep(r, trial); t.cost < best.cost {
				best, order, winner = t, trial, shape
			}
		}
		if winner != nil {
			c.sort(trial, winner)
		}
	}
	c.setRanks(order)
	return best.count
}

// regular reports whether a cut breaks no more links than it would in a cube of
// equal cells, or the region is too small for that to matter.
func (c *cutter) regular(r region, t cut) bool {
	n, d := float64(r.hi-r.lo), float64(len(c.axes))
	if n <= 8 || d == 1 || t.weight == 0 {
		return true
	}
	total := 0
	for _, l := range r.links {
		total += int(l.weight)
	}
	// A cube of side m has d·(m−1) planes of links.
	return float64(t.weight)*d*(math.Pow(n, 1/d)-1) <= 1.01*float64(total)
}

// shapes returns functions whose level sets may cut a region well: the diagonal
// planes, and boxes around the finest place, which is what a graded mesh needs.
func (c *cutter) shapes(r region) []func([3]float64) float64 {
	var finest [3]float64
	shortest := math.Inf(1)
	for _, l := range r.links {
		if d := distance(c.centers[l.a], c.centers[l.b]); d < shortest {
			shortest, finest = d, c.centers[l.a]
		}
	}
	shapes := []func([3]float64) float64{func(x [3]float64) float64 { return distance(x, finest) }}
	for k, i := range c.axes {
		for _, j := range c.axes[:k] {
			shapes = append(shapes,
				func(x [3]float64) float64 { return x[i] + x[j] },
				func(x [3]float64) float64 { return x[i] - x[j] })
		}
	}
	return shapes
}

func distance(x, y [3]float64) float64 {
	return max(math.Abs(x[0]-y[0]), math.Abs(x[1]-y[1]), math.Abs(x[2]-y[2]))
}

func (c *cutter) setRanks(order []int32) {
	for i, e := range order {
		c.rank[e] = int32(i)
	}
}

// sweep returns the best cut of an order that leaves a quarter on each side.
func (c *cutter) sweep(r region, order []int32) cut {
	c.setRanks(order)
	change := c.change[r.lo:r.hi]
	clear(change)
	for _, l := range r.links {
		a, b := c.rank[l.a], c.rank[l.b]
		change[min(a, b)] += l.weight
		change[max(a, b)] -= l.weight
	}
	n, least := len(order), (len(order)+3)/4
	best, weight := cut{cost: math.Inf(1)}, int32(0)
	for count := 1; count <= n-least; count++ {
		weight += change[count-1]
		// The half favors balance among cuts that break nothing.
		if cost := (float64(weight) + 0.5) / (float64(count) * float64(n-count)); count >= least && cost < best.cost {
			best = cut{count, weight, cost}
		}
	}
	return best
}

// split parts a region into the elements ranked below count and the others,
// keeping each part sorted along every axis.
func (c *cutter) split(r region, count int) (a, b region) {
	first := func(e int32) bool { return int(c.rank[e]) < count }
	for _, sorted := range c.sorted {
		low, high := sorted[r.lo:r.lo], c.trial[r.lo:r.lo]
		for _, e := range sorted[r.lo:r.hi] {
			if first(e) {
				low = append(low, e)
			} else {
				high = append(high, e)
			}
		}
		copy(sorted[r.lo+count:], high)
	}
	// Links of the first part gather before low, of the second before high.
	links, low, high := r.links, 0, 0
	for _, l := range links {
		switch side := first(l.a); {
		case side != first(l.b):
		case side:
			links[high] = links[low]
			links[low] = l
			low, high = low+1, high+1
		default:
			links[high] = l
			high++
		}
	}
	return region{r.lo, r.lo + count, links[:low]}, region{r.lo + count, r.hi, links[low:high]}
}
