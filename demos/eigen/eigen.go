// Package eigen is the eigenvalue problem of the unit square. The branch u = 0
// has branch points at λ = π²(i² + j²), and their branches are vertical.
package eigen

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is Δu + λu.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = u.Lap() + lambda*u.Val
}
