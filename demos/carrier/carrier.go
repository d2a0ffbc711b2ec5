// Package carrier is Carrier's problem, ε²u″ + 2(1 − x²)u + u² = 1 on (−1, 1) with
// u = 0 at both ends. It gains solutions as ε falls, most of them on branches that
// do not meet the first.
package carrier

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is the equation.
func PDE(p *eq.Point, f []float64) {
	u, eps := p.U[0], p.Par[0]
	f[0] = eps*eps*u.XX + 2*(1-p.X*p.X)*u.Val + u.Val*u.Val - 1
}
