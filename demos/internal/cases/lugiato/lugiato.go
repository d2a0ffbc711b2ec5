// Package lugiato is a test problem: the Lugiato-Lefever equation for u + iv on a
// ring, with the detuning as its parameter.
package lugiato

import "github.com/pdeauto/pdeauto/pde/eq"

func PDE(p *eq.Point, f []float64) {
	u, v := p.U[0], p.U[1]
	shift := p.Par[0] - (u.Val*u.Val + v.Val*v.Val)
	f[0] = -0.1*v.XX - u.Val + shift*v.Val + 1.6
	f[1] = 0.1*u.XX - v.Val - shift*u.Val
}

func Start(_ *eq.Point, u []float64) { u[0], u[1] = 0.4, 0.7 }
