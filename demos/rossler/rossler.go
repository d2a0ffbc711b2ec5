// Package rossler is the Rössler system with diffusion, whose oscillation
// doubles its period again and again as c grows.
package rossler

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is the Rössler system at each place, with slow diffusion.
func PDE(p *eq.Point, f []float64) {
	u, v, w := p.U[0], p.U[1], p.U[2]
	c := p.Par[0]
	f[0] = 0.02*u.XX - v.Val - w.Val
	f[1] = 0.02*v.XX + u.Val + 0.2*v.Val
	f[2] = 0.02*w.XX + 0.2 + w.Val*(u.Val-c)
}

// BC closes the left end, and lets each field leak from the right one.
func BC(b *eq.Boundary, g []float64) {
	for i, field := range b.U {
		g[i] = field.X
		if b.Side == "right" {
			g[i] += 2 * field.Val
		}
	}
}

// Start is the initial value, from which the solution tends to an orbit.
func Start(_ *eq.Point, u []float64) {
	u[0], u[1], u[2] = 1, 1, 1
}
