// Package poiseuille is plane Poiseuille flow, periodic with the critical wavenumber.
package poiseuille

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is the flow in stream function and vorticity.
func PDE(p *eq.Point, f []float64) {
	psi, w, re := p.U[0], p.U[1], p.Par[0]
	f[0] = psi.Lap() + w.Val
	f[1] = w.Lap()/re - (psi.Y*w.X - psi.X*w.Y)
}

// Mass makes the first equation a constraint.
func Mass(_ *eq.Point, m []float64) { m[0], m[1] = 0, 1 }

// BC fixes the flow rate, and allows no slip.
func BC(b *eq.Boundary, g []float64) {
	g[0], g[1] = b.U[0].Val-(b.Y-b.Y*b.Y*b.Y/3), b.U[0].Y
}

// Start is the parabolic profile.
func Start(p *eq.Point, u []float64) { u[0], u[1] = p.Y-p.Y*p.Y*p.Y/3, 2*p.Y }
