package demos_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos/internal/cases/cahn"
	"github.com/pdeauto/pdeauto/demos/internal/cases/grayscott"
	"github.com/pdeauto/pdeauto/demos/internal/cases/lugiato"
	"github.com/pdeauto/pdeauto/pde/eq"
)

func onBranch(points []store.Point, branch int) []store.Point {
	return slices.DeleteFunc(slices.Clone(points), func(p store.Point) bool { return p.Branch != branch })
}

// Mode n leaves the uniform state at 3m² = 1 − (nπ)²/100, and returns at −m. The
// first two are subcritical, and the second folds within 3e-5 of its start.
func TestEachLoopOfCahnHilliardIsTracedOnce(t *testing.T) {
	s := hardCase(t, "cahn", eq.Equations{PDE: cahn.PDE, BC: cahn.BC, Integral: cahn.Integral, Start: cahn.Start})
	points := s.clean()
	for i, folds := range []int{4, 4, 0} {
		loop, n := onBranch(points, i+2), float64(i+1)
		expectOnly(t, only(loop, store.BP), 1e-8, store.BP, math.Sqrt((1-n*n*piSquared/100)/3))
		if len(only(loop, store.LP)) != folds {
			t.Errorf("mode %g has %s, want %d folds", n, summary(loop), folds)
		}
	}
	if s.noted("imperfect") {
		t.Errorf("notes %q", s.notes)
	}
}

func TestNeighbouringBranchPointsAreBothTakenUpOnAnAdaptedMesh(t *testing.T) {
	points := hardCase(t, "grayscott", eq.Equations{PDE: grayscott.PDE, BC: grayscott.BC, Start: grayscott.Start}).run()
	for i, origin := range only(points, store.BP)[:3] {
		near(t, "the start of a branch", onBranch(points, i+2)[0].Par[0], origin.Par[0], 1e-9)
	}
}

// Four rolls on a ring lose stability to pairs of modes, which the mesh splits a little.
func TestTheDoublePointsOfARingPatternStayDouble(t *testing.T) {
	skipUnlessAllChecks(t)
	s := hardCase(t, "lugiato", eq.Equations{PDE: lugiato.PDE, Start: lugiato.Start})
	for _, step := range []string{"0.2", "1"} {
		expectSpecial(t, onBranch(s.run("DSMAX="+step), 2), 1e-4, point(store.BP, 1.45328, 2, 0), point(store.BP, 3.08304, 2, 2),
			point(store.LP, 3.08362, 1, 4), point(store.BP, 2.39275, 1, 5))
	}
}

// Between walls, the same rolls lie on a loop. It passes each of two pitchforks
// twice, and the mesh lacks the symmetry that they break.
func TestALoopCrossesItsUnfoldedPitchforks(t *testing.T) {
	skipUnlessAllChecks(t)
	walls := func(b *eq.Boundary, g []float64) { g[0], g[1] = b.Normal(0), b.Normal(1) }
	s := hardCase(t, "lugiato", eq.Equations{PDE: lugiato.PDE, BC: walls, Start: lugiato.Start})
	for _, step := range []string{"0.2", "1"} {
		loop := onBranch(s.run("domain={x=[0,2],cells=[5]}", "DSMAX="+step), 2)
		if len(at(loop, 1.45328, 1e-4)) != 2 || len(only(loop, store.LP)) != 2 || !s.noted("closed loop") || s.noted("imperfect") {
			t.Errorf("DSMAX = %s: got %s with the notes %q", step, summary(loop), s.notes)
		}
	}
}
