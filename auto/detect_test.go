package auto_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// cusp is a = u³ − bu, with folds at a = ∓2(b/3)^1.5.
func cusp() *testproblem.System {
	return field(1, func(u, p, f []float64) { f[0] = p[0] + p[1]*u[0] - u[0]*u[0]*u[0] }, -1.5)
}

func TestTwoFoldsHoweverClose(t *testing.T) {
	everyStep(t, cusp(), both, func(s *study, settings string) {
		for _, b := range []float64{1, 0.1, 1e-2, 1e-3} {
			fold := 2 * math.Pow(b/3, 1.5)
			s.expect(s.run("%s PAR.a=-2 PAR.b=%g RL1=2", settings, b), "EP LP LP EP", -2, fold, -fold, 2)
		}
		s.expect(s.run("%s PAR.a=-2 PAR.b=-1e-3 RL1=2", settings), "EP EP", -2, 2)
	})
}

func TestValuesComeInOrder(t *testing.T) {
	system := cusp()
	system.Measures = []string{"m"}
	system.Measure = func(at problem.State, m []float64) { m[0] = at.U[0] }
	everyStep(t, system, both, func(s *study, settings string) {
		fold := 2 * math.Pow(3, -1.5)
		points := s.run("%s measures=['m'] PAR.a=-2 PAR.b=1 RL1=2 UZR.a=[-2,0.3849,2] UZR.m=[0.5]", settings)
		s.expect(points, "EP UZ LP UZ UZ LP UZ UZ EP", -2, 0.3849, fold, 0.3849, -0.375, -fold, 0.3849, 2, 2)
		s.expect(s.run("%s PAR.a=-2 PAR.b=1 ILP=0 ISP=0 UZR.a=[0.3849] A1=2", settings), "EP UZ UZ UZ EP", -2, 0.3849, 0.3849, 0.3849, 6)
		s.expect(s.run("%s PAR.a=-2 PAR.b=1 STOP=['LP2']", settings), "EP LP LP")
		s.expect(s.run("%s PAR.a=-2 PAR.b=1 UZSTOP.a=[0]", settings), "EP UZ", -2, 0)
	})
}

func TestAnyScaleOfTheFields(t *testing.T) {
	for _, scale := range []float64{1e-8, 1e-3, 1, 1e8} {
		t.Run(fmt.Sprint(scale), func(t *testing.T) {
			system := field(2, func(u, p, f []float64) {
				v := u[0] / scale
				f[0], f[1] = scale*(p[0]+v-v*v*v), 1e3*u[0]-u[1]
			}, -1.5*scale)
			system.Derivative = func(at problem.State, j []float64) {
				v := at.U[0] / scale
				j[0], j[2], j[3] = 1-3*v*v, 1e3, -1
			}
			system.Weights = []float64{1, 1e-6}
			s, fold, step := newStudy(t, system), 2*math.Pow(3, -1.5), max(1, scale)
			s.expect(s.run("PAR.a=-2 RL1=2 DS=%g DSMAX=%g", 0.1*step, step), "EP LP LP EP", -2, fold, -fold, 2)
		})
	}
}

// bent has the branch u = (sin a, a²), which another crosses where g(a) = 0.
func bent(g func(a float64) float64, quadratic float64) *testproblem.System {
	return field(2, func(u, p, f []float64) {
		v, w := u[0]-math.Sin(p[0]), u[1]-p[0]*p[0]
		f[0], f[1] = v*(g(p[0])+quadratic*v-v*v)+w*v, -w+v*v/2
	})
}

func TestBranchPointOnACurvedBranch(t *testing.T) {
	for _, quadratic := range []float64{0, 1, 10, 30} {
		everyStep(t, bent(func(a float64) float64 { return math.Expm1(a - 1) }, quadratic), both, func(s *study, settings string) {
			points := s.run("%s RL1=2", settings)
			s.expect(points, "EP BP EP", 0, 1, 2)
			near(s, "u at the branch point", points[1].Min[0], math.Sin(1), 1e-9)
			near(s, "u at the end", points[2].Min[0], math.Sin(2), 1e-9)
		})
	}
}

func TestAnImperfectPitchforkIsNotCrossed(t *testing.T) {
	system := field(1, func(u, p, f []float64) { f[0] = p[1] + p[0]*u[0] - u[0]*u[0]*u[0] })
	everyStep(t, system, both, func(s *study, settings string) {
		for _, b := range []float64{1e-2, 1e-4, 1e-6} {
			points := s.run("%s PAR.a=-1.03 PAR.b=%g RL1=1", settings, b)
			s.expect(points, "EP EP", -1.03, 1)
			near(s, "u", points[1].Max[0], 1, b)
		}
	})
}

// diagonal has the trivial branch with the given real eigenvalues.
func diagonal(values ...func(a float64) float64) *testproblem.System {
	return field(len(values), func(u, p, f []float64) {
		for i, value := range values {
			f[i] = u[i] * (value(p[0]) - u[i]*u[i])
		}
	})
}

func line(root, slope float64) func(float64) float64 {
	return func(a float64) float64 { return slope * (a - root) }
}

func TestOppositeCrossings(t *testing.T) {
	for _, gap := range []float64{0.2, 1e-2, -1e-2, 1e-4, -1e-4} {
		everyStep(t, diagonal(line(2.13, 1), line(2.13+gap, -3), line(9, 1)), stable, func(s *study, settings string) {
			s.expect(s.run("%s RL1=5", settings), "EP BP BP EP", 0, 2.13+min(0, gap), 2.13+max(0, gap), 5)
		})
	}
	everyStep(t, diagonal(line(2.13, 1), line(2.13, -3), line(9, 1)), stable, func(s *study, settings string) {
		points := s.run("%s RL1=5", settings)
		s.expect(points, "EP BP EP", 0, 2.13, 5)
		near(s, "multiplicity", float64(points[1].Multiplicity), 2, 0)
	})
}

// rotors has the eigenvalues g(a) ± iω for each pair of functions given.
func rotors(omegas []float64, growths ...func(a float64) float64) *testproblem.System {
	return field(2*len(omegas), func(u, p, f []float64) {
		for i, omega := range omegas {
			x, y := u[2*i], u[2*i+1]
			g := growths[i](p[0]) - x*x - y*y
			f[2*i], f[2*i+1] = g*x-omega*y, omega*x+g*y
		}
	})
}

func TestAShortWindowOfInstability(t *testing.T) {
	bubble := func(a float64) float64 { return 0.03*0.03 - (a-2.2)*(a-2.2) }
	everyStep(t, rotors([]float64{3}, bubble), stable, func(s *study, settings string) {
		points := s.run("%s RL1=5", settings)
		s.expect(points, "EP HB HB EP", 0, 2.17, 2.23, 5)
		near(s, "omega", points[1].Omega, 3, 1e-9)
	})
}

func TestSeveralHopfPoints(t *testing.T) {
	system := rotors([]float64{1, 1, 5, 7}, line(1, 1), line(1, 1), line(1.01, 2), line(1.02, -1))
	everyStep(t, system, stable, func(s *study, settings string) {
		points := s.run("%s RL1=5", settings)
		s.expect(points, "EP HB HB HB EP", 0, 1, 1.01, 1.02, 5)
		for i, want := range []store.Point{{Omega: 1, Multiplicity: 2, Unstable: 2}, {Omega: 5, Multiplicity: 1, Unstable: 6}, {Omega: 7, Multiplicity: 1, Unstable: 6}} {
			if p := points[i+1]; math.Abs(p.Omega-want.Omega) > 1e-9 || p.Multiplicity != want.Multiplicity || p.Unstable != want.Unstable {
				s.Errorf("point %d is %+v, want %+v", i+1, p, want)
			}
		}
	})
}

func TestANeutralSaddleIsNoHopfPoint(t *testing.T) {
	s := newStudy(t, diagonal(line(-1, 1), func(float64) float64 { return -2 }))
	s.expect(s.run("RL1=3"), "EP EP")
}

func TestANeutralModeHidesNothing(t *testing.T) {
	// The circle |u|² = a of solutions has a zero eigenvalue all along.
	system := field(4, func(u, p, f []float64) {
		g := p[0] - u[0]*u[0] - u[1]*u[1]
		f[0], f[1] = g*u[0], g*u[1]
		f[2], f[3] = (p[0]-2)*u[2]-u[3], u[2]+(p[0]-2)*u[3]
	})
	everyStep(t, system, stable, func(s *study, settings string) {
		points := s.run("%s PAR.a=-1 RL1=3 MXBF=-1", settings)
		s.expect(points, "EP BP HB EP EP HB EP", -1, 0, 2, 3, 0, 2, 3)
		if !s.noted("continuum") {
			s.Errorf("the notes %q do not speak of a continuum", s.notes)
		}
	})
}

func TestStartOnASpecialPoint(t *testing.T) {
	everyStep(t, diagonal(line(1, 1), line(1.2, 1)), both, func(s *study, settings string) {
		s.expect(s.run("%s PAR.a=1 RL0=1 RL1=2", settings), "EP BP EP", 1, 1.2, 2)
	})
	everyStep(t, rotors([]float64{2}, line(1, 1)), stable, func(s *study, settings string) {
		s.expect(s.run("%s PAR.a=1 RL1=2", settings), "EP EP", 1, 2)
	})
	fold := field(1, func(u, p, f []float64) { f[0] = p[0] - (u[0]-1)*(u[0]-1) }, 1)
	everyStep(t, fold, both, func(s *study, settings string) {
		points := s.run("%s RL1=1", settings)
		s.expect(points, "EP EP", 0, 1)
		near(s, "u", points[1].Max[0], 2, 1e-9)
	})
}

func TestHeadingOutOfTheWindow(t *testing.T) {
	s := newStudy(t, cusp())
	s.expect(s.run("PAR.a=-2 RL1=-2"), "EP", -2)
	if !s.noted("RL1") {
		t.Errorf("the notes %q do not name the bound", s.notes)
	}
	s.expect(s.run("PAR.a=-2 RL0=-1 RL1=1"), "EP EP", -2, 1)
}

func TestAClosedLoopStops(t *testing.T) {
	circle := field(1, func(u, p, f []float64) { f[0] = 1 - p[0]*p[0] - (u[0]-2)*(u[0]-2) }, 3.2)
	everyStep(t, circle, both, func(s *study, settings string) {
		s.expect(s.run("%s", settings), "EP LP LP EP", 0, 1, -1, 0)
		if !s.noted("closed loop") {
			s.Errorf("the notes are %q", s.notes)
		}
		s.expect(s.run("%s IRS=LP1", settings), "EP LP EP", 1, -1, 1)
	})
}

func TestCountsOfPoints(t *testing.T) {
	s := newStudy(t, cusp())
	s.expect(s.run("PAR.a=-9 NMX=7 NPR=3 IADS=0 DS=0.1"), "EP RG RG EP")
	for i, p := range s.rows[1:] {
		near(t, "the fixed step", math.Hypot(p.Par[0]-s.rows[i].Par[0], p.Max[0]-s.rows[i].Max[0]), 0.1, 1e-6)
	}
	near(t, "points", float64(len(s.rows)), 7, 0)
	s.expect(s.run("PAR.a=8 NMX=1"), "EP", 8)
	near(t, "u", s.rows[0].Max[0], 2, 1e-15)
}
