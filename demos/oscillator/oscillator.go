// Package oscillator is the Brusselator on an interval of length L, whose
// oscillation loses and regains symmetry and stability as L grows.
package oscillator

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is the reaction with diffusion, on the interval scaled to (0, 1).
func PDE(p *eq.Point, f []float64) {
	x, y := p.U[0], p.U[1]
	length, a, b := p.Par[0], p.Par[1], p.Par[2]
	reaction := x.Val*x.Val*y.Val - b*x.Val
	f[0] = 0.008/(length*length)*x.XX + reaction - x.Val + a
	f[1] = 0.004/(length*length)*y.XX - reaction
}

// BC holds both fields at the uniform state.
func BC(p *eq.Boundary, g []float64) {
	a, b := p.Par[1], p.Par[2]
	g[0] = p.U[0].Val - a
	g[1] = p.U[1].Val - b/a
}

// Start is the uniform state.
func Start(p *eq.Point, u []float64) {
	a, b := p.Par[1], p.Par[2]
	u[0], u[1] = a, b/a
}

// Measure is the square of the departure of X from the uniform state.
func Measure(p *eq.Point, m []float64) {
	departure := p.U[0].Val - p.Par[1]
	m[0] = departure * departure
}
