// Package brusselator is a chemical reaction on the unit square, whose uniform
// state u = a, v = λ/a gives way to a steady pattern.
package brusselator

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is the reaction with diffusion.
func PDE(p *eq.Point, f []float64) {
	u, v := p.U[0], p.U[1]
	lambda, a := p.Par[0], p.Par[1]
	reaction := u.Val*u.Val*v.Val - lambda*u.Val
	f[0] = u.Lap() + reaction - u.Val + a
	f[1] = 2*v.Lap() - reaction
}

// BC holds both fields at the uniform state.
func BC(b *eq.Boundary, g []float64) {
	lambda, a := b.Par[0], b.Par[1]
	g[0] = b.U[0].Val - a
	g[1] = b.U[1].Val - lambda/a
}

// Start is the uniform state.
func Start(p *eq.Point, u []float64) {
	lambda, a := p.Par[0], p.Par[1]
	u[0], u[1] = a, lambda/a
}
