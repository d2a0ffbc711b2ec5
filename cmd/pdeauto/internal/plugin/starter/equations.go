// Package equations is a problem to edit into your own:
//
//	∂u/∂t = Δu + λeᵘ in the domain, u = 0 on its boundary.
//
// The names, the domain and the steps are in c.NAME.toml. To run it:
//
//	pdeauto run NAME
//
// Write plain float64 formulas, with any helpers and loops: pdeauto finds their
// exact derivatives. The functions are called from several threads at once, so
// they must change no global variable.
package equations

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE writes f, one entry for each field; a steady state has f = 0.
//
// p.U[i] is field i of unames, with Val, the derivatives X, Y, Z, XX, XY, ...
// and Lap(). p.Par[i] is parameter i of parnames. p.X, p.Y and p.Z are the
// place, and p.T is the time.
func PDE(p *eq.Point, f []float64) {
	u, lambda := p.U[0], p.Par[0]
	f[0] = u.Lap() + lambda*math.Exp(u.Val)
}

// BC writes the boundary conditions g = 0, as many as there are fields.
// Without this function, every field is 0 on the boundary.
//
// b.Side is "left", "right", "bottom" or "top" on a rectangle, and b.Normal(i)
// is the outward derivative of field i. For no flux through the top, add:
//
//	if b.Side == "top" {
//		g[0] = b.Normal(0)
//	}
func BC(b *eq.Boundary, g []float64) {
	g[0] = b.U[0].Val
}

// Start writes a guess at the first solution, which Newton's method corrects.
// Without this function, the guess is 0.
func Start(p *eq.Point, u []float64) {
	u[0] = p.Par[0] * p.X * (1 - p.X) * p.Y * (1 - p.Y)
}

// Measure writes the integrands of the output columns named in measures.
func Measure(p *eq.Point, m []float64) {
	m[0] = p.U[0].Val
}

// A file may also define:
//
//	func Flux(p *eq.Point, flux []eq.Vector) // ∂u/∂t = div flux + f, as in flux[0] = p.U[0].Grad()
//	func Mass(p *eq.Point, m []float64)     // m·∂u/∂t = f; 0 makes an equation algebraic
//	func Integral(p *eq.Point, q []float64) // NINT conditions ∫q = 0
//	func BoundaryIntegral(b *eq.Boundary, q []float64) // their terms on the boundary
//	func BoundaryMeasure(b *eq.Boundary, m []float64)  // likewise for Measure
//	func Exact(p *eq.Point, u []float64)    // a known solution; adds the column "error"
//	func Curve(side string, s float64) (x, y float64) // the curved sides of a polygon
