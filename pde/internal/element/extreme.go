package element

import "math"

// Climb returns the local maximum of the polynomial on the closed cell that is
// reached by climbing from a node. The scratch space must hold a value for
// each node and slot.
//
// Each round takes a Newton step, and then one along each edge direction of
// the cell; the latter find maxima on the boundary.
func (r *Reference) Climb(node int, values, scratch []float64) float64 {
	c := climber{r: r, values: values, scratch: scratch[:len(values)*len(r.Slots)], x: r.Nodes[node]}
	c.jet = r.JetAt(c.x, values, c.scratch)
	directions := [][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}[:r.Dim]
	if r.Triangle {
		directions = append(directions, [3]float64{-1, 1, 0})
	}
	for range 50 {
		moved := c.step(c.newton())
		for _, d := range directions {
			moved = c.step(d) || moved
		}
		if !moved {
			break
		}
	}
	return c.jet[0]
}

type climber struct {
	r               *Reference
	values, scratch []float64
	x               [3]float64
	jet             Jet
}

// derivatives returns the gradient and the Hessian, padded with −I.
func (c *climber) derivatives() (g [3]float64, h [3][3]float64) {
	dim := c.r.Dim
	h[1][1], h[2][2] = -1, -1
	for a := range dim {
		g[a], h[a][a] = c.jet[1+a], c.jet[1+dim+a]
		for b := range a {
			h[a][b] = c.jet[2*dim+a+b]
			h[b][a] = h[a][b]
		}
	}
	return g, h
}

// newton returns a multiple of H⁻¹g, by Cramer's rule.
func (c *climber) newton() (d [3]float64) {
	g, h := c.derivatives()
	for a := range c.r.Dim {
		p, q := h[(a+1)%3], h[(a+2)%3]
		d[a] = g[0]*(p[1]*q[2]-p[2]*q[1]) + g[1]*(p[2]*q[0]-p[0]*q[2]) + g[2]*(p[0]*q[1]-p[1]*q[0])
	}
	return d
}

// step moves uphill along ±d, and reports whether that gained anything.
func (c *climber) step(d [3]float64) bool {
	g, h := c.derivatives()
	slope, curvature := 0.0, 0.0
	for a := range d {
		slope += g[a] * d[a]
		for b := range d {
			curvature += d[a] * h[a][b] * d[b]
		}
	}
	if slope < 0 {
		slope, d = -slope, [3]float64{-d[0], -d[1], -d[2]}
	}
	t := c.room(d)
	if curvature < 0 {
		t = min(t, -slope/curvature)
	}
	for ; slope*t > 1e-15*math.Abs(c.jet[0])+1e-300 && !math.IsInf(t, 0); t /= 4 {
		x := [3]float64{c.x[0] + t*d[0], c.x[1] + t*d[1], c.x[2] + t*d[2]}
		if jet := c.r.JetAt(x, c.values, c.scratch); jet[0] > c.jet[0] {
			c.x, c.jet = x, jet
			return true
		}
	}
	return false
}

// room returns how far one can go along d within the cell.
func (c *climber) room(d [3]float64) float64 {
	t := math.Inf(1)
	for a, x := range c.x {
		if d[a] > 0 {
			t = min(t, (1-x)/d[a])
		} else if d[a] < 0 {
			t = min(t, -x/d[a])
		}
	}
	if c.r.Triangle && d[0]+d[1] > 0 {
		t = min(t, (1-c.x[0]-c.x[1])/(d[0]+d[1]))
	}
	return t
}
