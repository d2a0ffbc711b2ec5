// Package cahn is a test problem: the steady Cahn-Hilliard equation, with the mean
// m and the chemical potential μ.
package cahn

import "github.com/pdeauto/pdeauto/pde/eq"

func PDE(p *eq.Point, f []float64) {
	u := p.U[0]
	f[0] = 0.01*u.XX + u.Val - u.Val*u.Val*u.Val - p.Par[1]
}

func BC(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) }

func Integral(p *eq.Point, q []float64) { q[0] = p.U[0].Val - p.Par[0] }

func Start(p *eq.Point, u []float64) { u[0] = p.Par[0] }
