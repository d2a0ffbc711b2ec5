// Package grayscott is a test problem: the Gray-Scott model, two of whose branch
// points are 1e-5 apart.
package grayscott

import "github.com/pdeauto/pdeauto/pde/eq"

func PDE(p *eq.Point, f []float64) {
	u, v, k := p.U[0], p.U[1], p.Par[0]
	reaction := u.Val * v.Val * v.Val
	f[0] = 2*u.XX - reaction + 0.04*(1-u.Val)
	f[1] = v.XX + reaction - (0.04+k)*v.Val
}

func BC(b *eq.Boundary, g []float64) { g[0], g[1] = b.Normal(0), b.Normal(1) }

func Start(_ *eq.Point, u []float64) { u[0], u[1] = 0.28, 0.32 }
