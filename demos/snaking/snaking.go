// Package snaking is the cubic-quintic Swift-Hohenberg equation,
// u_t = ru − (1 + ∂²)²u + 2u³ − u⁵. Its even and odd localized patterns lie on two
// branches that snake: each turn adds a roll at either end. Rungs of asymmetric
// patterns join the two.
package snaking

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is of order 4, as the constants say.
func PDE(p *eq.Point, f []float64) {
	u, r := p.U[0], p.Par[0]
	cube := u.Val * u.Val * u.Val
	f[0] = (r-1)*u.Val - 2*u.XX - u.XXXX + 2*cube - cube*u.Val*u.Val
}

// Start is the wave packet that the amplitude equation gives for a small −r. It is
// even with the phase 0, and odd with π/2.
func Start(p *eq.Point, u []float64) {
	root := math.Sqrt(-p.Par[0])
	u[0] = 2 * root / math.Sqrt(3) * math.Cos(p.X+p.Par[1]) / math.Cosh(root*p.X/2)
}
