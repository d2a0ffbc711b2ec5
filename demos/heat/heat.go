// Package heat is a reaction-diffusion equation with a known solution and
// boundary values that change in time.
package heat

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is the right-hand side of u_t = Δu + u(1 − 2u²).
func PDE(p *eq.Point, f []float64) {
	u := p.U[0]
	f[0] = u.Lap() + u.Val*(1-2*u.Val*u.Val)
}

// BC follows the known solution.
func BC(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val - solution(&b.Point) }

// Start is the value at t = 0.
func Start(p *eq.Point, u []float64) { u[0] = solution(p) }

// Exact adds the output column "error".
func Exact(p *eq.Point, u []float64) { u[0] = solution(p) }

func solution(p *eq.Point) float64 {
	return 1 / (math.Cos(p.Y) + math.Exp(p.X-2*p.T))
}
