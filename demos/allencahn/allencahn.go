// Package allencahn is the cubic-quintic Allen-Cahn equation on a rectangle. The
// branches that leave u = 0 fold back, and further branches leave them.
package allencahn

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is ¼Δu + λu + u³ − u⁵.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0].Val, p.Par[0]
	f[0] = 0.25*p.U[0].Lap() + u*(lambda+u*u*(1-u*u))
}
