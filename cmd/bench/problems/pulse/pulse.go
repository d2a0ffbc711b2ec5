// Package pulse is a travelling pulse of the FitzHugh-Nagumo equations.
package pulse

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is the system in a frame that moves at the speed c.
func PDE(p *eq.Point, f []float64) {
	u, w := p.U[0], p.U[1]
	e, c, a, gm, d := p.Par[0], p.Par[1], p.Par[2], p.Par[3], p.Par[4]
	f[0] = u.XX + c*u.X + u.Val*(1-u.Val)*(u.Val-a) - w.Val
	f[1] = d*w.XX + c*w.X + e*(u.Val-gm*w.Val)
}

// Integral is the phase condition, which determines c.
func Integral(p *eq.Point, q []float64) { q[0] = p.Old[0].X * (p.U[0].Val - p.Old[0].Val) }

// Start is a rough pulse.
func Start(p *eq.Point, u []float64) {
	x := p.X
	u[0] = 0.5 * (math.Tanh((x+35)/2.8) - math.Tanh(x/2.8))
	if x < 0 && x > -35 {
		u[1] = -x * 0.004
	} else if x <= -35 {
		u[1] = 0.14 * math.Exp((x+35)/30)
	}
}
