package element

// SkewCube returns the [Cube] with other stencils for the derivatives that a
// skewed cell needs and a rectangle does not: the mixed ones, and those along a
// face.
//
// Those of the polynomial itself extrapolate to the missing corners. In a skewed
// cell, or with a strong u_xy term, that gives an elliptic operator eigenvalues
// with positive real parts. Here first derivatives are found on their own lines,
// and only their values at the collocation points are interpolated and
// differentiated further:
//
//	u_xy = (L′(x)·l′(y) + l′(x)·L′(y))/2,   u_y = l(x)·L′(y) on a face across x.
//
// On a mesh of parallelograms the Laplacian is then symmetric and negative. The
// price is one order of accuracy in nodal values, though not in eigenvalues.
func SkewCube(dim, k int) *Reference {
	return cached(referenceKey{dim, k, true}, func() *Reference { return newSkewCube(dim, k) })
}

func newSkewCube(dim, k int) *Reference {
	r, c := newCube(dim, k)
	row := make([]float64, len(c.nodes))
	for at, x := range r.Nodes {
		for slot := 1; slot < len(r.Stencils[at]); slot++ {
			order, across := r.Slots[slot], c.nodes[at].across
			mixed := slot > 2*dim
			if !mixed && (across < 0 || order[across] > 0) {
				continue
			}
			clear(row)
			for a := range dim {
				if order[a] > 0 {
					c.addSlope(row, x, a, order, 1/float64(order[0]+order[1]+order[2]))
				}
			}
			r.Stencils[at][slot] = sparse(row)
		}
	}
	r.layOut()
	return r
}

// addSlope adds to row a multiple of the stencil at x of L′ in the direction a,
// times the derivatives of l of the given orders in the others.
func (c *cube) addSlope(row []float64, x [3]float64, a int, order [3]int, weight float64) {
	var factors [3]table
	for b := range c.dim {
		factors[b].lagrange(c.gauss, x[b])
	}
	factors[a].lagrange(c.line, x[a])
	for n, node := range c.nodes {
		if node.across < 0 {
			node.index[a]++
		} else if node.across != a {
			continue
		}
		term := weight
		for b := range c.dim {
			term *= factors[b][order[b]][node.index[b]]
		}
		row[n] += term
	}
}
