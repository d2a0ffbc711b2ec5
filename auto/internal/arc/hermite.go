package arc

// A Cubic is the Hermite interpolant of two nodes. Its derivative at a node is
// the tangent there times a length.
type Cubic struct {
	From, To             *Node
	FromLength, ToLength float64
}

// At writes the value at a fraction f of the way, which may exceed 1.
func (c Cubic) At(dst []float64, f float64) {
	g := 1 - f
	c.combine(dst, 1, f*f*(3-2*f), f*g*g, -f*f*g)
}

// Slope writes the derivative with respect to the fraction.
func (c Cubic) Slope(dst []float64, f float64) {
	g := 1 - f
	c.combine(dst, 0, 6*f*g, g*(1-3*f), f*(3*f-2))
}

// combine works with the difference of the nodes, so that what does not change
// between them is kept exactly.
func (c Cubic) combine(dst []float64, base, chord, from, to float64) {
	from, to = from*c.FromLength, to*c.ToLength
	x0, x1, t0, t1 := c.From.X[:len(dst)], c.To.X[:len(dst)], c.From.T[:len(dst)], c.To.T[:len(dst)]
	for i := range dst {
		dst[i] = base*x0[i] + (chord*(x1[i]-x0[i]) + from*t0[i] + to*t1[i])
	}
}

// Entry returns the coefficients of entry i, the constant first.
func (c Cubic) Entry(i int) [4]float64 {
	chord, from, to := c.To.X[i]-c.From.X[i], c.FromLength*c.From.T[i], c.ToLength*c.To.T[i]
	return [4]float64{c.From.X[i], from, 3*chord - 2*from - to, from + to - 2*chord}
}
