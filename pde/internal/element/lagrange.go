package element

// MaxOrder is the largest number of Gauss points in a direction. It leaves room
// above the largest NCOL for the error estimate.
const MaxOrder = 24

// A table holds polynomials of one variable and their first two derivatives at
// one point: table[derivative][polynomial].
type table [3][MaxOrder + 2]float64

// lagrange tabulates the cardinal polynomials of the nodes at x. At a node the
// values are exactly 0 and 1, which keeps the stencils sparse.
func (t *table) lagrange(nodes []float64, x float64) {
	for i, xi := range nodes {
		p, dp, ddp, denominator := 1.0, 0.0, 0.0, 1.0
		for j, xj := range nodes {
			if j != i {
				d := x - xj
				p, dp, ddp = p*d, dp*d+p, ddp*d+2*dp
				denominator *= xi - xj
			}
		}
		t[0][i], t[1][i], t[2][i] = p/denominator, dp/denominator, ddp/denominator
	}
}

// EdgeWeights returns the weights that interpolate the values at an edge's
// matching points to the parameter t.
func (r *Reference) EdgeWeights(t float64) []float64 {
	var l table
	l.lagrange(r.Gauss, t)
	return l[0][:r.Order]
}

// Legendre returns the Legendre polynomial of degree n on [0, 1], which is 1
// at t = 1.
func Legendre(n int, t float64) float64 {
	previous, p := 0.0, 1.0
	for i := range n {
		m := float64(i)
		previous, p = p, ((2*m+1)*(2*t-1)*p-m*previous)/(m+1)
	}
	return p
}
