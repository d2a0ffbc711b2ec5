// Package sine has a pitchfork at λ = 2π² on the unit square, and a double
// branch point at 5π².
package sine

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is Δu + λ sin u.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = u.Lap() + lambda*math.Sin(u.Val)
}
