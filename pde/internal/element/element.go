// Package element holds the reference elements of the collocation method.
//
// An element's polynomial is given by its values at the nodes: first the
// collocation points inside, then the matching points, face by face. [Cube] is
// the element of intervals, quadrilaterals and boxes, and [Triangle] is Chen's
// quartic. The reference cells and their faces are those of package domain.
package element

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// A Jet is a value and its derivatives up to the second, in the order of
// [Reference.Slots]: the value, the first derivatives, the pure second
// derivatives, the mixed ones.
type Jet [10]float64

// A Stencil is a linear form in an element's nodal values.
type Stencil struct {
	Nodes   []int32
	Weights []float64
}

// A Reference is an element on its reference cell. It never changes.
type Reference struct {
	Dim      int
	Order    int // matching points along an edge
	Triangle bool

	Interior int // the number of collocation points
	Faces    int
	PerFace  int
	Nodes    [][3]float64
	// Weights is a quadrature weight for each node: of the cell at collocation
	// points, and of the unit face at matching points.
	Weights []float64
	// Gauss holds the matching points of the unit interval.
	Gauss []float64

	// Slots lists the derivatives in a Jet, by their order in each coordinate.
	Slots [][3]int
	// Stencils[node][slot] is that derivative at the node. Matching points have
	// stencils up to the first derivatives.
	Stencils [][]Stencil
	// OwnSlopes holds each node's own weight in its first derivatives.
	OwnSlopes [][3]float64
	// Extensions[node − Interior] is the value at a matching point of the polynomial,
	// of two degrees less, that the collocation points alone determine. That is the
	// polynomial of a field of order 0.
	Extensions []Stencil

	// basis writes the derivatives of all cardinal polynomials at x, one slot
	// after the other, for as many slots as fit in out.
	basis func(x [3]float64, out []float64)
	faces []uint8 // of each matching point
	// firsts[node] is where the node's derivatives start in the list of all, and
	// table, if not nil, maps the values to that list: see jets.go.
	firsts []int
	table  []float64
	// tails[i] holds the orthonormal coefficients of degree Order+1−i.
	tails      [tailDegrees + 2][]Stencil
	quadrature func() *Quadrature
}

// Extend overwrites the values at the matching points by [Reference.Extensions].
func (r *Reference) Extend(values []float64) {
	for i := range r.Extensions {
		values[r.Interior+i] = values[0] + r.Extensions[i].Apply(values, values[0])
	}
}

// made holds the references so far, since a run asks for the same few again and again.
var made sync.Map

type referenceKey struct {
	dim, order int // 0 for the triangle
	skew       bool
}

func cached(key referenceKey, build func() *Reference) *Reference {
	r, _ := made.LoadOrStore(key, sync.OnceValue(build))
	return r.(func() *Reference)()
}

// FaceNode returns the first node of a face.
func (r *Reference) FaceNode(face int) int { return r.Interior + face*r.PerFace }

// FaceOf returns the face of a matching point.
func (r *Reference) FaceOf(node int) int { return int(r.faces[node-r.Interior]) }

// Basis writes the value of each node's cardinal polynomial at x.
func (r *Reference) Basis(x [3]float64, out []float64) { r.basis(x, out[:len(r.Nodes)]) }

// JetAt returns the polynomial's jet at any point, for as many slots as there
// are multiples of len(values) in the scratch space.
func (r *Reference) JetAt(x [3]float64, values, scratch []float64) Jet {
	r.basis(x, scratch)
	var jet Jet
	for slot := range len(scratch) / len(values) {
		for i, v := range values {
			jet[slot] += v * scratch[slot*len(values)+i]
		}
	}
	return jet
}

// Apply returns the form at values − offset. A stencil that vanishes on
// constants loses far less to rounding if the offset is one of the values.
func (s *Stencil) Apply(values []float64, offset float64) float64 {
	weights := s.Weights[:len(s.Nodes)]
	sum := 0.0
	for i, node := range s.Nodes {
		sum += weights[i] * (values[node] - offset)
	}
	return sum
}

// AddTo adds c times the stencil's weights to row.
func (s *Stencil) AddTo(row []float64, c float64) {
	weights := s.Weights[:len(s.Nodes)]
	for i, node := range s.Nodes {
		row[node] += c * weights[i]
	}
}

// sparse keeps the entries of row that are not zero.
func sparse(row []float64) Stencil {
	var nodes [64]int32
	found := nodes[:0]
	for i, w := range row {
		if w != 0 {
			found = append(found, int32(i))
		}
	}
	s := Stencil{Nodes: slices.Clone(found), Weights: make([]float64, len(found))}
	for i, node := range found {
		s.Weights[i] = row[node]
	}
	return s
}

// tabulate fills in the stencils from the basis.
func (r *Reference) tabulate() {
	n := len(r.Nodes)
	rows := make([]float64, n*len(r.Slots))
	r.Stencils = make([][]Stencil, n)
	for node, x := range r.Nodes {
		count := len(r.Slots)
		if node >= r.Interior {
			count = 1 + r.Dim
			r.faces = append(r.faces, uint8((node-r.Interior)/r.PerFace))
		}
		r.basis(x, rows[:count*n])
		r.Stencils[node] = make([]Stencil, count)
		r.Stencils[node][0] = Stencil{Nodes: []int32{int32(node)}, Weights: []float64{1}}
		for slot := 1; slot < count; slot++ {
			r.Stencils[node][slot] = sparse(rows[slot*n : (slot+1)*n])
		}
	}
}

func slots(dim int) [][3]int {
	list := make([][3]int, 1+2*dim)
	for a := range dim {
		list[1+a][a] = 1
		list[1+dim+a][a] = 2
	}
	mixed := [][3]int{{1, 1, 0}, {1, 0, 1}, {0, 1, 1}}
	return append(list, mixed[:dim*(dim-1)/2]...)
}

// gauss returns the k-point Gauss rule on [0, 1], in increasing order.
func gauss(k int) (points, weights []float64) {
	points, weights = make([]float64, k), make([]float64, k)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	if points[0] > points[k-1] {
		slices.Reverse(points)
	}
	return points, weights
}
