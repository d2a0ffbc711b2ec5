package element

import (
	"math"
	"slices"
	"sync"
)

// Cube returns the element with k Gauss points in each of dim directions. Its
// space is spanned by the monomials of degree at most k+1 in one coordinate
// and at most k−1 in the others.
//
// Let lᵢ be the cardinal polynomials of the Gauss points, and Lᵢ those of the
// Gauss points with both ends. The cardinal polynomial of a collocation point is
//
//	Π lᵢ(xₐ) + Σₐ (Lᵢ − lᵢ)(xₐ) Π_{b≠a} lⱼ(x_b),
//
// and that of a matching point is the end's L across the face times the l's
// along it. So a pure derivative at a node uses only the k+2 nodes of its line.
func Cube(dim, k int) *Reference {
	return cached(referenceKey{dim: dim, order: k}, func() *Reference {
		r, _ := newCube(dim, k)
		r.layOut()
		return r
	})
}

func newCube(dim, k int) (*Reference, *cube) {
	points, weights := gauss(k)
	c := &cube{dim: dim, gauss: points, line: slices.Concat([]float64{0}, points, []float64{1}), slots: slots(dim)}
	r := &Reference{Dim: dim, Order: k, Faces: 2 * dim, PerFace: 1, Gauss: points, Slots: c.slots, basis: c.basis}
	for range dim - 1 {
		r.PerFace *= k
	}
	r.Interior = r.PerFace * k

	add := func(count, across, end int) {
		for number := range count {
			node, x, weight := cubeNode{across: across}, [3]float64{}, 1.0
			for a := range dim {
				if a == across {
					node.index[a], x[a] = end*(k+1), float64(end)
					continue
				}
				i := number % k
				number /= k
				node.index[a], x[a] = i, points[i]
				weight *= weights[i]
			}
			c.nodes = append(c.nodes, node)
			r.Nodes, r.Weights = append(r.Nodes, x), append(r.Weights, weight)
		}
	}
	add(r.Interior, -1, 0)
	for face := range r.Faces {
		add(r.PerFace, face/2, face%2)
	}
	r.tabulate()
	c.addLines(r)
	r.quadrature = sync.OnceValue(c.newQuadrature)
	return r, c
}

type cube struct {
	dim         int
	gauss, line []float64
	slots       [][3]int
	nodes       []cubeNode
}

// A cubeNode is indexed among the Gauss points, except across its face, if it
// is on one, where it is indexed among the points of the whole line.
type cubeNode struct {
	index  [3]int
	across int
}

func (c *cube) basis(x [3]float64, out []float64) {
	var short, long [3]table
	for a := range 3 {
		if a < c.dim {
			short[a].lagrange(c.gauss, x[a])
			long[a].lagrange(c.line, x[a])
		} else {
			short[a][0][0], long[a][0][1] = 1, 1
		}
	}
	for slot := range len(out) / len(c.nodes) {
		order := c.slots[slot]
		row := out[slot*len(c.nodes):]
		l0, l1, l2 := &short[0][order[0]], &short[1][order[1]], &short[2][order[2]]
		m0, m1, m2 := &long[0][order[0]], &long[1][order[1]], &long[2][order[2]]
		for n, node := range c.nodes {
			i, j, k := node.index[0], node.index[1], node.index[2]
			switch node.across {
			case 0:
				row[n] = m0[i] * l1[j] * l2[k]
			case 1:
				row[n] = l0[i] * m1[j] * l2[k]
			case 2:
				row[n] = l0[i] * l1[j] * m2[k]
			default:
				row[n] = m0[i+1]*l1[j]*l2[k] + l0[i]*((m1[j+1]-l1[j])*l2[k]+l1[j]*(m2[k+1]-l2[k]))
			}
		}
	}
}

// addLines adds the stencils along each line of nodes: the extensions to its ends,
// and the tails. Those expand its polynomial in Legendre polynomials, weighted so
// that the squares add up to a mean over the cell.
func (c *cube) addLines(r *Reference) {
	k := r.Order
	points, weights := gauss(k + 2)
	var coefficient [len(r.tails)][MaxOrder + 2]float64
	var l table
	for q, t := range points {
		l.lagrange(c.line, t)
		for i := range min(len(r.tails), k+1) {
			degree := k + 1 - i
			for j := range c.line {
				coefficient[i][j] += weights[q] * math.Sqrt(float64(2*degree+1)) * Legendre(degree, t) * l[0][j]
			}
		}
	}
	ends := [2][]float64{r.EdgeWeights(0), r.EdgeWeights(1)}
	r.Extensions = make([]Stencil, r.Faces*r.PerFace)
	for a := range c.dim {
		for m := range r.PerFace {
			first := r.FaceNode(2*a) + m
			nodes := []int32{int32(first)}
			for n, node := range c.nodes[:r.Interior] {
				if node.index[a] = 0; node.index == c.nodes[first].index {
					nodes = append(nodes, int32(n))
				}
			}
			nodes = append(nodes, int32(first+r.PerFace))
			for end, weights := range ends {
				r.Extensions[first+end*r.PerFace-r.Interior] = Stencil{Nodes: nodes[1 : k+1], Weights: weights}
			}
			for i := range min(len(r.tails), k+1) {
				s := Stencil{Nodes: nodes, Weights: make([]float64, k+2)}
				for j := range s.Weights {
					s.Weights[j] = math.Sqrt(r.Weights[first]) * coefficient[i][j]
				}
				r.tails[i] = append(r.tails[i], s)
			}
		}
	}
}
