package element

// SkewSquare returns the plane [Cube] with other stencils for the two derivatives
// that a skewed cell needs and a rectangle does not: u_xy, and the derivative along
// a face.
//
// Those of the polynomial itself extrapolate to the missing corners, and in a
// skewed cell that gives the Laplacian eigenvalues with positive real parts. Here
// u_x and u_y are found on their own lines, and only their values at the
// collocation points are interpolated and differentiated further:
//
//	u_xy = (L′(x)·l′(y) + l′(x)·L′(y))/2,   u_y = l(x)·L′(y) on a face across x.
//
// On a mesh of parallelograms the Laplacian is then symmetric and negative. The
// price is one order of accuracy in nodal values, though not in eigenvalues.
func SkewSquare(k int) *Reference {
	r, c := newCube(2, k)
	row := make([]float64, len(c.nodes))
	for at, x := range r.Nodes {
		clear(row)
		if across := c.nodes[at].across; across >= 0 {
			c.addSlope(row, x, 1-across, 0, 1)
			r.Stencils[at][2-across] = sparse(row)
		} else {
			c.addSlope(row, x, 0, 1, 0.5)
			c.addSlope(row, x, 1, 1, 0.5)
			r.Stencils[at][5] = sparse(row)
		}
	}
	return r
}

// addSlope adds to row a multiple of the stencil at x of L′ in the direction a,
// times the given derivative of l in the other.
func (c *cube) addSlope(row []float64, x [3]float64, a, derivative int, weight float64) {
	var long, short table
	long.lagrange(c.line, x[a])
	short.lagrange(c.gauss, x[1-a])
	for n, node := range c.nodes {
		across := weight * short[derivative][node.index[1-a]]
		switch node.across {
		case a:
			row[n] += across * long[1][node.index[a]]
		case -1:
			row[n] += across * long[1][node.index[a]+1]
		}
	}
}
