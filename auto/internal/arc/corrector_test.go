package arc_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/internal/testsite"
	"github.com/pdeauto/pdeauto/auto/problem"
)

func corrector(t *testing.T, system *testproblem.System, a float64, u ...float64) (*arc.Corrector, []float64) {
	t.Helper()
	site, set := testsite.New(t, system, a, u)
	c := arc.New(site, set)
	return c, c.System.Pack(site.At)
}

func TestSettleGivesTheTangentAndDeterminantOfACircle(t *testing.T) {
	c, x := corrector(t, testsite.Field(1, func(u []float64, a float64, f []float64) { f[0] = 1 - u[0]*u[0] - a*a }), 0.62, 0.83)
	plan := arc.Plan{Row: []float64{-0.6, 0.8}, Sharp: true}
	before := floats.Dot(plan.Row, x)
	if err := c.Correct(t.Context(), x, plan); err != nil {
		t.Fatal(err)
	}
	node, err := c.Settle(t.Context(), x, plan.Row, plan)
	if err != nil {
		t.Fatal(err)
	}
	// The gradient has the length 2, and the tangent is at right angles to it.
	for what, miss := range map[string]float64{
		"radius": math.Hypot(x[0], x[1]) - 1, "plane": floats.Dot(plan.Row, x) - before,
		"tangent": floats.Distance(node.T, []float64{-x[1], x[0]}, 2), "determinant": node.LogDet - math.Ln2,
	} {
		if !(math.Abs(miss) < 1e-11) {
			t.Errorf("the %s is off by %g", what, miss)
		}
	}
}

// A field that another drives starts at zero, and has a unit of its own.
func TestEveryFieldConvergesInItsOwnUnit(t *testing.T) {
	for _, unit := range []float64{1e-24, 1, 1e24} {
		system := testsite.Field(2, func(u []float64, a float64, f []float64) {
			v := u[1] / unit
			f[0], f[1] = a-u[0]-u[0]*u[0]*u[0], u[0]*u[0]-v-v*v*v
		})
		system.Fields = 2
		system.Derivative = func(at problem.State, j []float64) {
			u, v := at.U[0], at.U[1]/unit
			j[0], j[2], j[3] = -1-3*u*u, 2*u, (-1-3*v*v)/unit
		}
		c, x := corrector(t, system, 2, 0, 0)
		if err := c.Solve(t.Context(), x, false); err != nil {
			t.Fatalf("unit %g: %v", unit, err)
		}
		if v := x[1] / unit; math.Abs(x[0]-1) > 1e-13 || math.Abs(v+v*v*v-1) > 1e-13 {
			t.Errorf("unit %g: u = %.15g, v = %.15g", unit, x[0], v)
		}
	}
}

// sin(u + π) swallows a u below 4e-16, and is not zero at 0.
func TestASolutionThatIsAllRoundingErrorConverges(t *testing.T) {
	system := testsite.Field(1, func(u []float64, _ float64, f []float64) { f[0] = 3*math.Sin(u[0]+math.Pi) + u[0] })
	system.Derivative = func(at problem.State, j []float64) { j[0] = 3*math.Cos(at.U[0]+math.Pi) + 1 }
	c, x := corrector(t, system, 0, 0)
	if err := c.Correct(t.Context(), x, arc.Plan{Sharp: true}); err != nil || math.Abs(x[0]) > 1e-14 {
		t.Errorf("u = %g, %v", x[0], err)
	}
}

func TestAJumpIsNoRoundingError(t *testing.T) {
	system := testsite.Field(1, func(u []float64, _ float64, f []float64) { f[0] = 1 - u[0] - math.Copysign(0.01, u[0]-1) })
	system.Derivative = func(_ problem.State, j []float64) { j[0] = -1 }
	c, x := corrector(t, system, 0, 1.5)
	if err := c.Correct(t.Context(), x, arc.Plan{}); !errors.Is(err, arc.ErrDiverged) {
		t.Errorf("an equation without a solution gives u = %g, %v", x[0], err)
	}
}

// The only root lies beyond a local minimum of the residual, where Newton steps cycle.
func TestAPoorGuessFallsBackOnOtherStrategies(t *testing.T) {
	system := testsite.Field(1, func(u []float64, _ float64, f []float64) { f[0] = -u[0]*u[0]*u[0] + 2*u[0] - 2 })
	c, x := corrector(t, system, 0, 0)
	if err := c.Solve(t.Context(), x, true); err != nil || math.Abs(x[0]+1.7692923542386314) > 1e-13 {
		t.Errorf("u = %.15g, %v", x[0], err)
	}
}

func TestAHeldModeKeepsItsPhaseAndNeedsNoForce(t *testing.T) {
	c, x := corrector(t, testsite.Field(2, func(u []float64, a float64, f []float64) {
		g := a - u[0]*u[0] - u[1]*u[1]
		f[0], f[1] = g*u[0], g*u[1]
	}), 1, 0.61, 0.81)
	c.Matrix.Hold(1)
	node, err := c.Beside(t.Context(), arc.Node{X: x, T: []float64{0, 0, 1}}, 0)
	if err != nil {
		t.Fatal(err)
	}
	held := c.Matrix.Held(&node)
	if angle := math.Atan2(node.X[1], node.X[0]) - math.Atan2(0.81, 0.61); math.Abs(angle) > 1e-3 || math.Abs(math.Hypot(node.X[0], node.X[1])-1) > 1e-12 {
		t.Errorf("the point moved to %v", node.X)
	}
	if len(held) != 1 || math.Abs(held[0].Rate) > 1e-9 || math.Abs(held[0].Force) > 1e-12 {
		t.Errorf("the held modes are %+v", held)
	}
}

func TestHermiteIsExactForItsDegree(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for samples := 2; samples <= 4; samples++ {
		coefficients := make([]float64, 2*samples)
		for i := range coefficients {
			coefficients[i] = random.NormFloat64()
		}
		at := func(s float64) (x, slope float64) {
			for _, c := range coefficients {
				x, slope = x*s+c, slope*s+x
			}
			return x, slope
		}
		var h arc.Hermite
		for i := range samples {
			s := float64(i) + random.Float64()/2
			x, slope := at(s)
			h = append(h, arc.Sample{S: s, X: []float64{x}, T: []float64{slope / 3}, Speed: 3})
		}
		want, wantSlope := at(0.8)
		x, slope := h.At(0.8)
		entry, entrySlope := h.Entry(0, 0.8)
		if floats.Distance([]float64{x[0], slope[0], entry, entrySlope}, []float64{want, wantSlope, want, wantSlope}, 2) > 1e-10 {
			t.Errorf("%d samples give %g and %g, want %g and %g", samples, x[0], slope[0], want, wantSlope)
		}
	}
}
