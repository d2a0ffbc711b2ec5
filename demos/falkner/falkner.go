// Package falkner is the Falkner-Skan boundary layer, in one field of order 3. Its
// branch folds at β = −0.1988377, where the shear at the wall vanishes and the flow
// separates. Beyond the fold the flow near the wall is reversed.
package falkner

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is f‴ + f·f″ + β(1 − f′²), for the stream function f.
func PDE(p *eq.Point, out []float64) {
	f, beta := p.U[0], p.Par[0]
	out[0] = f.XXX + f.Val*f.XX + beta*(1-f.X*f.X)
}

// BC has two conditions at the wall, and one in the free stream.
func BC(b *eq.Boundary, g []float64) {
	f := b.U[0]
	if b.Side == "left" {
		g[0], g[1] = f.Val, f.X
	} else {
		g[0] = f.X - 1
	}
}

// Start meets the boundary conditions.
func Start(p *eq.Point, u []float64) {
	u[0] = p.X - 1 + math.Exp(-p.X)
}

// BoundaryMeasure is the shear at the wall, f″(0).
func BoundaryMeasure(b *eq.Boundary, m []float64) {
	if b.Side == "left" {
		m[0] = b.U[0].XX
	}
}
