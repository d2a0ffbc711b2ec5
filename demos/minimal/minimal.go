// Package minimal is the minimal surface equation: quasilinear, with a mixed
// derivative. Scherk's surface u = ln(cos ay / cos ax)/a solves it for every a.
package minimal

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is the mean curvature, times a positive factor.
func PDE(p *eq.Point, f []float64) {
	u := p.U[0]
	f[0] = (1+u.Y*u.Y)*u.XX - 2*u.X*u.Y*u.XY + (1+u.X*u.X)*u.YY
}

// BC spans the surface on the edge of Scherk's.
func BC(b *eq.Boundary, g []float64) {
	g[0] = b.U[0].Val - scherk(&b.Point)
}

// Exact adds the output column "error".
func Exact(p *eq.Point, u []float64) { u[0] = scherk(p) }

func scherk(p *eq.Point) float64 {
	a := p.Par[0]
	return math.Log(math.Cos(a*p.Y)/math.Cos(a*p.X)) / a
}
