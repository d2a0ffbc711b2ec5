// Package layers is Bratu's problem in a rod of two materials.
package layers

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// Flux is the conductivity times the gradient. The conductivity is 1 in the left
// half, and the parameter ratio in the right.
func Flux(p *eq.Point, flux []eq.Vector) {
	conductivity := 1.0
	if p.X > 0.5 {
		conductivity = p.Par[1]
	}
	u := p.U[0]
	flux[0] = eq.Vector{X: conductivity * u.X, Y: conductivity * u.Y, Z: conductivity * u.Z}
}

// PDE is the heat of the reaction.
func PDE(p *eq.Point, f []float64) {
	f[0] = p.Par[0] * math.Exp(p.U[0].Val)
}

// BoundaryMeasure gives the heat that leaves through each end.
func BoundaryMeasure(b *eq.Boundary, m []float64) {
	if b.Side == "left" {
		m[0] = -b.Flux[0]
	} else {
		m[1] = -b.Flux[0]
	}
}
