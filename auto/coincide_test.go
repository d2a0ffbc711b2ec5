package auto_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
)

// A circle of solutions meets the trivial branch at pitchforks at 1 and 3.
func lens(u, p, f []float64) { f[0] = u[0] * (1 - (p[0]-2)*(p[0]-2) - u[0]*u[0]) }

func TestValueAtAPitchforkInventsNothing(t *testing.T) {
	everyStep(t, field(1, lens, 0), stable, func(s *study, settings string) {
		s.expect(s.run("%s RL1=4 MXBF=2 UZR.a=3", settings), "EP BP BP UZ EP EP BP UZ EP", 0, 1, 3, 3, 4, 1, 3, 3, 1)
	})
}

func TestLoopDoesNotRepeatItsBranchPoint(t *testing.T) {
	circle := field(1, func(u, p, f []float64) { f[0] = u[0] * (1 - (p[0]-2)*(p[0]-2) - (u[0]-0.5)*(u[0]-0.5)) }, 0)
	lo, hi := 2-math.Sqrt(0.75), 2+math.Sqrt(0.75)
	for _, step := range []string{"DS=0.168 DSMAX=0.656", "DS=0.16 DSMAX=0.309", "DS=0.0284 DSMAX=0.519"} {
		s := newStudy(t, circle)
		s.expect(s.run("%s RL1=4 MXBF=5", step), "EP BP BP EP EP LP LP BP EP", 0, lo, hi, 4, lo, 1, 3, hi, lo)
	}
}

func TestShallowCrossingWithoutEigenvalues(t *testing.T) {
	crossing := field(1, func(u, p, f []float64) {
		d := u[0] - math.Sin(p[0])
		f[0] = d * (d - p[1]*(p[0]-1))
	}, math.Sin(-2))
	for _, settings := range []string{"PAR.b=0.113 DS=0.142 DSMAX=0.616", "PAR.b=0.147 DS=0.0247 DSMAX=0.627", "PAR.b=0.0501 DS=5.42 DSMAX=9.57"} {
		s := newStudy(t, crossing)
		points := s.run("%s IPS=4 PAR.a=-2 RL1=4", settings)
		s.expect(points, "EP BP EP", -2, 1, 4)
		near(t, "the norm at the end", points[2].Norm, -math.Sin(4), 1e-9)
	}
}

func TestCloseSpecialPointsAreNoArtefacts(t *testing.T) {
	for name, c := range map[string]struct {
		f               func(u, p, f []float64)
		u               []float64
		settings, kinds string
	}{
		"a short window": {func(u, p, f []float64) { f[0] = u[0] * ((p[0]-1)*(p[0]-1) - 0.0025 - u[0]*u[0]) }, []float64{0},
			"PAR.a=-3 RL1=5 DS=2.03 DSMAX=8.2", "EP BP BP EP"},
		"a fold beside a crossing": {func(u, p, f []float64) { f[0] = u[0] * (p[0] - 0.003*u[0] - u[0]*u[0]) }, []float64{1},
			"PAR.a=1 DS=-0.1 RL1=2", "EP BP LP EP"},
		"opposite crossings": {func(u, p, f []float64) { f[0], f[1] = u[0]*(p[0]-1-u[0]*u[0]), u[1]*(1-p[0]-u[1]*u[1]) }, []float64{0, 0},
			"RL1=2", "EP BP EP"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, field(len(c.u), c.f, c.u...))
			points := s.run("%s", c.settings)
			s.expect(points, c.kinds)
			for _, p := range only(points, store.LP, store.BP) {
				if p.Artefact || p.Error[0] > 1e-8 {
					t.Errorf("%v at %g: artefact %t, error %g", p.Kind, p.Par[0], p.Artefact, p.Error)
				}
			}
		})
	}
}

func TestRestartAtACuspRaisesTheParameter(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		s := newStudy(t, field(1, func(u, p, f []float64) { f[0] = sign*p[0] + p[1]*u[0] - u[0]*u[0]*u[0] }, -1.3*sign))
		s.run("PAR.a=-1 PAR.b=1 RL1=1")
		s.run(`IRS=LP1 ISW=2 ICP=["b","a"] DS=-0.1 RL1=2`)
		s.expect(s.run("IRS=CP1 RL1=1"), "EP EP", 0, 1)
	}
}

func TestPeakWithinATimeStep(t *testing.T) {
	// The norm is sin t, and exceeds the bound for a thirtieth of a unit of time.
	s := newStudy(t, field(2, func(u, _, f []float64) { f[0], f[1] = 1e3*u[1], -1e-3*u[0] }, 0, 1e-3))
	end := s.run("IPS=-2 TEND=50 A1=%g", 0.9999/math.Sqrt2)[1]
	near(t, "t", end.T, math.Asin(0.9999), 1e-4)
	if !s.noted("A1") {
		t.Errorf("notes %q do not name the bound", s.notes)
	}
}

func TestTimeStartsAtZeroFromASteadyLabel(t *testing.T) {
	s := newStudy(t, field(1, func(u, p, f []float64) { f[0] = p[0] - u[0]*u[0] }, 0))
	s.run("IPS=-2 PAR.a=1 TEND=100")
	s.run("IRS=EP2 DS=-0.1 RL1=2")
	points, err := s.try(context.Background(), "IRS=LP1 IPS=-2 PAR.a=-1 TEND=5")
	if err == nil {
		t.Fatal("no blow-up")
	}
	near(t, "the time of blow-up", points[1].T, math.Pi/2, 1e-6)
	if _, err := s.try(context.Background(), "IRS=MX1 IPS=-2 TEND=5"); err == nil || !strings.Contains(err.Error(), " up") {
		t.Errorf("a restart from the blow-up gives %v", err)
	}
}
