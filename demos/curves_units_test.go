package demos_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// curveUnits are the sizes of the fields, the parameters, length and time.
type curveUnits struct {
	fields, parameters [2]float64
	length, time       float64
}

func randomCurveUnits(seed uint64) curveUnits {
	source := rand.New(rand.NewPCG(seed, 1))
	unit := func() float64 { return math.Pow(10, 24*source.Float64()-12) }
	return curveUnits{[2]float64{unit(), unit()}, [2]float64{unit(), unit()}, unit(), unit()}
}

// study returns x_t = x_ss + f₀, y_t = y_ss + f₁ on an interval with no flux, in
// these units, from the state (x, 0) at the parameters p and q. The arclength is
// in them too, but for the fields unless weighted is set.
func (u curveUnits) study(t *testing.T, weighted bool, x, p, q float64, reaction func(x, y, p, q float64) [2]float64) *study {
	text := fmt.Sprintf("unames = ['x', 'y']\nparnames = ['p', 'q']\ndomain.x = [0, %e]\nNTST = 1\nDSMAX = 0.3\nPAR = { p = %e, q = %e }\nTHL = { p = %e, q = %e }\n",
		u.length, p*u.parameters[0], q*u.parameters[1], math.Pow(u.parameters[0], -2), math.Pow(u.parameters[1], -2))
	if weighted {
		text += fmt.Sprintf("THU = { x = %e, y = %e }\n", math.Pow(u.fields[0], -2), math.Pow(u.fields[1], -2))
	}
	return newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			for i, rate := range reaction(p.U[0].Val/u.fields[0], p.U[1].Val/u.fields[1], p.Par[0]/u.parameters[0], p.Par[1]/u.parameters[1]) {
				f[i] = (u.length*u.length*p.U[i].XX + rate*u.fields[i]) / u.time
			}
		},
		BC:    func(b *eq.Boundary, g []float64) { g[0], g[1] = b.Normal(0), b.Normal(1) },
		Start: func(_ *eq.Point, start []float64) { start[0] = x * u.fields[0] },
	}, text)
}

// expect checks the place of the first point of a kind.
func (u curveUnits) expect(t *testing.T, points []store.Point, kind store.Kind, p, q float64) {
	t.Helper()
	found := first(t, points, kind)
	near(t, kind.String()+": p", found.Par[0]/u.parameters[0], p, 1e-7)
	near(t, kind.String()+": q", found.Par[1]/u.parameters[1], q, 1e-7)
}

func TestCurvesDoNotDependOnUnits(t *testing.T) {
	for seed := range uint64(4) {
		u, weighted := randomCurveUnits(seed), seed%2 == 0
		if !weighted {
			// A large field with the weight 1 would take as many steps as its size,
			// and only THU can tell the unit of a field that is zero from another's.
			tiny := min(u.fields[1], 1/u.fields[1])
			u.fields = [2]float64{tiny, tiny}
		}
		end := fmt.Sprintf("RL1=%e", 2*u.parameters[1])
		t.Run(fmt.Sprint(u), func(t *testing.T) {
			// The folds q = 3x² have a cusp at x = 0, and the trace x − 1/2 vanishes on them too.
			s := u.study(t, weighted, -1.5, -1.875, 1, func(x, y, p, q float64) [2]float64 {
				return [2]float64{y, p + q*x - x*x*x + (x-0.5)*y}
			})
			s.run("STOP=[LP1]")
			points := s.follow("CP BT", "IRS=LP1", "ICP=[q,p]", "DS=-0.1", end)
			u.expect(t, points, store.CP, 0, 0)
			u.expect(t, points, store.BT, -0.25, 0.75)

			// The trivial state has Hopf points at p = 0 and branch points at q = 1.
			s = u.study(t, weighted, 0, -0.5, -1, func(x, y, p, q float64) [2]float64 {
				return [2]float64{y, (q-1)*x - x*x*x + (p+q*x*x)*y}
			})
			if got := first(t, s.run("STOP=[HB1]"), store.HB).Criticality; got != store.Supercritical {
				t.Errorf("the Hopf point is %q", got)
			}
			points = s.follow("GH BT", "IRS=HB1", "ICP=[q,p]")
			u.expect(t, points, store.GH, 0, 0)
			u.expect(t, points, store.BT, 0, 1)
			s.run("ICP=[q]", "STOP=[BP1]")
			u.expect(t, s.follow("BT", "IRS=BP1", "ICP=[p,q]", "STOP=[BT1]"), store.BT, 0, 1)
		})
	}
}
