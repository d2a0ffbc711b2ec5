// Package beam is a clamped beam on a foundation that softens with λ, in one field
// of order 4. The straight beam buckles at the eigenvalues of u⁗ = λu, the first of
// which is 500.5639017.
package beam

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is −u⁗ + λu − 1000u³.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = -u.XXXX + lambda*u.Val - 1000*u.Val*u.Val*u.Val
}

// BC clamps both ends, which makes the four conditions that the order 4 needs.
func BC(b *eq.Boundary, g []float64) {
	g[0], g[1] = b.U[0].Val, b.U[0].X
}
