package element

import "math"

// A Quadrature is the Gauss rule of k+1 points in each direction, by which the
// weak form integrates over a cube, with each node's function at those points.
//
// The value interpolates the collocation points alone. The derivative along an
// axis is that of the polynomial through the k+2 nodes of each line, interpolated
// across the lines, with two changes. Let Pₖ be the Legendre polynomials.
//
// Its coefficient of Pₖ along the line is multiplied by √((2k+1)/(k+1)). Without that
// the form is as stable and as consistent. With it, ∫u′v′ = [u′v] − Σ wᵢu″(xᵢ)v(xᵢ), so
// a constant diffusivity has the equations of collocation, and their higher order.
//
// The lines along x do not see a term Pₖ₋₁(x)·Pₖ(y) of the element's polynomial, which
// vanishes on them. The leading part of its derivative is added. Otherwise the
// displacement (Pₖ′(x)·Pₖ(y), −Pₖ(x)·Pₖ′(y)) would have no strain: it would be an
// hourglass mode, which makes a free or periodic solid singular.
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

// weakFactors holds the factors in one variable of the nodes' functions, by quadrature
// point and node. Those of a whole line have k+2 nodes, and the others k.
type weakFactors struct {
	value, hiddenSlope [][MaxOrder + 2]float64 // lᵢ, and the leading part of the slope of its term Pₖ₋₁
	slope, hidden      [][MaxOrder + 2]float64 // Lᵢ′ as changed, and the term Pₖ of Lᵢ
}

func (c *cube) weakFactors() (f weakFactors) {
	k := len(c.gauss)
	points, weights := gauss(k + 1)
	_, innerWeights := gauss(k)
	var l table
	var top, degreeK [MaxOrder + 2]float64 // the coefficients of Pₖ in Lᵢ′ and in Lᵢ
	for q, t := range points {
		l.lagrange(c.line, t)
		for i := range c.line {
			top[i] += float64(2*k+1) * weights[q] * Legendre(k, t) * l[1][i]
			degreeK[i] += float64(2*k+1) * weights[q] * Legendre(k, t) * l[0][i]
		}
	}
	excess := math.Sqrt(float64(2*k+1)/float64(k+1)) - 1
	for _, t := range points {
		var hidden, hiddenSlope [MaxOrder + 2]float64
		l.lagrange(c.line, t)
		for i := range c.line {
			l[1][i] += excess * top[i] * Legendre(k, t)
			hidden[i] = degreeK[i] * Legendre(k, t)
		}
		f.slope, f.hidden = append(f.slope, l[1]), append(f.hidden, hidden)
		l.lagrange(c.gauss, t)
		for i := 0; i < k && k > 1; i++ {
			hiddenSlope[i] = float64(2*k-1) * innerWeights[i] * Legendre(k-1, c.gauss[i]) * float64(4*k-6) * Legendre(k-2, t)
		}
		f.value, f.hiddenSlope = append(f.value, l[0]), append(f.hiddenSlope, hiddenSlope)
	}
	return f
}

func (c *cube) newQuadrature() *Quadrature {
	k, factors := len(c.gauss), c.weakFactors()
	points, weights := gauss(k + 1)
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
			entry := c.weakEntry(c.nodes[i/slots], i%slots-1, index, &factors)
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
func (c *cube) weakEntry(node cubeNode, axis int, index [3]int, f *weakFactors) (entry float64) {
	// term multiplies the factors along the axes, one of which may be that of a whole line.
	term := func(line int, alongLine [][MaxOrder + 2]float64) float64 {
		if node.across >= 0 && node.across != line {
			return 0
		}
		product := 1.0
		for a, i := range node.index[:c.dim] {
			switch {
			case a == line && node.across < 0:
				product *= alongLine[index[a]][i+1]
			case a == line:
				product *= alongLine[index[a]][i]
			case a == axis:
				product *= f.hiddenSlope[index[a]][i]
			default:
				product *= f.value[index[a]][i]
			}
		}
		return product
	}
	entry = term(axis, f.slope)
	for other := 0; other < c.dim && axis >= 0; other++ {
		if other != axis {
			entry += term(other, f.hidden)
		}
	}
	return entry
}
