// Package bratu is the Bratu-Gelfand problem on the unit square, with u = 0 on
// the boundary. Its branch folds at λ = 6.808.
package bratu

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is Δu + λeᵘ.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = u.Lap() + lambda*math.Exp(u.Val)
}
