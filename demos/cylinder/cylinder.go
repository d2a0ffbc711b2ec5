// Package cylinder is the flow past a cylinder in a channel, in velocity and
// pressure: the benchmark of Schäfer and Turek.
package cylinder

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

const (
	height, centre, diameter = 0.41, 0.2, 0.1
	speed                    = 0.2 // the mean of the inflow
)

// Flux is the stress, for the Reynolds number of the diameter and the mean speed.
func Flux(p *eq.Point, flux []eq.Vector) {
	u, v, pressure, nu := p.U[0], p.U[1], p.U[2].Val, speed*diameter/p.Par[0]
	flux[0] = eq.Vector{X: nu*u.X - pressure, Y: nu * u.Y}
	flux[1] = eq.Vector{X: nu * v.X, Y: nu*v.Y - pressure}
}

// PDE is the convection, and the divergence of the velocity.
func PDE(p *eq.Point, f []float64) {
	u, v := p.U[0], p.U[1]
	f[0], f[1], f[2] = -u.Val*u.X-v.Val*u.Y, -u.Val*v.X-v.Val*v.Y, u.X+v.Y
}

// Mass makes the last equation a constraint.
func Mass(_ *eq.Point, m []float64) { m[0], m[1] = 1, 1 }

// BC is a parabolic inflow, an outlet without stress, and no slip elsewhere.
func BC(b *eq.Boundary, g []float64) {
	switch b.Side {
	case "inlet":
		g[0], g[1] = b.U[0].Val-6*speed*b.Y*(height-b.Y)/(height*height), b.U[1].Val
	case "outlet":
		g[0], g[1] = b.Flux[0], b.Flux[1]
	default:
		g[0], g[1] = b.U[0].Val, b.U[1].Val
	}
}

// BoundaryMeasure gives the coefficients of drag and lift.
func BoundaryMeasure(b *eq.Boundary, m []float64) {
	const unit = speed * speed * diameter / 2
	if b.Side == "cylinder" {
		m[0], m[1] = -b.Flux[0]/unit, -b.Flux[1]/unit
	}
}

// Curve is the cylinder, whose edges in the mesh file are straight.
func Curve(_ string, s float64) (x, y float64) {
	sin, cos := math.Sincos(2 * math.Pi * s)
	return centre + diameter/2*cos, centre + diameter/2*sin
}
