// Package elastic is the vibration in its plane of a clamped elastic square.
package elastic

import "github.com/pdeauto/pdeauto/pde/eq"

// Flux is the stress of the displacement (u, v), for the shear modulus 1.
func Flux(p *eq.Point, flux []eq.Vector) {
	u, v, lame := p.U[0], p.U[1], p.Par[1]
	swelling, shear := lame*(u.X+v.Y), u.Y+v.X
	flux[0] = eq.Vector{X: 2*u.X + swelling, Y: shear}
	flux[1] = eq.Vector{X: shear, Y: 2*v.Y + swelling}
}

// PDE is the inertia of a vibration whose angular frequency has the square omega2.
func PDE(p *eq.Point, f []float64) {
	f[0], f[1] = p.Par[0]*p.U[0].Val, p.Par[0]*p.U[1].Val
}
