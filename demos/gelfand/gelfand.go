// Package gelfand is Bratu's problem with a finite activation energy 1/ε, on the
// unit square. Its branch is S-shaped, and the two folds meet in a cusp as ε grows.
package gelfand

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is Δu + λ exp(u/(1 + εu)).
func PDE(p *eq.Point, f []float64) {
	u, lambda, eps := p.U[0], p.Par[0], p.Par[1]
	f[0] = u.Lap() + lambda*math.Exp(u.Val/(1+eps*u.Val))
}
