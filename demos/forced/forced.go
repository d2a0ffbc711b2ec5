// Package forced is an oscillator z = u + iv with parametric forcing,
//
//	z_t = z_xx + (−0.3 + 1.4i)z + γ·exp(2it)·z̄ − |z|²z,
//
// whose state of rest gives way to an orbit of twice the forcing's period.
package forced

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is the real and the imaginary part of the equation.
func PDE(p *eq.Point, f []float64) {
	u, v := p.U[0], p.U[1]
	gamma, sin, cos := p.Par[0], math.Sin(2*p.T), math.Cos(2*p.T)
	damping := 0.3 + u.Val*u.Val + v.Val*v.Val
	f[0] = u.XX - damping*u.Val - 1.4*v.Val + gamma*(cos*u.Val+sin*v.Val)
	f[1] = v.XX - damping*v.Val + 1.4*u.Val + gamma*(sin*u.Val-cos*v.Val)
}

// BC lets nothing through the ends.
func BC(b *eq.Boundary, g []float64) {
	g[0], g[1] = b.U[0].X, b.U[1].X
}
