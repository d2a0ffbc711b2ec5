package demos_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos/internal/cases/coral"
	"github.com/pdeauto/pdeauto/demos/internal/cases/jordan"
	"github.com/pdeauto/pdeauto/demos/internal/cases/ks"
	"github.com/pdeauto/pdeauto/demos/internal/cases/rephase"
	"github.com/pdeauto/pdeauto/demos/internal/cases/ring"
	"github.com/pdeauto/pdeauto/demos/internal/cases/snake"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// After the first, the pitchforks close in on the folds exponentially as the pattern widens.
func TestEachFoldOfASnakeHasAPitchforkWithARung(t *testing.T) {
	skipUnlessAllChecks(t)
	s := hardCase(t, "snake", eq.Equations{PDE: snake.PDE, BC: snake.BC, Mass: snake.Mass, Start: snake.Start})
	points := s.clean("estimate=false", "NMX=400", `STOP=["LP8"]`)
	folds, forks := only(points, store.LP), only(points, store.BP)
	if len(folds) != 8 || len(forks) < 8 || len(forks) > 9 {
		t.Fatalf("got %s", summary(special(points)))
	}
	for i, fork := range forks[1:] {
		if near(t, "r of a pitchfork", fork.Par[0], folds[i].Par[0], 0.02); fork.Multiplicity != 1 {
			t.Errorf("pitchfork %d has the multiplicity %d", i+1, fork.Multiplicity)
		}
	}
	// A rung crosses the pinning region, and ends on the snake of odd patterns.
	end := last(s.clean("IRS=BP7", "ISW=-1", "estimate=false", `STOP=["BP1"]`))
	if near(t, "r at the end of the rung", end.Par[0], folds[6].Par[0], 1e-5); end.Kind != store.BP {
		t.Errorf("the rung ends with %v", end.Kind)
	}
}

func TestASnakeLeavesTheEckhausPointOfARing(t *testing.T) {
	skipUnlessAllChecks(t)
	s := hardCase(t, "ring", eq.Equations{PDE: ring.PDE, BC: ring.BC, Mass: ring.Mass})
	for _, cells := range []string{"[64]", "[128]"} {
		points := s.run("domain.cells="+cells, "estimate=false")
		eckhaus := only(points, store.BP)[1]
		if near(t, "the Eckhaus point", eckhaus.Par[0], -0.00780632, 1e-6); eckhaus.Multiplicity != 2 {
			t.Errorf("its multiplicity is %d", eckhaus.Multiplicity)
		}
		near(t, "the first fold", first(t, points, store.LP).Par[0], -0.70045886, 1e-5)
	}
}

func TestABimodalFlamePassesItsBranchPoint(t *testing.T) {
	s := hardCase(t, "ks", eq.Equations{PDE: ks.PDE, Mass: ks.Mass, Integral: ks.Integral})
	s.clean(`STOP=["BP2"]`, "estimate=false")
	points := s.clean("IRS=BP2", "ISW=-1", "RL1=53", "estimate=false")
	if len(at(only(points, store.BP), 52.0153769, 1e-4)) != 1 {
		t.Errorf("got %s", summary(points))
	}
	near(t, "α at the end", last(points).Par[0], 53, 1e-9)
}

func TestAUsersPhaseConditionReplacesTheAutomaticOne(t *testing.T) {
	s := hardCase(t, "rephase", eq.Equations{PDE: rephase.PDE, Mass: rephase.Mass, Integral: rephase.Integral})
	end := last(s.clean())
	if near(t, "α", end.Par[0], 13.00384422, 1e-7); end.Kind != store.BP || end.Index > 20 || end.NoEstimate != "" {
		t.Errorf("the last stage ends with %v at point %d; %s", end.Kind, end.Index, end.NoEstimate)
	}
}

func TestSwitchingOntoABranchWithAFieldOfZero(t *testing.T) {
	s := hardCase(t, "coral", eq.Equations{PDE: coral.PDE, BC: coral.BC, Start: coral.Start})
	s.clean()
	rows := onBranch(s.rows, 3)
	for _, p := range rows {
		near(t, "M", p.Max[0], 1-p.Par[0]/0.8, 1e-8)
		near(t, "C", p.Max[1], 0, 1e-8)
	}
	if len(at(rows, 0.01, 1e-9)) != 1 || len(at(rows, 1, 1e-9)) != 1 || len(s.notes) > 0 {
		t.Errorf("got %s; notes %q", summary(rows), s.notes)
	}
}

// With v = 0, u solves u″ + 12u − u³ = 0 at the end.
func TestSwitchingAtADefectiveEigenvalue(t *testing.T) {
	ends := at(hardCase(t, "jordan", eq.Equations{PDE: jordan.PDE}).clean(), 12, 1e-9)
	alone := last(newStudy(t, scalar(allenCahn), "NTST = 2\nNCOL = 5\nRL1 = 12\nMXBF = -1"+zeroToOne).run())
	for _, sign := range []float64{1, -1} {
		if !slices.ContainsFunc(ends, func(p store.Point) bool {
			return math.Abs(sign*(p.Max[0]+p.Min[0])-amplitude(alone)) < 1e-8 && p.Max[1]-p.Min[1] < 1e-10
		}) {
			t.Errorf("no branch ends with u = %g and v = 0: %+v", sign*amplitude(alone), ends)
		}
	}
}

// On a ring of length 2π, mode k of u_t = u″ + λu − u³ sets in at k², with a circle of shifted copies.
func TestOneOfEachFamilyOfShiftedCopiesIsTraced(t *testing.T) {
	s := newStudy(t, scalar(allenCahn), `PAR = { 1 = 0.5 }
NTST = 3
NCOL = 6
RL1 = 5
MXBF = 10
estimate = false
[domain]
x = [0, 6.283185307179586]
periodic = ["x"]`)
	points := s.clean()
	expectSpecial(t, points, 1e-7, point(store.BP, 1, 2, 1), point(store.BP, 4, 2, 3))
	if ends := at(points, 5, 1e-9); len(ends) != 3 || ends[1].Norm <= ends[2].Norm || ends[2].Norm < 0.5 {
		t.Errorf("want the state 0 and one pattern of each mode, got %+v", ends)
	}
}
