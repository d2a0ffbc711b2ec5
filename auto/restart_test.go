package auto_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

func TestRestartFromEveryKindOfLabel(t *testing.T) {
	fold := 2 * math.Pow(3, -1.5)
	everyStep(t, cusp(), both, func(s *study, settings string) {
		s.run("%s PAR.a=-2 PAR.b=1 RL1=2 UZR.a=[0]", settings)
		settings += " RL0=-2 RL1=2"
		s.expect(s.run("%s IRS=LP1", settings), "EP LP EP", fold, -fold, 2)
		s.expect(s.run("%s IRS=LP1 DS=-", settings), "EP EP", fold, -2)
		s.expect(s.run("%s IRS=UZ2 UZR.a=[0]", settings), "EP LP UZ EP", 0, -fold, 0, 2)
		s.expect(s.run("%s IRS=EP2 DS=-", settings), "EP LP LP EP", 2, -fold, fold, -2)
		points := s.run("%s IRS=UZ1 ICP=['b']", settings)
		near(s, "u at b = 2", points[len(points)-1].Max[0], -math.Sqrt2, 1e-9)
		s.expect(s.run("%s IRS=LP1 PAR.a=-1 NMX=1", settings), "EP", -1)
	})
}

func TestACurveOfFolds(t *testing.T) {
	everyStep(t, cusp(), both, func(s *study, settings string) {
		s.run("%s PAR.a=-2 PAR.b=1 RL1=2", settings)
		points := s.run("%s IRS=LP1 ISW=2 ICP=['a','b'] DS=- RL0=-2 UZR.b=[0.75]", settings)
		s.expect(points, "EP UZ CP UZ EP", nan, 0.25, 0, -0.25, -2)
		s.expect(s.run("%s IRS=UZ1 RL0=-2 RL1=2", settings), "EP EP", 0.25, -2)
		s.expect(s.run("%s IRS=CP1 RL0=-2 RL1=2", settings), "EP EP", 0)
		s.expect(s.run("%s IRS=UZ1 ISW=2 ICP=['a','b'] RL0=-2", settings), "EP CP EP", 0.25, 0, -2)
	})
}

func TestFaultsOfTheInput(t *testing.T) {
	s := newStudy(t, cusp())
	s.run("PAR.a=-2 PAR.b=1 RL1=2")
	for overrides, want := range map[string]string{
		"IRS=LP1 ISW=-1":                     "branch point",
		"IRS=1 ISW=2 ICP=['a','b']":          "follows an LP",
		"IRS=BP1":                            "LP1",
		"IRS=LP1 parnames=['a','beta','c']":  "beta",
		"IRS=LP1 parnames=['b'] ICP=['b']":   "no longer",
		"IRS=LP1 IPS=-2 TEND=1 UZR.error=1 ": "Exact",
	} {
		_, err := s.try(t.Context(), overrides)
		if _, input := errors.AsType[*problem.InputError](err); !input || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an input error with %q", overrides, err, want)
		}
	}
	s.system = field(1, func(u, p, f []float64) { f[0] = p[3] + p[2]*u[0] - u[0]*u[0]*u[0] })
	points := s.run("IRS=LP1 parnames=['c','new','b','a'] RL1=2")
	near(t, "a, found by name", points[1].Par[3], -2*math.Pow(3, -1.5), 1e-9)
}

func TestAFailedStartReplacesNothing(t *testing.T) {
	s := newStudy(t, field(1, func(u, p, f []float64) { f[0] = p[0]*math.Exp(u[0]) - u[0] }))
	before := s.run("A1=3")
	for _, a := range []string{"0.4", "50", "1e6"} {
		points, err := s.try(t.Context(), "PAR.a="+a)
		if _, input := errors.AsType[*problem.InputError](err); err == nil || input || len(points) > 0 {
			t.Errorf("a = %s: got %v after\n%s", a, err, describe(points))
		}
	}
	stored, err := store.Open(s.path)
	if err != nil {
		t.Fatal(err)
	}
	if _, p, err := stored.Find("LP1"); err != nil || p.Label != before[1].Label {
		t.Errorf("the fold is lost: %v", err)
	}
}

func TestADampedStart(t *testing.T) {
	s := newStudy(t, field(1, func(u, _, f []float64) { f[0] = -math.Atan(u[0] - 1) }, 40))
	near(t, "u", s.run("NMX=1")[0].Max[0], 1, 1e-14)
	// This Jacobian is singular at the guess alone.
	s = newStudy(t, field(1, func(u, _, f []float64) { f[0] = 8 - u[0]*u[0]*u[0] }))
	near(t, "u", s.run("NMX=1")[0].Max[0], 2, 1e-14)
}

func TestASingularProblemIsRefused(t *testing.T) {
	system := field(3, func(u, p, f []float64) { f[0], f[1] = u[1]-u[0]+p[0]+p[1], u[0]-u[1]-p[0]+p[1] })
	system.N = 2
	s := newStudy(t, system)
	for _, overrides := range []string{"NMX=1", "PAR.a=1", "PAR.b=1 IPS=4"} {
		points, err := s.try(t.Context(), overrides)
		if _, input := errors.AsType[*problem.InputError](err); !input || len(points) > 0 || !strings.Contains(err.Error(), "do not determine") {
			t.Errorf("%s: got %v after\n%s", overrides, err, describe(points))
		}
	}
	// A condition on the mean, which frees b, cures it.
	constrained := *system
	constrained.Conditions = 1
	constrained.F = func(at problem.State, f []float64) { system.F(at, f); f[2] = at.U[0] + at.U[1] }
	s = newStudy(t, &constrained)
	points := s.run("NINT=1 ICP=['a','b'] PAR.b=1 RL1=2")
	s.expect(points, "EP EP", 0, 2)
	near(t, "u", points[1].Max[0], 1, 1e-12)
	near(t, "unstable", float64(points[1].Unstable), 0, 0)
}

func TestABranchThatEnds(t *testing.T) {
	s := newStudy(t, field(1, func(u, p, f []float64) { f[0] = 1 - u[0] + 0*math.Sqrt(1-p[0]) }))
	points, err := s.try(t.Context(), "")
	if _, ok := errors.AsType[*problem.NotFiniteError](err); !ok {
		t.Errorf("got %v, want the NaN", err)
	}
	s.expect(points, "EP MX")
}

func TestAnInterruptedBranchRestarts(t *testing.T) {
	for _, task := range []string{"IPS=1 MXBF=5 RL1=4", "IPS=-2 TEND=3 PAR.a=2"} {
		for stop := 1; stop < 30; stop += 4 {
			system := ellipse()
			if strings.Contains(task, "TEND") {
				system.Start = func(at problem.State) { at.U[0] = 0.01 }
			}
			s := newStudy(t, system)
			ctx, cancel := context.WithCancel(t.Context())
			s.each = func(store.Point) {
				if len(s.rows) == stop {
					cancel()
				}
			}
			points, err := s.try(ctx, task+" DSMAX=0.1")
			cancel()
			end := points[len(points)-1]
			if !errors.Is(err, context.Canceled) || end.Kind != store.EP || len(s.rows) > stop+2 {
				t.Fatalf("%s, after %d points: got %v and\n%s", task, stop, err, describe(s.rows))
			}
			s.each = nil
			again := s.run("%s IRS=%d", task, end.Label)
			near(t, "the restart", again[0].Par[0]+again[0].T, end.Par[0]+end.T, 0)
		}
	}
}

func TestTimeIntegration(t *testing.T) {
	logistic := field(1, func(u, p, f []float64) { f[0] = u[0] * (p[0] - u[0]) }, 0.1)
	logistic.Measures = []string{"m"}
	logistic.Measure = func(at problem.State, m []float64) { m[0] = at.U[0] }
	s := newStudy(t, logistic)
	points := s.run("IPS=-2 measures=['m'] PAR.a=1 TEND=3 TOL=1e-9 UZR.t=[1] UZR.m=[0.5]")
	s.expect(points, "EP UZ UZ EP")
	near(t, "u(1)", points[1].Max[0], 1/(1+9/math.E), 1e-8)
	near(t, "the time of u = 1/2", points[2].T, math.Log(9), 1e-7)
	near(t, "the end", points[3].T, 3, 0)

	points = s.run("IPS=-2 IRS=EP2 TEND=1e6")
	if !s.noted("steady state") || points[0].T != 3 || points[1].T > 100 {
		t.Errorf("want a steady state soon, got %q and %+v", s.notes, points)
	}
	points = s.run("IRS=EP2 RL1=2")
	near(t, "the continued steady state", points[1].Max[0], 2, 1e-12)
	points = s.run("IPS=-2 IRS=%d PAR.a=3 TEND=1e6", points[1].Label)
	near(t, "the new steady state", points[1].Max[0], 3, 1e-4)

	s = newStudy(t, field(1, func(u, _, f []float64) { f[0] = u[0] * u[0] }, 1))
	points, err := s.try(t.Context(), "IPS=-2 TEND=2")
	if s.expect(points, "EP MX"); err == nil || !strings.Contains(err.Error(), "blow") {
		t.Errorf("got %v, want a blow-up", err)
	}
}

// meshes is a family of discretizations with a fold at a = 1 + shift(level) and
// a branch point at 0.5 + shift(level). The level that suffices depends on u.
func meshes(level int, wanted func(u float64) int, shift func(level int) float64) *testproblem.System {
	system := field(2, func(u, p, f []float64) {
		a := p[0] - shift(level)
		f[0], f[1] = 1-a-u[0]*u[0], u[1]*(math.Sqrt(0.5)-u[0]-u[1]*u[1])
	}, 1.5)
	system.Finer = func() (*testproblem.System, problem.Transfer) { return meshes(level+1, wanted, shift), nil }
	system.Adapt = func(goal problem.Goal) (problem.Adaptation, error) {
		if wanted(goal.U[0]) <= level {
			return problem.Adaptation{}, nil
		}
		finer := meshes(level+1, wanted, shift).Problem()
		return problem.Adaptation{Problem: finer, Transfer: func(u []float64) []float64 { return append([]float64(nil), u...) }, Error: 1}, nil
	}
	return system
}

func TestErrorEstimates(t *testing.T) {
	system := meshes(0, nil, func(level int) float64 { return 0.01 * math.Pow(10, -float64(level)) })
	everyStep(t, system, both, func(s *study, settings string) {
		points := s.run("%s PAR.a=-1 RL0=-1", settings)
		s.expect(points, "EP BP LP EP", -1, 0.51, 1.01, -1)
		near(s, "the error of the branch point", points[1].Error[0], 0.009, 1e-11)
		near(s, "the error of the fold", points[2].Error[0], 0.009, 1e-11)
	})
}

func TestAnArtefactIsFlagged(t *testing.T) {
	system := cusp()
	system.Finer = func() (*testproblem.System, problem.Transfer) {
		return field(1, func(u, p, f []float64) { f[0] = p[0] - 0.02*u[0] - u[0]*u[0]*u[0] }), nil
	}
	s := newStudy(t, system)
	points := s.run("PAR.a=-2 PAR.b=0.02 RL1=2")
	if s.expect(points, "EP LP LP EP"); !points[1].Artefact || !points[2].Artefact || !s.noted("artefact") {
		t.Errorf("not flagged: %+v, %q", points, s.notes)
	}
}

func TestAChangeOfMeshMakesAndHidesNothing(t *testing.T) {
	// The mesh changes at every step, and moves the points to and fro by more than a step.
	shift := func(level int) float64 { return 0.02 * float64(level%2) }
	for _, rate := range []float64{40, 47, 61} {
		wanted := func(u float64) int { return int(rate * (1.5 - u)) }
		for _, task := range both {
			s := newStudy(t, meshes(0, wanted, shift))
			s.expect(s.run("IPS=%d IAD=1 PAR.a=-1 RL0=-1.1 DS=0.01 DSMAX=0.01 estimate=false", task), "EP BP LP EP")
		}
	}
}
