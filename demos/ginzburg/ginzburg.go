// Package ginzburg is the cubic-quintic Ginzburg-Landau equation for z = u + iv,
//
//	z_t = Δz + (r + i)z − (c3 + 0.1i)|z|²z − |z|⁴z,
//
// whose orbits are born unstable and become stable at a fold.
package ginzburg

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is the real and the imaginary part of the equation.
func PDE(p *eq.Point, f []float64) {
	u, v := p.U[0], p.U[1]
	r, c3 := p.Par[0], p.Par[1]
	square := u.Val*u.Val + v.Val*v.Val
	growth, turn := r-c3*square-square*square, 1-0.1*square
	f[0] = u.Lap() + growth*u.Val - turn*v.Val
	f[1] = v.Lap() + growth*v.Val + turn*u.Val
}
