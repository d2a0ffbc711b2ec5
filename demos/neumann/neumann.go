// Package neumann is a reaction with no flux through the sides of the unit square.
// Its uniform branch folds at λ = 1/e, and then has simple and double branch points.
package neumann

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is Δu − 10(u − λeᵘ).
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = u.Lap() - 10*(u.Val-lambda*math.Exp(u.Val))
}

// BC is no flux.
func BC(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) }
