// Package cubic has a transcritical point at λ = 2π² on the unit square, and a
// fold on the branch that leaves it.
package cubic

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is Δu + λ(u(1 − sin u) + u³).
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0].Val, p.Par[0]
	f[0] = p.U[0].Lap() + lambda*(u*(1-math.Sin(u))+u*u*u)
}
