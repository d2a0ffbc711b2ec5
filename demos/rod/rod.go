// Package rod is a linear problem on an interval, with a known solution.
package rod

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// PDE is u″ − 4(u + cosh 1).
func PDE(p *eq.Point, f []float64) {
	u := p.U[0]
	f[0] = u.XX - 4*(u.Val+math.Cosh(1))
}

// Exact adds the output column "error".
func Exact(p *eq.Point, u []float64) {
	u[0] = math.Cosh(2*p.X-1) - math.Cosh(1)
}
