// Package triangulate fills a simple polygon with well-shaped triangles. It
// clips ears, flips edges to the constrained Delaunay triangulation, and puts
// points at the circumcentres of poor triangles, as in Ruppert's and Chew's
// algorithms. It leaves the splitting of the polygon's own edges to the caller,
// who knows where their middles lie.
package triangulate

import (
	"errors"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// A triangle is poor if it has an angle outside these bounds.
const (
	minAngle = 20 * math.Pi / 180
	maxAngle = 121 * math.Pi / 180
)

// A Result is a triangulation. The polygon's vertices are its first points.
type Result struct {
	Points    []complex128
	Triangles []patch.Cell
	// Split marks the polygon's edges, by their first vertex, that stand in the
	// way of better triangles.
	Split []bool
}

// A triangulation holds each triangle under all three of its edges.
type triangulation struct {
	points []complex128
	apex   map[patch.Edge]int // the third corner of the triangle to the left
	made   [][3]int           // every triangle there has been, in order
	split  []bool
}

// Polygon triangulates a simple polygon whose vertices run anticlockwise, adding
// at most room points inside. A slender triangle is left alone if its shortest
// edge joins two vertices for which spare is true: those across a sharp corner,
// where no triangle can be better.
func Polygon(vertices []complex128, room int, spare func(i, j int) bool) (Result, error) {
	// On a grid of 2⁵⁰ steps, differences are exact, and so is orientation.
	box := patch.BoxOf(vertices...)
	step := math.Ldexp(1, math.Ilogb(box.Size())-49)
	t := &triangulation{apex: map[patch.Edge]int{}, split: make([]bool, len(vertices))}
	for _, z := range vertices {
		t.points = append(t.points, round(patch.Scale(1/step, z-box.Lo)))
	}
	if !t.clipEars() {
		return Result{}, errors.New("the boundary touches itself")
	}
	t.flipToDelaunay()
	t.refine(len(vertices)+room, spare)

	r := Result{Points: slices.Clone(vertices), Split: t.split}
	for _, z := range t.points[len(vertices):] {
		r.Points = append(r.Points, box.Lo+patch.Scale(step, z))
	}
	for _, c := range t.made {
		if t.has(c) {
			r.Triangles = append(r.Triangles, c[:])
			t.remove(c[0], c[1], c[2])
		}
	}
	return r, nil
}

func round(z complex128) complex128 { return complex(math.Round(real(z)), math.Round(imag(z))) }

// orient returns twice the signed area of a triangle on the grid. Kahan's
// algorithm makes the sign exact.
func orient(a, b, c complex128) float64 {
	p, q := b-a, c-a
	w := float64(imag(p) * real(q))
	return math.FMA(real(p), imag(q), -w) + math.FMA(-imag(p), real(q), w)
}

func edge(a, b int) patch.Edge { return patch.Edge{From: a, To: b} }

func (t *triangulation) add(a, b, c int) {
	t.apex[edge(a, b)], t.apex[edge(b, c)], t.apex[edge(c, a)] = c, a, b
	t.made = append(t.made, [3]int{a, b, c})
}

func (t *triangulation) remove(a, b, c int) {
	delete(t.apex, edge(a, b))
	delete(t.apex, edge(b, c))
	delete(t.apex, edge(c, a))
}

func (t *triangulation) has(c [3]int) bool {
	apex, ok := t.apex[edge(c[0], c[1])]
	return ok && apex == c[2]
}

// clipEars makes a first triangulation, and reports whether there is one. The
// shortest cuts come first, which leaves few edges to flip.
func (t *triangulation) clipEars() bool {
	n := len(t.points)
	prev, next, cut := make([]int, n), make([]int, n), make([]float64, n)
	for i := range n {
		prev[i], next[i] = (i+n-1)%n, (i+1)%n
	}
	measure := func(b int) {
		cut[b] = math.Inf(1)
		if a, c := prev[b], next[b]; t.isEar(a, b, c, next) {
			cut[b] = patch.Norm(t.points[c] - t.points[a])
		}
	}
	for b := range n {
		measure(b)
	}
	for left, start := n, 0; left > 2; left-- {
		b := start
		for i := next[start]; i != start; i = next[i] {
			if cut[i] < cut[b] {
				b = i
			}
		}
		if math.IsInf(cut[b], 1) {
			return false
		}
		a, c := prev[b], next[b]
		t.add(a, b, c)
		next[a], prev[c], start = c, a, c
		measure(a)
		measure(c)
	}
	return true
}

// isEar reports whether abc turns left and holds none of the remaining vertices.
func (t *triangulation) isEar(a, b, c int, next []int) bool {
	p, q, r := t.points[a], t.points[b], t.points[c]
	if orient(p, q, r) <= 0 {
		return false
	}
	box := patch.BoxOf(p, q, r)
	for i := next[c]; i != a; i = next[i] {
		if z := t.points[i]; box.Holds(z) && orient(r, p, z) >= 0 && orient(p, q, z) >= 0 && orient(q, r, z) >= 0 {
			return false
		}
	}
	return true
}

// crowds reports whether z, to the left of the edge from a to b, lies well inside
// the circle through a, b and the point d to the right.
func crowds(z, a, b, d complex128) bool {
	return math.Abs(patch.Turn(a-z, b-z))+math.Abs(patch.Turn(b-d, a-d)) > math.Pi+1e-9
}

// flipToDelaunay is Lawson's algorithm.
func (t *triangulation) flipToDelaunay() {
	var stack []patch.Edge
	for _, c := range t.made {
		stack = append(stack, edge(c[2], c[0]))
	}
	for len(stack) > 0 {
		e := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		c, left := t.apex[e]
		d, right := t.apex[e.Reversed()]
		a, b, p := e.From, e.To, t.points
		if !left || !right || !crowds(p[c], p[a], p[b], p[d]) || orient(p[a], p[d], p[c]) <= 0 || orient(p[b], p[c], p[d]) <= 0 {
			continue
		}
		t.remove(a, b, c)
		t.remove(b, a, d)
		t.add(a, d, c)
		t.add(b, c, d)
		stack = append(stack, edge(a, d), edge(d, b), edge(b, c), edge(c, a))
	}
}
