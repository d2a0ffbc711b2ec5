// Package bratu3d is Bratu's problem in the unit cube. Its branch folds at λ = 9.900.
package bratu3d

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is Δu + λeᵘ.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = u.Lap() + lambda*math.Exp(u.Val)
}
