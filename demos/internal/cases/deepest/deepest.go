// Package deepest is a test problem: a Poisson-Boltzmann layer that is thinner than the
// deepest element.
package deepest

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

func PDE(p *eq.Point, f []float64) {
	u := p.U[0].Val
	f[0] = p.U[0].XX - 100*math.Sinh(u)
}

func BC(b *eq.Boundary, g []float64) {
	g[0] = b.U[0].Val
	if b.Side == "left" {
		g[0] -= b.Par[0]
	}
}
