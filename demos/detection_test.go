package demos_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos/internal/cases/deepest"
	"github.com/pdeauto/pdeauto/demos/internal/cases/drift"
	"github.com/pdeauto/pdeauto/demos/internal/cases/fivefold"
	"github.com/pdeauto/pdeauto/demos/internal/cases/schnakenberg"
	"github.com/pdeauto/pdeauto/demos/internal/cases/slow"
	"github.com/pdeauto/pdeauto/demos/internal/cases/soliton"
	"github.com/pdeauto/pdeauto/demos/internal/cases/spike"
	"github.com/pdeauto/pdeauto/demos/internal/cases/tank"
	"github.com/pdeauto/pdeauto/demos/internal/cases/well"
	"github.com/pdeauto/pdeauto/demos/internal/cases/window"
	"github.com/pdeauto/pdeauto/pde/eq"
)

func TestAModeThatIsBrieflyUnstable(t *testing.T) {
	s := hardCase(t, "window", eq.Equations{PDE: window.PDE, BC: window.BC})
	for _, step := range []string{"0.25", "0.3", "1"} {
		expectSpecial(t, s.clean("DSMAX="+step, "estimate=false"), 1e-8,
			point(store.BP, 0.21555997, 1, 0), point(store.BP, 0.43233034, 1, 1), point(store.BP, 0.66056523, 1, 2),
			point(store.BP, 0.74733969, 1, 2), point(store.HB, 0.77384902, 1, 2))
	}
}

func TestASlowModeHidesNoCrossing(t *testing.T) {
	s := hardCase(t, "slow", eq.Equations{PDE: slow.PDE, BC: slow.BC})
	expectSpecial(t, s.clean(), 1e-10, point(store.BP, 0, 1, 0))
	expectOnly(t, s.clean("IPS=4", "PAR.a=-1"), 1e-10, store.BP, 0)
}

func TestAPitchforkThatTheMeshUnfoldsIsCrossed(t *testing.T) {
	s := hardCase(t, "schnakenberg", eq.Equations{PDE: schnakenberg.PDE, BC: schnakenberg.BC, Start: schnakenberg.Start})
	points := s.clean()
	expectOnly(t, points, 1e-7, store.BP, 3.20848446, 3.14086645, 3.09734076)
	end := last(points)
	near(t, "λ at the end", end.Par[0], 2.4, 1e-9)
	near(t, "the norm", end.Norm, 2.826799, 1e-6)
	if end.Unstable != 0 {
		t.Errorf("%d eigenvalues are unstable at the end", end.Unstable)
	}
}

// On the disk the eigenvalues are the squares of the zeros of J₁ and J₂.
func TestAFivefoldPointThatTheMeshSplitsIsOne(t *testing.T) {
	skipUnlessAllChecks(t)
	s := hardCase(t, "fivefold", eq.Equations{PDE: fivefold.PDE, BC: fivefold.BC, Mass: fivefold.Mass, Integral: fivefold.Integral})
	expectSpecial(t, s.clean(), 1e-4, point(store.BP, 14.68197064, 3, 0), point(store.BP, 26.37461643, 5, 3))
}

func TestBranchPointsUnderStrongDrift(t *testing.T) {
	s := hardCase(t, "drift", eq.Equations{PDE: drift.PDE})
	want := []store.Point{point(store.BP, piSquared, 1, 0), point(store.BP, 4*piSquared, 1, 1), point(store.BP, 9*piSquared, 1, 2)}
	expectSpecial(t, s.clean(), 1e-7, want...)
	expectSpecial(t, s.clean("PAR.Pe=200", "PAR.s=-10000", "DS=1000", "DSMAX=1000"), 1e-2, want...)
}

func TestAHamiltonianSystemHasItsEigenvaluesOnTheAxis(t *testing.T) {
	s := hardCase(t, "soliton", eq.Equations{PDE: soliton.PDE, Integral: soliton.Integral, Start: soliton.Start})
	if start := s.clean("NMX=4")[0]; start.Unstable != 1 || len(s.notes) > 0 {
		t.Errorf("%d eigenvalues are unstable; notes %q", start.Unstable, s.notes)
	}
}

func TestASpikeStartsOnACoarseMeshAndOscillates(t *testing.T) {
	s := hardCase(t, "spike", eq.Equations{PDE: spike.PDE, BC: spike.BC, Start: spike.Start})
	for _, depth := range []string{"4", "6"} {
		points := special(s.clean("NTST="+depth, "RL1=0.17"))
		if len(points) != 1 || points[0].Kind != store.HB {
			t.Fatalf("NTST = %s: got %s", depth, summary(points))
		}
		near(t, "B", points[0].Par[1], 0.15726116, 1e-7)
	}
}

func TestAStartThatNeedsFullNewtonSteps(t *testing.T) {
	start := hardCase(t, "tank", eq.Equations{PDE: tank.PDE, BC: tank.BC, Start: tank.Start}).clean()[0]
	near(t, "x", start.Max[0], 0.78114613, 1e-8)
	near(t, "y", start.Max[1], 3.16947797, 1e-8)
}

func TestAnEstimateSeesAJumpInsideAnElement(t *testing.T) {
	p := first(t, hardCase(t, "well", eq.Equations{PDE: well.PDE}).clean(), store.BP)
	actual := math.Abs(p.Par[0] - 0.02318395959)
	if len(p.Error) == 0 || p.Error[0] < actual/3 || p.Error[0] > 3*actual {
		t.Errorf("the estimate is %v (%s), and the error %g", p.Error, p.NoEstimate, actual)
	}
}

func TestTheCapOnTheMeshIsNamed(t *testing.T) {
	s := hardCase(t, "deepest", eq.Equations{PDE: deepest.PDE, BC: deepest.BC})
	if s.run(); !s.noted("the depth") || s.noted("MAXEL") {
		t.Errorf("notes %q", s.notes)
	}
}

// at returns the points whose principal parameter has a value.
func at(points []store.Point, value, tolerance float64) []store.Point {
	return slices.DeleteFunc(slices.Clone(points), func(p store.Point) bool { return math.Abs(p.Par[0]-value) > tolerance })
}
