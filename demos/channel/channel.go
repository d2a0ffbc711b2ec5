// Package channel is the flow in a periodic channel whose lower wall slides with
// the speed sin 2πx, in streamfunction ψ and vorticity ω.
package channel

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE defines the vorticity, and transports it with the velocity (ψ_y, −ψ_x).
func PDE(p *eq.Point, f []float64) {
	psi, omega, re := p.U[0], p.U[1], p.Par[0]
	f[0] = psi.Lap() + omega.Val
	f[1] = omega.Lap() - re*(psi.Y*omega.X-psi.X*omega.Y)
}

// Mass makes the first equation algebraic.
func Mass(_ *eq.Point, m []float64) { m[0], m[1] = 0, 1 }

// BC is no slip: two conditions on ψ, and none on ω.
func BC(b *eq.Boundary, g []float64) {
	g[0], g[1] = b.U[0].Val, b.U[0].Y
	if b.Side == "bottom" {
		g[1] -= math.Sin(2 * math.Pi * b.X)
	}
}

// Measure gives the mean squares of ψ and ω.
func Measure(p *eq.Point, m []float64) {
	m[0], m[1] = p.U[0].Val*p.U[0].Val, p.U[1].Val*p.U[1].Val
}
