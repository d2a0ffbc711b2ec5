// Package cavity is the flow in a square driven by its lid, in streamfunction ψ
// and vorticity ω.
package cavity

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE defines the vorticity, and transports it with the velocity (ψ_y, −ψ_x).
func PDE(p *eq.Point, f []float64) {
	psi, omega, re := p.U[0], p.U[1], p.Par[0]
	f[0] = psi.Lap() + omega.Val
	f[1] = omega.Lap() - re*(psi.Y*omega.X-psi.X*omega.Y)
}

// Mass makes the first equation algebraic.
func Mass(_ *eq.Point, m []float64) { m[0], m[1] = 0, 1 }

// BC is no slip: two conditions on ψ, and none on ω. The lid's speed is
// 16x²(1−x)² if the parameter plain is 0, and 1 if it is 1.
func BC(b *eq.Boundary, g []float64) {
	g[0], g[1] = b.U[0].Val, b.Normal(0)
	if b.Side == "top" {
		plain, bump := b.Par[1], 4*b.X*(1-b.X)
		g[1] -= plain + (1-plain)*bump*bump
	}
}
