package demos_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// tinyMesh is exact for solutions that are uniform in space.
const tinyMesh = "parnames = ['lambda']\nNTST = 0\nNCOL = 3\nDS = 0.1\nDSMAX = 0.5\n"

// stuartLandau has the orbit |z|² = λ of period 2π/(1 + λ), with the multiplier exp(−2λT).
func stuartLandau(p *eq.Point, z complex128, square float64) complex128 {
	return complex(p.Par[0]-square, 1+square) * z
}

func isStuartLandau(t *testing.T, p store.Point) {
	t.Helper()
	period := 2 * math.Pi / (1 + p.Par[0])
	hasPeriod(t, p, period)
	hasMultipliers(t, p, complex(math.Exp(-2*p.Par[0]*period), 0))
}

func (s *study) hasNote(part string) {
	s.t.Helper()
	if !slices.ContainsFunc(s.notes, func(note string) bool { return strings.Contains(note, part) }) {
		s.t.Errorf("no note says %q; the notes are %q", part, s.notes)
	}
}

func TestOrbitsReturnToAHopfPoint(t *testing.T) {
	s := newStudy(t, landau(1, func(p *eq.Point, z complex128, square float64) complex128 {
		return complex(p.Par[0]*(2-p.Par[0])-square, 1+p.Par[0]) * z
	}), fromHopf(tinyMesh+"PAR = [-0.3]", "x = [0.0, 1.0]", ""))
	points := orbitsOf(s.run())
	end := last(points)
	near(t, "the end", end.Par[0], 2, 1e-6)
	near(t, "the period there", end.Period, 2*math.Pi/3, 1e-6)
	if s.hasNote("returns to a Hopf point"); len(only(points, store.LP, store.BP, store.MX)) > 0 {
		t.Errorf("the labels are %+v", points)
	}
}

func TestPeriodGrowsWithoutBound(t *testing.T) {
	for name, c := range map[string]struct {
		reaction func(p *eq.Point, z complex128, square float64) complex128
		start    [2]float64
		limit    float64
	}{
		// The level set H = λ − 1 of H = v²/2 − u²/2 + u³/3 attracts, and has a saddle at λ = 1.
		"homoclinic orbit": {func(p *eq.Point, z complex128, _ float64) complex128 {
			u, v := real(z), imag(z)
			return complex(v, u-u*u-v*(v*v/2-u*u/2+u*u*u/3-p.Par[0]+1)-0.2*v*(1-p.Par[0]))
		}, [2]float64{1.2, 0}, 1},
		// On the unit circle θ′ = 1 − λ·sin θ.
		"fold on the cycle": {func(p *eq.Point, z complex128, square float64) complex128 {
			return complex(1-square, 1-p.Par[0]*imag(z)) * z
		}, [2]float64{1, 0}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			equations := landau(1, c.reaction)
			equations.Start = func(_ *eq.Point, u []float64) { copy(u, c.start[:]) }
			s := newStudy(t, equations, tinyMesh+"unames = ['u', 'v']\nPAR = [0.92]\nIPS = 2\nNMX = 200\n[domain]\nx = [0.0, 1.0]")
			points := s.run()
			near(t, "the limit", last(points).Par[0], c.limit, 1e-5)
			if s.hasNote("grows without bound"); len(points) != 2 {
				t.Errorf("the labels are %+v", points)
			}
		})
	}
}

func TestOrbitsInAnyUnits(t *testing.T) {
	for _, unit := range []struct{ u, v, time float64 }{{1, 1e-12, 1}, {1e12, 1, 1e-9}, {1e-9, 1e-9, 1e9}} {
		s := newStudy(t, eq.Equations{BC: noFlux, PDE: func(p *eq.Point, f []float64) {
			u, v := p.U[0].Val/unit.u, p.U[1].Val/unit.v
			rate := stuartLandau(p, complex(u, v), u*u+v*v)
			f[0], f[1] = (p.U[0].XX+unit.u*real(rate))/unit.time, (p.U[1].XX+unit.v*imag(rate))/unit.time
		}}, fromHopf(tinyMesh+"PAR = [-0.3]", "x = [0.0, 1.0]", "UZSTOP = { lambda = 0.5 }"))
		// Steps are measured in the fields' units, so large ones need a small weight.
		p := last(s.run(fmt.Sprintf("THU={u=%g}", min(1, 1/unit.u/unit.u))))
		p.Period /= unit.time
		isStuartLandau(t, p)
		near(t, fmt.Sprint("the amplitude in the units ", unit), p.Max[1]/unit.v, math.Sqrt(0.5), 1e-6)
	}
}

// The same orbit, written with an algebraic field, a condition, or a mass that varies.
func TestOrbitsOfOtherForms(t *testing.T) {
	pair := func(p *eq.Point, square float64, f []float64) {
		rate := stuartLandau(p, complex(p.U[0].Val, p.U[1].Val), square)
		f[0], f[1] = p.U[0].XX+real(rate), p.U[1].XX+imag(rate)
	}
	square := func(p *eq.Point) float64 { return p.U[0].Val*p.U[0].Val + p.U[1].Val*p.U[1].Val }
	for name, c := range map[string]struct {
		equations eq.Equations
		overrides []string
	}{
		"algebraic field": {eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				pair(p, p.U[2].Val-p.U[0].Val, f)
				f[2] = p.U[2].XX + square(p) + p.U[0].Val - p.U[2].Val
			},
			Mass: func(_ *eq.Point, m []float64) { m[0], m[1] = 1, 1 },
		}, []string{`unames=["u","v","w"]`}},
		"condition": {eq.Equations{
			PDE:      func(p *eq.Point, f []float64) { pair(p, p.Par[1]*1e6-p.U[0].Val, f) },
			Integral: func(p *eq.Point, q []float64) { q[0] = square(p) + p.U[0].Val - p.Par[1]*1e6 },
		}, []string{`parnames=["lambda","w"]`, `ICP=["lambda","w"]`, "NINT=1"}},
		"mass": {eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				pair(p, square(p), f)
				f[0] *= math.Exp(p.U[1].Val + p.Par[0])
			},
			Mass: func(p *eq.Point, m []float64) { m[0], m[1] = math.Exp(p.U[1].Val+p.Par[0]), 1 },
		}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			c.equations.BC = noFlux
			s := newStudy(t, c.equations, fromHopf(tinyMesh+"PAR = { lambda = -0.3 }", "x = [0.0, 1.0]", "UZSTOP = { lambda = 0.5 }"))
			p := last(s.run(c.overrides...))
			isStuartLandau(t, p)
			again := s.run(append(c.overrides, fmt.Sprint("IRS=", p.Label), "IPS=2", "NCOL=4", "UZSTOP.lambda=0.7")...)
			isStuartLandau(t, last(again))
			if len(p.Par) > 1 {
				near(t, "the mean of the condition's parameter", p.Par[1]*1e6, 0.5, 1e-7)
			}
		})
	}
}

// The oscillator w turns 30 times as fast as the orbit, and becomes unstable at λ = 1.
func TestFastModeOfASlowOrbit(t *testing.T) {
	skipUnlessAllChecks(t)
	slow := landau(1, stuartLandau)
	s := newStudy(t, eq.Equations{BC: noFlux, PDE: func(p *eq.Point, f []float64) {
		slow.PDE(p, f)
		growth := p.U[0].Val*p.U[0].Val + p.U[1].Val*p.U[1].Val - 1
		turn := 30.15 * (1 + p.Par[0])
		f[2], f[3] = p.U[2].XX+growth*p.U[2].Val-turn*p.U[3].Val, p.U[3].XX+growth*p.U[3].Val+turn*p.U[2].Val
	}}, fromHopf(tinyMesh+"PAR = [-0.3]\nTOL = 1e-4", "x = [0.0, 1.0]", "UZSTOP = { lambda = 1.2 }"))
	points := s.run(`unames=["u","v","a","b"]`)
	torus := first(t, points, store.TR)
	near(t, "the torus bifurcation", torus.Par[0], 1, 1e-4)
	near(t, "its angle", torus.Angle, 0.3*math.Pi, 1e-3)
	near(t, "the last count", float64(last(points).Unstable), 2, 0)
}

// ends returns the last orbit of each branch, by rising norm.
func ends(points []store.Point) (found []store.Point) {
	points = orbitsOf(points)
	for k, p := range points {
		if k+1 == len(points) || points[k+1].Branch != p.Branch {
			found = append(found, p)
		}
	}
	slices.SortFunc(found, func(a, b store.Point) int { return int(math.Copysign(1, a.Norm-b.Norm)) })
	return found
}

// waves has the Hopf points of the modes with q = k² + l² at λ = (q − 1)², by a
// fourth derivative that is written with the algebraic fields Δu and Δv.
var waves = eq.Equations{
	BC: noFlux,
	PDE: func(p *eq.Point, f []float64) {
		u, v, a, b := p.U[0], p.U[1], p.U[2], p.U[3]
		rate := stuartLandau(p, complex(u.Val, v.Val), u.Val*u.Val+v.Val*v.Val)
		f[0], f[1] = real(rate)-a.Lap()-a.Val, imag(rate)-b.Lap()-b.Val
		f[2], f[3] = u.Lap()+u.Val-a.Val, v.Lap()+v.Val-b.Val
	},
	Mass: func(_ *eq.Point, m []float64) { m[0], m[1] = 1, 1 },
}

func TestDoubleHopfPointOnARing(t *testing.T) {
	s := newStudy(t, waves, fromHopf("parnames = ['lambda']\nPAR = [-0.1]\nNTST = 2\nNCOL = 6\nDS = 0.05\nDSMAX = 0.2\nTOL = 1e-5",
		"x = [0.0, 6.283185307179586]\nperiodic = ['x']", "UZSTOP = { lambda = 0.1 }"))
	found := ends(s.run(`unames=["u","v","a","b"]`))
	if len(found) != 2 {
		t.Fatalf("the branches end at %+v", found)
	}
	standing, rotating := found[0], found[1]
	near(t, "the mean of |z|² of the standing wave", standing.Norm*standing.Norm, 0.1/1.5, 1e-4)
	near(t, "that of the rotating wave", rotating.Norm*rotating.Norm, 0.1, 1e-6)
	hasPeriod(t, rotating, 2*math.Pi/1.1)
	if standing.Unstable != 1 || rotating.Unstable != 0 {
		t.Errorf("the waves have %d and %d unstable multipliers, want 1 and 0", standing.Unstable, rotating.Unstable)
	}
}

func TestDoubleHopfPointOnASquare(t *testing.T) {
	skipUnlessAllChecks(t)
	s := newStudy(t, waves, fromHopf("parnames = ['lambda']\nPAR = [-0.1]\nNTST = 0\nNCOL = 7\nDS = 0.05\nDSMAX = 0.2\nTOL = 1e-4", piSquare, "UZSTOP = { lambda = 0.01 }"))
	points := s.run(`unames=["u","v","a","b"]`)
	found := ends(points)
	if len(found) != 3 || len(only(points, store.LP, store.BP, store.TR)) > 0 {
		t.Fatalf("the labels are %+v", points)
	}
	// For small orbits λ is the mean of |z|⁴ over that of |z|².
	for k, kurtosis := range []float64{9.0 / 4, 3.0 / 2, 5.0 / 4} {
		near(t, "the mean of |z|²", found[k].Norm*found[k].Norm, (0.01-first(t, points, store.HB).Par[0])/kurtosis, 2e-5)
	}
}

// The mean of w is conserved, and the oscillation stirs w without changing it.
func TestOrbitWithAConservedQuantity(t *testing.T) {
	equations := landau(1, stuartLandau)
	pair := equations.PDE
	equations.PDE = func(p *eq.Point, f []float64) {
		pair(p, f)
		f[2] = p.U[2].XX + (p.X-0.5)*p.U[0].Val
	}
	equations.Start = func(_ *eq.Point, u []float64) { u[0], u[2] = 1, 3 }
	equations.Measure = func(p *eq.Point, m []float64) { m[0] = p.U[2].Val }
	s := newStudy(t, equations, tinyMesh+"unames = ['u', 'v', 'w']\nmeasures = ['total']\nPAR = [0.3]\nIPS = 2\nUZSTOP = { lambda = 0.5 }\n[domain]\nx = [0.0, 1.0]")
	points := s.run()
	isStuartLandau(t, last(points))
	near(t, "the conserved mean", last(points).Measures[0], 3, 1e-4)
	if len(points) != 2 {
		t.Errorf("the labels are %+v", points)
	}
}

func TestPeriodOfTheForcingAsTheParameter(t *testing.T) {
	s := newStudy(t, eq.Equations{BC: noFlux, PDE: func(p *eq.Point, f []float64) {
		f[0] = p.U[0].XX - p.U[0].Val + math.Cos(2*math.Pi*p.T/p.Par[0])
	}}, tinyMesh+"PAR = [1.0]\nIPS = 2\nforcing = 'lambda'\nUZSTOP = { period = 3.0 }\n[domain]\nx = [0.0, 1.0]")
	p := last(s.run())
	near(t, "the forcing's period", p.Par[0], 3, 1e-9)
	near(t, "the amplitude", p.Max[0], 1/math.Hypot(1, 2*math.Pi/3), 1e-6)
	hasMultipliers(t, p, complex(math.Exp(-3), 0))
}

func TestOrbitOnAnAdaptedMesh(t *testing.T) {
	skipUnlessAllChecks(t)
	p := last(demo(t, "oscillator").run("NTST=0", "NCOL=6", "IAD=1", "UZSTOP.L=1.5"))
	hasPeriod(t, p, 3.4637144252)
	hasMultipliers(t, p, 1.11651428, 0.50968690+0.47468477i)
}
