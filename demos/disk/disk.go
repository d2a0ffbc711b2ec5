// Package disk is Bratu's problem on the unit disk. Its solutions are known:
// max u = 2 ln(1 + b) at λ = 8b/(1 + b)², with a fold at λ = 2.
package disk

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is Δu + λeᵘ.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = u.Lap() + lambda*math.Exp(u.Val)
}
