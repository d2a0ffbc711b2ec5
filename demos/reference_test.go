package demos_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos"
	"github.com/pdeauto/pdeauto/pde/eq"
)

const (
	bratuFold = 6.808124422584
	piSquared = math.Pi * math.Pi
)

func TestEveryDemoEndsCleanly(t *testing.T) {
	for _, name := range demos.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if d, _ := demos.Find(name); d.Summary == "" {
				t.Error("no summary")
			}
			// Tests of their own run these on smaller meshes.
			if slices.Contains([]string{"bratu3d", "cylinder", "elastic", "ginzburg", "oscillator", "rossler"}, name) && os.Getenv("PDEAUTO_ALL_CHECKS") == "" {
				t.Skip("slow; set PDEAUTO_ALL_CHECKS")
			}
			for _, p := range demo(t, name).run() {
				if p.Kind == store.MX || p.Artefact {
					t.Errorf("label %d is %v (artefact: %v)", p.Label, p.Kind, p.Artefact)
				}
			}
		})
	}
}

// eachEntry runs a table whose rows are NTST = 1, 2, ... and whose columns are
// NCOL = 1, 2, ...
func eachEntry(t *testing.T, table [][]float64, check func(t *testing.T, want float64, ntst, ncol string)) {
	t.Helper()
	for i, row := range table {
		for k, want := range row {
			ntst, ncol := fmt.Sprint("NTST=", i+1), fmt.Sprint("NCOL=", k+1)
			t.Run(ntst+","+ncol, func(t *testing.T) {
				t.Parallel()
				check(t, want, ntst, ncol)
			})
		}
	}
}

// Table 11.1 of Sharifi (2005).
func TestPoissonErrors(t *testing.T) {
	eachEntry(t, [][]float64{
		{8.84e-3, 4.54e-4, 2.09e-5, 4.04e-7},
		{2.80e-3, 5.18e-5, 7.64e-7, 7.40e-9},
		{7.21e-4, 4.30e-6, 2.72e-8, 1.32e-10},
		{1.81e-4, 3.02e-7, 8.84e-10, 2.14e-12},
	}, func(t *testing.T, want float64, ntst, ncol string) {
		near(t, "error", last(demo(t, "poisson").run(ntst, ncol)).Measures[0], want, 0.02*want)
	})
}

// Table 11.2 of Sharifi (2005).
func TestBratuFolds(t *testing.T) {
	eachEntry(t, [][]float64{
		{7.848094745, 6.657615709, 6.819161991, 6.807812085},
		{6.861418190, 6.805822324, 6.808174115, 6.808122960},
		{6.820207335, 6.808016922, 6.808124690, 6.808124424},
		{6.811079454, 6.808117899, 6.808124427, 6.808124423},
	}, func(t *testing.T, want float64, ntst, ncol string) {
		near(t, "fold", first(t, demo(t, "bratu").run(ntst, ncol, `STOP=["LP1"]`), store.LP).Par[0], want, 2e-8)
	})
}

// Table 11.4 of Sharifi (2005).
func TestFirstEigenvalues(t *testing.T) {
	eachEntry(t, [][]float64{
		{21.33333333, 19.78370023, 19.73985662, 19.73921407},
		{20.22619483, 19.74251591, 19.73921994, 19.73920882},
		{19.86487048, 19.73942347, 19.73920898, 19.73920880},
	}, func(t *testing.T, want float64, ntst, ncol string) {
		near(t, "branch point", first(t, demo(t, "eigen").run(ntst, ncol, `STOP=["BP1"]`), store.BP).Par[0], want, 2e-8)
	})
}

func TestBratuAndItsRestart(t *testing.T) {
	s := demo(t, "bratu")
	points := s.run()
	fold := first(t, points, store.LP)
	near(t, "fold", fold.Par[0], bratuFold, 1e-9)
	near(t, "norm at the fold", fold.Norm, 0.7073553119, 1e-8)
	near(t, "centre at the fold", fold.Max[0], 1.3916612, 1e-6)
	near(t, "norm at λ = 6", only(points, store.UZ)[1].Norm, 0.422796216768, 1e-9)
	if n := len(only(points, store.LP, store.BP, store.HB)); n != 1 {
		t.Errorf("%d special points, want the fold alone", n)
	}
	again := s.run("IRS=LP1", "NCOL=8")
	near(t, "start of the restart", s.rows[0].Par[0], bratuFold, 1e-9)
	near(t, "end of the restart", last(again).Par[0], last(demo(t, "bratu").run("NCOL=8")).Par[0], 1e-9)
}

// Halves and quarters of the square are singular by themselves at 5π² and 8π².
func TestEigenvaluesOfSubregions(t *testing.T) {
	for ips, want := range map[string][]float64{"IPS=1": {2, 5, 8, 10}, "IPS=4": {2, 8}} {
		points := only(demo(t, "eigen").run("NTST=1", "NCOL=8", ips), store.BP)
		if len(points) != len(want) {
			t.Fatalf("%s: %d branch points, want %d", ips, len(points), len(want))
		}
		for i, p := range points {
			near(t, ips+": branch point", p.Par[0], want[i]*piSquared, 1e-6)
		}
	}
}

func TestSwitchingFindsTheFold(t *testing.T) {
	for _, c := range []struct {
		name, coarse            string
		branchPoint, fold, poor float64
	}{
		{"cubic", "NTST=2", 2 * piSquared, 25.119228878, 25.148647689},
		{"brusselator", "NTST=1", 29.144493537, 26.544719999, 26.589920611},
	} {
		s := demo(t, c.name)
		points := s.run()
		near(t, c.name+": branch point", first(t, points, store.BP).Par[0], c.branchPoint, 1e-8)
		near(t, c.name+": fold", first(t, points, store.LP).Par[0], c.fold, 2e-8)
		folds := only(append(s.run("IRS=BP1", "ISW=-1"), s.run("IRS=BP1", "ISW=-1", "DS=-")...), store.LP)
		if len(folds) != 1 {
			t.Fatalf("%s: %d folds on the two halves of the branch, want 1", c.name, len(folds))
		}
		near(t, c.name+": fold after a restart", folds[0].Par[0], c.fold, 2e-8)
		near(t, c.name+": fold on a coarse mesh", first(t, s.run(c.coarse, "NCOL=2"), store.LP).Par[0], c.poor, 2e-8)
	}
}

func TestIntervalsAndBoxes(t *testing.T) {
	near(t, "rod on 10 elements", last(demo(t, "rod").run()).Measures[0], 2.830e-7, 1e-10)
	near(t, "rod on 20 elements", last(demo(t, "rod").run("NTST=1")).Measures[0], 1.764e-8, 1e-11)
	near(t, "fold on the interval", first(t, demo(t, "bratu1d").run(), store.LP).Par[0], 3.513830719125, 1e-9)
	near(t, "fold in the cube", first(t, demo(t, "bratu3d").run("estimate=false"), store.LP).Par[0], 9.9001385, 1e-6)
	near(t, "error of the minimal surface", last(demo(t, "minimal").run()).Measures[0], 0, 1e-9)
}

func TestPellet(t *testing.T) {
	for _, overrides := range [][]string{nil, {"domain.x=[0,1]", "IAD=1"}} {
		points := demo(t, "pellet").run(overrides...)
		for i, want := range []float64{0.0163299313, 0.0081649658, 0.0054433105} {
			near(t, fmt.Sprint("∫c² with ", overrides), points[len(points)-3+i].Measures[0], want, 1e-10)
		}
	}
}

func TestChannel(t *testing.T) {
	t.Parallel()
	points := demo(t, "channel").run()
	for i, c := range []struct{ re, psi, omega, within float64 }{
		{0, 0.0222870731, 2.50721763, 1e-10}, {100, 0.025804, 2.64941, 1e-6}, {250, 0.033379, 3.0542, 1e-6},
	} {
		near(t, "Re", points[i].Par[0], c.re, 1e-9)
		near(t, "rms ψ", math.Sqrt(points[i].Measures[0]), c.psi, c.within)
		near(t, "rms ω", math.Sqrt(points[i].Measures[1]), c.omega, 100*c.within)
	}
	near(t, "the last Re", last(points).Par[0], 790, 1e-9)
}

func TestCavity(t *testing.T) {
	t.Parallel()
	s := demo(t, "cavity")
	points := s.run()
	near(t, "smooth lid, Re = 100", first(t, points, store.UZ).Min[0], -0.08369166, 1e-7)
	near(t, "smooth lid, Re = 1000", last(points).Min[0], -0.0871985, 1e-6)
	near(t, "plain lid, Re = 100", last(s.run("PAR.plain=1", "RL1=100")).Min[0], -0.103521, 1e-5)
}

func TestDiskFollowsTheExactFamily(t *testing.T) {
	t.Parallel()
	points := demo(t, "disk").run()
	near(t, "fold", first(t, points, store.LP).Par[0], 2, 1e-10)
	end := last(points)
	lambda := end.Par[0]
	b := (4 - lambda + math.Sqrt(16-8*lambda)) / lambda
	near(t, "max u", end.Max[0], 2*math.Log(1+b), 1e-6)
	if end.Max[0] < 15 || len(only(points, store.LP, store.BP, store.HB)) != 1 {
		t.Errorf("the branch ends at max u = %g with %d labels", end.Max[0], len(points))
	}
}

// The eigenvalue is that of Trefethen and Betcke (2006).
func TestLShape(t *testing.T) {
	t.Parallel()
	const exact = 9.6397238440219
	for _, iad := range []string{"IAD=1", "IAD=0"} {
		p := first(t, demo(t, "lshape").run(iad, "MXBF=0"), store.BP)
		if iad == "IAD=1" {
			near(t, "branch point", p.Par[0], exact, 1e-7)
		}
		if ratio := p.Error[0] / math.Abs(p.Par[0]-exact); ratio < 1.0/3 || ratio > 3 {
			t.Errorf("%s: the estimate is %g, the error %g", iad, p.Error[0], p.Par[0]-exact)
		}
	}
}

func TestBearingAgreesWithAFinerMesh(t *testing.T) {
	t.Parallel()
	s := demo(t, "bearing")
	load := first(t, s.run("RL1=13"), store.UZ).Measures[0]
	near(t, "load", load, last(s.run("PAR.c=12", "NMX=1", "NCOL=8", "TOL=1e-7")).Measures[0], 1e-7)
}

// Solutions on large meshes start from a coarse one. The upper solution, which
// only a Start finds, must not be lost on the way.
func TestLargeMeshesFindTheSolutionNearStart(t *testing.T) {
	t.Parallel()
	s := demo(t, "bratu")
	large := []string{"NTST=6", "NCOL=3", "IPS=4", "NMX=1", "PAR.lambda=6", "solutions=none"}
	near(t, "norm of the lower solution", last(s.run(large...)).Norm, 0.422796216768, 1e-10)
	s.equations.Start = func(p *eq.Point, u []float64) { u[0] = 2.3 * math.Sin(math.Pi*p.X) * math.Sin(math.Pi*p.Y) }
	near(t, "norm of the upper solution", last(s.run(large...)).Norm, 1.068578, 1e-6)
}
