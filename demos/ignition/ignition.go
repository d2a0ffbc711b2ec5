// Package ignition is Bratu's problem in time, from u = 0. Below the fold at
// λ = 6.808 the solution settles; above it, it blows up.
package ignition

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is the right-hand side of u_t = Δu + λeᵘ.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = u.Lap() + lambda*math.Exp(u.Val)
}
