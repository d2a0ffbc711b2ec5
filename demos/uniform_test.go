package demos_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// kinetics returns a study of reactions that diffuse on an interval without flux.
func kinetics(t *testing.T, diffusion float64, names string, react func(u []eq.Field, a, b float64, f []float64), start ...float64) *study {
	return newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			react(p.U, p.Par[0], p.Par[1], f)
			for i, u := range p.U {
				f[i] += diffusion * u.XX
			}
		},
		BC: func(b *eq.Boundary, g []float64) {
			for i := range g {
				g[i] = b.Normal(i)
			}
		},
		Start: func(_ *eq.Point, u []float64) { copy(u, start) },
	}, "unames = ["+names+"]\nparnames = ['a', 'b']\nICP = ['a']\n[domain]\nx = [0, 1]")
}

// expectOnly checks the folds and branch points of a run, and their parameter.
func expectOnly(t *testing.T, points []store.Point, tolerance float64, kind store.Kind, values ...float64) {
	t.Helper()
	found := only(points, store.LP, store.BP)
	if len(found) != len(values) {
		t.Fatalf("%d special points, want %d: %+v", len(found), len(values), found)
	}
	for i, p := range found {
		if near(t, "the parameter", p.Par[0], values[i], tolerance); p.Kind != kind || p.Artefact {
			t.Errorf("point %d is %v, artefact %t", i+1, p.Kind, p.Artefact)
		}
	}
}

func TestFoldCurveWithZeroFields(t *testing.T) {
	s := kinetics(t, 100, "'u'", func(u []eq.Field, a, b float64, f []float64) { f[0] = b - u[0].Val*u[0].Val - a*a }, 1)
	s.run("PAR.b=1")
	near(t, "b", last(s.run("IRS=LP1", "ISW=2", `ICP=["a","b"]`, "DS=-0.1", "RL0=-2")).Par[1], 4, 1e-9)
}

func TestBranchPointCurveAtZero(t *testing.T) {
	s := kinetics(t, 100, "'u'", func(u []eq.Field, a, b float64, f []float64) { f[0] = u[0].Val * (a - b*u[0].Val - u[0].Val*u[0].Val) })
	s.run("PAR.a=-1", "PAR.b=1", "RL1=2")
	end := last(s.run("IRS=BP1", "ISW=2", `ICP=["b","a"]`, "RL1=2"))
	near(t, "a", end.Par[0], 0, 1e-9)
	near(t, "b", end.Par[1], 2, 0)
}

func TestFastDiffusionHoldsNoMode(t *testing.T) {
	s := kinetics(t, 1e4, "'u'", func(u []eq.Field, a, _ float64, f []float64) {
		f[0] = u[0].Val * (1 - (a-2)*(a-2) - u[0].Val*u[0].Val)
	})
	expectOnly(t, s.run("RL1=4", "MXBF=9"), 1e-8, store.BP, 1, 3, 3)
}

// Schnakenberg's patterns are faint beside the parameter, so that they return to
// the uniform state in a tight turn.
func TestFaintPatternsCloseAtPitchforks(t *testing.T) {
	s := kinetics(t, 1, "'u', 'v'", func(u []eq.Field, a, _ float64, f []float64) {
		rate := u[0].Val * u[0].Val * u[1].Val
		f[0], f[1] = a*(0.1-u[0].Val+rate), a*(0.9-rate)+9*u[1].XX
	}, 1, 0.9)
	s.run("NCOL=6", "PAR.a=60", "RL1=100", "DSMAX=10")
	points := s.run("NCOL=6", "IRS=BP1", "ISW=-1", "DSMAX=10")
	if folds, forks := only(points, store.LP), only(points, store.BP); len(folds) != 0 || len(forks) != 3 {
		t.Fatalf("%d folds and %d branch points, want 0 and 3: %s %q", len(folds), len(forks), summary(points), s.notes)
	}
	near(t, "the far end", only(points, store.BP)[1].Par[0], 20*math.Pi*math.Pi, 1e-7)
	near(t, "the end of the loop", last(points).Par[0], 8*math.Pi*math.Pi, 1e-7)
}

func TestFieldsOfDifferentUnits(t *testing.T) {
	const unit = 1e-10
	s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		f[0] = p.U[0].XX + p.Par[0]*unit*math.Exp(p.U[1].Val)
		f[1] = p.U[1].XX + p.Par[0]*math.Exp(p.U[0].Val/unit)
	}}, "unames = ['u', 'v']\nparnames = ['a']\nNCOL = 6\nA1 = 2\n[domain]\nx = [0, 1]")
	expectOnly(t, s.run(), 1e-9, store.LP, 3.513830719125)
}

// The mode of a fold is resolved afresh on each mesh, or refinement would not end.
func TestAdaptedFoldOfAMembrane(t *testing.T) {
	s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		f[0] = p.U[0].Lap() - p.Par[0]/((1+p.U[0].Val)*(1+p.U[0].Val))
	}}, "parnames = ['a']\nNTST = 0\nNCOL = 6\nIAD = 1\nTOL = 1e-6\nMAXEL = 400\nDSMAX = 0.1\nIPS = 4\nSTOP = ['LP2']\n[domain]\ndisk = {radius = 1}")
	if points := s.run(); len(only(points, store.LP)) != 2 || len(s.notes) > 0 {
		t.Errorf("%d folds, notes %q", len(only(points, store.LP)), s.notes)
	}
}

func TestRestartWarnsOfAPointThatMovesFar(t *testing.T) {
	s := demo(t, "bratu")
	s.run("NTST=1", "NCOL=1", "STOP=[LP1]")
	near(t, "the fold", s.run("IRS=LP1", "NMX=1")[0].Par[0], 6.808124422, 1e-8)
	if len(s.notes) != 1 || !strings.Contains(s.notes[0], "has moved") {
		t.Errorf("notes %q", s.notes)
	}
}
