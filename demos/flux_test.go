package demos_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos"
	"github.com/pdeauto/pdeauto/demos/cylinder"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// skipUnlessAllChecks skips a test that is too long for every run.
func skipUnlessAllChecks(t *testing.T) {
	t.Helper()
	if os.Getenv("PDEAUTO_ALL_CHECKS") == "" {
		t.Skip("set PDEAUTO_ALL_CHECKS to run it")
	}
}

func TestTwoMaterialsHaveTheirFold(t *testing.T) {
	fold := first(t, demo(t, "layers").run(), store.LP)
	near(t, "the fold", fold.Par[0], 10.640258105, 1e-9)
}

func TestAProbeIsATarget(t *testing.T) {
	s := demo(t, "layers")
	point := first(t, s.run("UZSTOP={joint=[0.25]}"), store.UZ)
	near(t, "the probe", point.Measures[2], 0.25, 1e-10)
}

func TestPLaplacianFolds(t *testing.T) {
	for p, want := range map[float64]float64{3: 14.551514502, 1.5: 2.246419995} {
		s := newStudy(t, eq.Equations{
			Flux: func(at *eq.Point, flux []eq.Vector) {
				flux[0].X = math.Copysign(math.Pow(math.Abs(at.U[0].X), p-1), at.U[0].X)
			},
			PDE: func(at *eq.Point, f []float64) { f[0] = at.Par[0] * math.Exp(at.U[0].Val) },
			Start: func(at *eq.Point, u []float64) {
				u[0] = 0.2 * (1 - math.Pow(math.Abs(2*at.X-1), p/(p-1)))
			},
		}, `parnames = ["lambda"]
			PAR = { lambda = 1.5 }
			NTST = 0
			NCOL = 8
			DSMAX = 2
			STOP = ["LP1"]
			domain.x = [0, 0.25, 0.44, 0.49, 0.499, 0.5, 0.501, 0.51, 0.56, 0.75, 1]`)
		near(t, fmt.Sprint("the fold for p = ", p), first(t, s.run(), store.LP).Par[0], want, 2e-9)
	}
}

func TestElasticSquareHasItsFrequency(t *testing.T) {
	points := demo(t, "elastic").run("NCOL=6", "STOP=['BP1']", "estimate=false")
	if points[0].Unstable != 0 {
		t.Errorf("%d unstable eigenvalues", points[0].Unstable)
	}
	near(t, "the lowest eigenvalue", first(t, points, store.BP).Par[0], 52.0778599, 1e-6)
}

// The fluid's eigenvalue is the limit of the solid's, which lies 3.2e-4 below it.
func TestANearlyIncompressibleSolidDoesNotLock(t *testing.T) {
	s := demo(t, "elastic")
	for _, c := range []struct {
		order     string
		tolerance float64
	}{{"NCOL=3", 0.1}, {"NCOL=5", 1e-3}} {
		near(t, "the lowest eigenvalue with "+c.order, first(t, s.run("PAR.lame=1e4", c.order, "STOP=['BP1']", "estimate=false"), store.BP).Par[0], 52.3447, c.tolerance)
	}
}

func TestConvectionSetsInAndRolls(t *testing.T) {
	points := demo(t, "benard").run("RL1=2600", "estimate=false")
	near(t, "the onset", first(t, points, store.BP).Par[0], 1707.762, 5e-4)
	rolls := last(only(points, store.UZ))
	if rolls.Branch != 2 || rolls.Unstable != 0 || rolls.Measures[0] < 1.4 {
		t.Errorf("at Ra = 2500: %+v", rolls)
	}
}

// viscous returns the Navier-Stokes equations of the demo cylinder, whose viscosity is
// 0.02/Par[0], between walls at rest and with a force.
func viscous(force func(p *eq.Point, f []float64)) eq.Equations {
	return eq.Equations{Flux: cylinder.Flux, Mass: cylinder.Mass, PDE: force}
}

const velocityAndPressure = "unames = ['u', 'v', 'p']\norders = { p = 0 }\n"

func TestStokesFlowHasItsLowestEigenvalue(t *testing.T) {
	skipUnlessAllChecks(t)
	s := newStudy(t, viscous(func(p *eq.Point, f []float64) {
		f[0], f[1], f[2] = p.Par[1]*p.U[0].Val, p.Par[1]*p.U[1].Val, p.U[0].X+p.U[1].Y
	}), velocityAndPressure+`parnames = ["Re", "lambda"]
		PAR = { Re = 0.02, lambda = 50.0 }
		ICP = ["lambda"]
		NTST = 0
		NCOL = 10
		DS = 5
		DSMAX = 5
		STOP = ["BP1"]
		estimate = false
		domain.x = [0, 0.03, 0.2, 0.8, 0.97, 1]
		domain.y = [0, 0.03, 0.2, 0.8, 0.97, 1]`)
	bp := first(t, s.run(), store.BP)
	near(t, "the lowest eigenvalue", bp.Par[1], 52.344691168, 2e-9)
}

func TestCylinderBenchmark(t *testing.T) {
	d, _ := demos.Find("cylinder")
	top, _, _ := strings.Cut(string(d.Constants), "[[run]]")
	m := newStudy(t, d.Equations, top).run("domain.mesh='cylinder/cylinder.msh'", "NCOL=10", "IPS=4", "NMX=1")[0].Measures
	near(t, "the drag", m[0], 5.57953523, 1e-7)
	near(t, "the lift", m[1], 0.01061895, 1e-7)
	near(t, "the difference of pressure", m[2]-m[3], 0.11752017, 1e-6)
}

func TestPoiseuilleFlowInVelocityAndPressure(t *testing.T) {
	skipUnlessAllChecks(t)
	equations := viscous(func(p *eq.Point, f []float64) {
		cylinder.PDE(p, f)
		f[0] += 2 * 0.02 / p.Par[0]
	})
	equations.Start = func(p *eq.Point, u []float64) { u[0] = 1 - p.Y*p.Y }
	hopf := first(t, newStudy(t, equations, velocityAndPressure+`parnames = ["r"]
		PAR = { r = 114.0 }
		NTST = 0
		NCOL = 12
		DS = 2
		DSMAX = 2
		STOP = ["HB1"]
		estimate = false
		[domain]
		x = [0.0, 6.156605498137872]
		y = [-1.0, -0.9, -0.7, 0.0, 0.7, 0.9, 1.0]
		cells = [2, 1]
		periodic = ["x"]`).run(), store.HB)
	near(t, "the Reynolds number", 50*hopf.Par[0], 5772.22, 0.01)
	near(t, "the frequency", hopf.Omega, 0.26943, 1e-5)
}
