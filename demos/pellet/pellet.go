// Package pellet is a second-order reaction in a slab of catalyst. As the Thiele
// modulus Φ grows, it retreats into a layer at the surface x = 1.
package pellet

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is c″ − Φ²c².
func PDE(p *eq.Point, f []float64) {
	c, phi := p.U[0], p.Par[0]
	f[0] = c.XX - phi*phi*c.Val*c.Val
}

// BC is symmetry in the middle of the slab, and c = 1 at its surface.
func BC(b *eq.Boundary, g []float64) {
	if b.Side == "left" {
		g[0] = b.Normal(0)
	} else {
		g[0] = b.U[0].Val - 1
	}
}

// Start is the solution at Φ = 0.
func Start(_ *eq.Point, u []float64) { u[0] = 1 }

// Measure gives the effectiveness factor ∫c².
func Measure(p *eq.Point, m []float64) {
	m[0] = p.U[0].Val * p.U[0].Val
}
