// Package bearing is Reynolds' equation for the pressure u in the gas film under
// a slider: a square pad with a half disk on its leading edge. It is example 4 of
// Houstis, Mitchell and Rice (1985).
package bearing

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is ∇·(u h³ ∇u) + c (u h)_x, with the film's thickness h = 1 + 2x.
func PDE(p *eq.Point, f []float64) {
	u, c := p.U[0], p.Par[0]
	h, hx := 1+2*p.X, 2.0
	f[0] = h*h*h*(u.Val*u.Lap()+u.X*u.X+u.Y*u.Y) + 3*h*h*hx*u.Val*u.X + c*(u.X*h+u.Val*hx)
}

// BC is the ambient pressure.
func BC(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val - 1 }

// Start is the pressure at rest.
func Start(_ *eq.Point, u []float64) { u[0] = 1 }

// Measure gives the load that the film carries.
func Measure(p *eq.Point, m []float64) { m[0] = p.U[0].Val - 1 }

// Curve is the leading edge, from (1, 0) to (1, 1).
func Curve(_ string, s float64) (x, y float64) {
	return 1 + 0.5*math.Sin(math.Pi*s), 0.5 - 0.5*math.Cos(math.Pi*s)
}
