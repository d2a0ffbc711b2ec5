// Package lshape is the eigenvalue problem of three unit squares that form an L.
// The first eigenfunction is singular at the inner corner.
package lshape

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is Δu + λu.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = u.Lap() + lambda*u.Val
}
