// Package turing is Schnakenberg's model of an activator u and a substrate v that
// diffuses d times faster. As the feed λ falls, the uniform state gives way to
// stripes and hexagons, at λ = (√2 − 1)√d with the wavenumber k = √(√2 − 1).
package turing

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is the diffusion and the reactions.
func PDE(p *eq.Point, f []float64) {
	u, v, lambda, d := p.U[0], p.U[1], p.Par[0], p.Par[1]
	reaction := u.Val * u.Val * v.Val
	f[0] = u.Lap() - u.Val + reaction
	f[1] = d*v.Lap() + lambda - reaction
}

// BC lets nothing pass the walls.
func BC(b *eq.Boundary, g []float64) { g[0], g[1] = b.Normal(0), b.Normal(1) }

// Start is the uniform state.
func Start(p *eq.Point, u []float64) { u[0], u[1] = p.Par[0], 1/p.Par[0] }
