// Package poisson is a linear problem with a known solution, on the unit square.
package poisson

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is Δu − g, with the g that gives the solution below.
func PDE(p *eq.Point, f []float64) {
	x, y := p.X, p.Y
	f[0] = p.U[0].Lap() - (2*x*x*y*y+2*x*x*y+2*x*y*y-6*x*y)*math.Exp(x+y)
}

// Exact adds the output column "error".
func Exact(p *eq.Point, u []float64) {
	x, y := p.X, p.Y
	u[0] = x * (x - 1) * y * (y - 1) * math.Exp(x+y)
}
