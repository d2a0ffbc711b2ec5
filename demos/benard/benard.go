// Package benard is convection between two rigid plates, of which the lower is
// warmer, in velocity and pressure. The cell holds one roll, and its sides are mirrors.
//
// The fields are the velocity (u, v), the excess theta of the temperature over
// that of conduction, and the pressure. Lengths are in units of the gap, and times
// in those of the diffusion of heat across it.
package benard

import "github.com/pdeauto/pdeauto/pde/eq"

// Flux is the stress, and the conduction of heat.
func Flux(p *eq.Point, flux []eq.Vector) {
	u, v, pressure, prandtl := p.U[0], p.U[1], p.U[3].Val, p.Par[1]
	flux[0] = eq.Vector{X: prandtl*u.X - pressure, Y: prandtl * u.Y}
	flux[1] = eq.Vector{X: prandtl * v.X, Y: prandtl*v.Y - pressure}
	flux[2] = p.U[2].Grad()
}

// PDE is the convection, the buoyancy, and the divergence of the velocity.
func PDE(p *eq.Point, f []float64) {
	u, v, theta, rayleigh, prandtl := p.U[0], p.U[1], p.U[2], p.Par[0], p.Par[1]
	f[0] = -u.Val*u.X - v.Val*u.Y
	f[1] = -u.Val*v.X - v.Val*v.Y + rayleigh*prandtl*theta.Val
	f[2] = -u.Val*theta.X - v.Val*theta.Y + v.Val
	f[3] = u.X + v.Y
}

// Mass makes the last equation a constraint.
func Mass(_ *eq.Point, m []float64) { m[0], m[1], m[2] = 1, 1, 1 }

// BC holds the fluid and the temperature on the plates. On the sides the fluid
// slips, and no heat passes.
func BC(b *eq.Boundary, g []float64) {
	if b.Side == "bottom" || b.Side == "top" {
		g[0], g[1], g[2] = b.U[0].Val, b.U[1].Val, b.U[2].Val
	} else {
		g[0], g[1], g[2] = b.U[0].Val, b.Flux[1], b.Flux[2]
	}
}

// BoundaryMeasure gives the Nusselt number: the heat that enters from below, over
// that of conduction alone.
func BoundaryMeasure(b *eq.Boundary, m []float64) {
	const width = 1.0082133034627063 // π/3.116, as in the constants
	if b.Side == "bottom" {
		m[0] = (1 + b.Flux[2]) / width
	}
}
