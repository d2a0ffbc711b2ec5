// Package relaxation is a FitzHugh-Nagumo system whose fast field jumps between
// slow phases, so that the intervals of its time mesh differ widely in length.
package relaxation

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE has the fast field u and the slow field v.
func PDE(p *eq.Point, f []float64) {
	u, v := p.U[0], p.U[1]
	f[0] = u.XX + u.Val - u.Val*u.Val*u.Val/3 - v.Val
	f[1] = 0.1*v.XX + u.Val - 0.8 + p.X
}

// Mass makes u fast.
func Mass(p *eq.Point, m []float64) {
	m[0], m[1] = p.Par[0], 1
}

// BC lets nothing through the ends.
func BC(b *eq.Boundary, g []float64) {
	g[0], g[1] = b.U[0].X, b.U[1].X
}

// Start is the initial value, from which the solution tends to the orbit.
func Start(_ *eq.Point, u []float64) {
	u[0], u[1] = 1, 1
}
