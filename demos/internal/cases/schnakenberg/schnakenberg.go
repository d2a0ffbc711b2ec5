// Package schnakenberg is a test problem: Schnakenberg's model: a Turing pattern of seven half
// waves.
package schnakenberg

import "github.com/pdeauto/pdeauto/pde/eq"

func PDE(p *eq.Point, f []float64) {
	u, v := p.U[0], p.U[1]
	l, d, s := p.Par[0], p.Par[1], p.Par[2]
	w := u.Val - 1/v.Val
	f[0] = u.Lap() - u.Val + u.Val*u.Val*v.Val + s*w*w
	f[1] = d*v.Lap() + l - u.Val*u.Val*v.Val - s*w*w
}

func BC(b *eq.Boundary, g []float64) { g[0] = b.Normal(0); g[1] = b.Normal(1) }

func Start(p *eq.Point, u []float64) { u[0] = p.Par[0]; u[1] = 1 / p.Par[0] }
