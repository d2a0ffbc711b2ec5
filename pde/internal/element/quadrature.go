package element

import "math"

// A Quadrature is the Gauss rule of k+1 points in each direction, by which the
// weak form integrates over a cube, with each node's function at those points.
//
// The value interpolates the collocation points alone. The derivative along an
// axis is that of the polynomial through the k+2 nodes of each line, interpolated
// across the lines, with its Legendre coefficient of degree k multiplied by
// √((2k+1)/(k+1)). Without that factor the form is as stable and as consistent.
// With it, ∫u′v′ = [u′v] − Σ wᵢu″(xᵢ)v(xᵢ), so a constant diffusivity on a
// rectangle gives exactly the equations of collocation, and their higher order.
type Quadrature struct {
	Points  [][3]float64
	Weights []float64
	// ByNode holds the functions by node, slot and point, and ByPoint by slot, point
	// and node. The slots are the value and the first derivatives.
	ByNode, ByPoint []float64
	// Nearest holds the point that is nearest to each node.
	Nearest []int
}

// Quadrature returns the rule of the weak form. A triangle has none.
func (r *Reference) Quadrature() *Quadrature { return r.quadrature() }

func (c *cube) newQuadrature() *Quadrature {
	k := len(c.gauss)
	points, weights := gauss(k + 1)
	values, slopes := make([]table, k+1), make([]table, k+1)
	var top [MaxOrder + 2]float64 // the highest coefficient of each derivative
	for i, t := range points {
		values[i].lagrange(c.gauss, t)
		slopes[i].lagrange(c.line, t)
		for j := range c.line {
			top[j] += float64(2*k+1) * weights[i] * Legendre(k, t) * slopes[i][1][j]
		}
	}
	excess := math.Sqrt(float64(2*k+1)/float64(k+1)) - 1
	for i, t := range points {
		for j := range c.line {
			slopes[i][1][j] += excess * top[j] * Legendre(k, t)
		}
	}

	count, n, slots := int(math.Pow(float64(k+1), float64(c.dim))), len(c.nodes), 1+c.dim
	rule := &Quadrature{ByNode: make([]float64, n*slots*count), ByPoint: make([]float64, n*slots*count)}
	for q := range count {
		index := [3]int{q % (k + 1), q / (k + 1) % (k + 1), q / (k + 1) / (k + 1)}
		x, weight := [3]float64{}, 1.0
		for a := range c.dim {
			x[a], weight = points[index[a]], weight*weights[index[a]]
		}
		rule.Points, rule.Weights = append(rule.Points, x), append(rule.Weights, weight)
		for i := range n * slots {
			entry := c.weakEntry(c.nodes[i/slots], i%slots-1, index, values, slopes)
			rule.ByNode[i*count+q], rule.ByPoint[(i%slots*count+q)*n+i/slots] = entry, entry
		}
	}
	for _, node := range c.nodes {
		q := 0
		for a := c.dim - 1; a >= 0; a-- {
			i := node.index[a]
			if a != node.across && 2*i >= k {
				i++ // the two rules interlace
			}
			q = q*(k+1) + min(i, k)
		}
		rule.Nearest = append(rule.Nearest, q)
	}
	return rule
}

// weakEntry returns a node's derivative along an axis, or its value if the axis is
// −1, at the quadrature point with the given index.
func (c *cube) weakEntry(node cubeNode, axis int, index [3]int, values, slopes []table) float64 {
	if node.across >= 0 && node.across != axis {
		return 0
	}
	entry := 1.0
	for a := range c.dim {
		switch {
		case a != axis:
			entry *= values[index[a]][0][node.index[a]]
		case node.across < 0:
			entry *= slopes[index[a]][1][node.index[a]+1]
		default:
			entry *= slopes[index[a]][1][node.index[a]]
		}
	}
	return entry
}
