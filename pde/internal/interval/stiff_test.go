package interval_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// A stiffField has the equation ±δᵐ·u⁽ᵐ⁾ + u + coupling = forcing, whose layers of
// width δ decay from the ends that have its conditions.
type stiffField struct {
	order, left       int // left is the number of conditions there
	sign, delta, unit float64
	equation          int     // the output of PDE that it takes
	weight            float64 // of that output
}

// cubic is a derivative of a polynomial that every space with k ≥ 4 holds.
func cubic(x float64, field, order int) float64 {
	c := float64(1 + field%3)
	return [5]float64{1 + c*x - x*x*x, c - 3*x*x, -6 * x, -6, 0}[order]
}

func stiffSystem(fields []stiffField, length float64) eq.Equations {
	// miss is a derivative of the difference from the solution, in plain units.
	miss := func(p *eq.Point, f, order int) float64 {
		return jet(p.U[f])[order]*math.Pow(length, float64(order))/fields[f].unit - cubic(p.X/length, f, order)
	}
	return eq.Equations{
		PDE: func(p *eq.Point, out []float64) {
			for f, s := range fields {
				sum := miss(p, f, 0) + miss(p, (f+1)%len(fields), 0)/4
				if s.order > 0 {
					sum += s.sign * math.Pow(s.delta, float64(s.order)) * miss(p, f, s.order)
				}
				out[s.equation] = s.weight * sum
			}
		},
		BC: func(b *eq.Boundary, g []float64) {
			for f, s := range fields {
				count := s.left
				if b.Side == "right" {
					count = s.order - s.left
				}
				for order := range count {
					g[0], g = miss(&b.Point, f, order)/s.weight, g[1:]
				}
			}
		},
	}
}

// checkSolve solves for the exact solution, given its image under the Jacobian and
// the sizes of the fields. Without those, a ring of weak couplings leaves the units
// free by many powers of ten, and the solver loses as many digits in the least field.
func (s *sample) checkSolve(fields []stiffField, length float64) {
	var v []float64
	for _, x := range s.Snapshot(nil, nil).Places {
		for f, field := range fields {
			v = append(v, field.unit*cubic(x/length, f, 0))
		}
	}
	j, x := s.NewJacobian(), make([]float64, len(v))
	at := problem.State{U: s.at.U, Par: s.at.Par}
	for _, field := range fields {
		at.Scales = append(at.Scales, field.unit)
	}
	must(s.t, j.Update(at, nil))
	j.Apply(x, v, false)
	factors, err := j.Factor(0, nil)
	must(s.t, err)
	factors.Border(problem.Border{}, nil).Solve(x)
	for i := range v {
		x[i], v[i] = x[i]/fields[i%len(fields)].unit, v[i]/fields[i%len(fields)].unit
	}
	agree(s.t, "the solution of a linear system", x, v, 1e-9)
}

// Pivoting must cope with modes that grow either way, whatever the units of the
// fields, of the equations and of length, and the order of the equations.
func TestRandomStiffSystems(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 5))
		power := func(lo, hi float64) float64 { return math.Pow(10, lo+(hi-lo)*rng.Float64()) }
		fields, length := make([]stiffField, []int{1, 2, 3, 5, 12}[seed%5]), power(-12, 12)
		var names, orders []string
		for f, equation := range rng.Perm(len(fields)) {
			s := stiffField{order: rng.IntN(5), delta: power(-3, 0), unit: power(-12, 12), equation: equation, weight: power(-12, 12)}
			if f == 0 {
				s.order = 3 + rng.IntN(2)
			}
			s.left, s.sign = s.order/2, []float64{1, -1, -1, 1, 1}[s.order]
			if s.order%2 == 1 && rng.IntN(2) == 0 {
				s.left, s.sign = s.left+1, -s.sign
			}
			fields[f], names, orders = s, append(names, fmt.Sprintf("'u%d'", f)), append(orders, fmt.Sprintf("u%d=%d", f, s.order))
		}
		s := start(t, stiffSystem(fields, length), "unames=["+strings.Join(names, ",")+"]", "orders={"+strings.Join(orders, ",")+"}",
			fmt.Sprintf("domain.x=[0,%g,%g]", length*power(-2, -0.3), length), fmt.Sprint("NTST=", rng.IntN(4)), fmt.Sprint("NCOL=", 4+rng.IntN(4)))
		s.checkSolve(fields, length)
		s.step()
		s.step() // mends the differences that stand in for derivatives of closures
		worst := 0.0
		for i, x := range s.Snapshot(nil, nil).Places {
			for f, field := range fields {
				worst = max(worst, math.Abs(s.at.U[i*len(fields)+f]/field.unit-cubic(x/length, f, 0)))
			}
		}
		if !(worst < 1e-10) {
			t.Errorf("seed %d: the error is %.2g", seed, worst)
		}
	}
}
