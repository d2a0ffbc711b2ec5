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

// settled checks that the last run stopped at a steady state, and returns it.
func (s *study) settled() store.Point {
	s.t.Helper()
	if !slices.ContainsFunc(s.notes, func(note string) bool { return strings.Contains(note, "steady") }) {
		s.t.Fatalf("no steady state by t = %v; the notes are %q", last(s.rows).T, s.notes)
	}
	return last(s.rows)
}

func TestHeat(t *testing.T) {
	points := demo(t, "heat").run()
	var times []float64
	for _, p := range only(points, store.UZ, store.EP) {
		times = append(times, p.T)
	}
	if !slices.Equal(times, []float64{0, 0.5, 1, 1.5, 2}) {
		t.Errorf("the labelled times are %v", times)
	}
	near(t, "the error at t = 2", last(points).Measures[0], 0, 1e-8)
}

func TestHeatOrders(t *testing.T) {
	for theta, order := range map[string]float64{"THETA=1": 1, "THETA=0.5": 2} {
		coarse := last(demo(t, "heat").run(theta, "DS=0.1", "NTST=1", "NCOL=8")).Measures[0]
		fine := last(demo(t, "heat").run(theta, "DS=0.05", "NTST=1", "NCOL=8")).Measures[0]
		near(t, "the order with "+theta, math.Log2(coarse/fine), order, 0.1)
	}
}

func TestIgnition(t *testing.T) {
	s := demo(t, "ignition")
	s.run("NTST=1")
	end := s.settled()

	// The steady state is on the lower branch, which leads to the fold.
	points := s.run(fmt.Sprint("IRS=", end.Label), "NTST=1", "IPS=1", "ICP=lambda", "STOP=[LP1]")
	near(t, "the norm of the steady state", end.Norm, points[0].Norm, 1e-7)
	near(t, "the fold", first(t, points, store.LP).Par[0], 6.808124422584, 1e-5)

	points, err := s.try("IRS=LP1", "NTST=1", "PAR.lambda=6.85", "TOL=1e-4")
	if err == nil || !strings.Contains(err.Error(), "blows up") || last(points).Max[0] < 15 {
		t.Errorf("beyond the fold, the error is %v", err)
	}
}

func TestLeavingAnUnstableState(t *testing.T) {
	s := newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u := p.U[0]
			f[0] = u.XX - (u.Val-1)*(u.Val-2)*(u.Val-3)
		},
		BC:    func(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) },
		Start: func(_ *eq.Point, u []float64) { u[0] = 2 + 1e-9 },
	}, "IPS = -2\nTEND = 1000\ndomain.x = [0, 1]")
	s.run()
	near(t, "the steady state", s.settled().Norm, 3, 1e-7)
}

func TestRoughStart(t *testing.T) {
	// A rod at u = 1 has its ends put to 0. Its heat is Σ 8·exp(−k²π²t)/(kπ)² over odd k.
	s := newStudy(t, eq.Equations{
		PDE:     func(p *eq.Point, f []float64) { f[0] = p.U[0].XX },
		Start:   func(_ *eq.Point, u []float64) { u[0] = 1 },
		Measure: func(p *eq.Point, m []float64) { m[0] = p.U[0].Val },
	}, "measures = ['heat']\nIPS = -2\nTEND = 0.3\nNTST = 3\nNCOL = 6\ndomain.x = [0, 1]")
	const rate = math.Pi * math.Pi
	near(t, "the heat", last(s.run()).Measures[0], 8/rate*math.Exp(-0.3*rate), 1e-7)
	near(t, "the greatest value with θ = 1/2", last(s.run("THETA=0.5", "DS=0.01")).Max[0], 4/math.Pi*math.Exp(-0.3*rate), 3e-4)

	crossing := first(t, s.run("UZR.heat=[0.05]"), store.UZ)
	near(t, "the heat at the label", crossing.Measures[0], 0.05, 1e-9)
	near(t, "its time", crossing.T, math.Log(8/rate/0.05)/rate, 1e-6)
}

func TestAdaptedMeshPassesOverInitialLayer(t *testing.T) {
	// A source switched on in a cold rod leaves a layer of width √t at each end.
	s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].XX + 8 }},
		"IPS = -2\nTEND = 0.3\nNTST = 0\nNCOL = 6\nIAD = 1\nMAXEL = 24\ndomain.x = [0, 1]")
	near(t, "the middle", last(s.run()).Max[0], 1-32/(math.Pi*math.Pi*math.Pi)*math.Exp(-0.3*math.Pi*math.Pi), 1e-6)
	if len(s.notes) > 0 {
		t.Errorf("the notes are %q", s.notes)
	}
}

func TestFlowSettles(t *testing.T) {
	// The walls start at once, against a fluid at rest.
	for name, mesh := range map[string]string{"channel": "NTST=1", "cavity": "NTST=0"} {
		s := demo(t, name)
		steady := last(s.run(mesh, "NCOL=4", "RL1=100"))
		s.run(mesh, "NCOL=4", "IPS=-2", "PAR.Re=100", "TEND=10", "DS=1e-3", "TOL=1e-4")
		near(t, name+": the least ψ", s.settled().Min[0], steady.Min[0], 1e-8)
	}
}

func TestStokesFlowDecays(t *testing.T) {
	// Between no-slip walls, ψ = (1 − cos 2πx)·exp(−4π²t): an equation of index 2.
	const k = 2 * math.Pi
	exact := func(p *eq.Point, u []float64) {
		decay := math.Exp(-k * k * p.T)
		u[0], u[1] = (1-math.Cos(k*p.X))*decay, -k*k*math.Cos(k*p.X)*decay
	}
	s := newStudy(t, eq.Equations{
		PDE:   func(p *eq.Point, f []float64) { f[0], f[1] = p.U[0].XX+p.U[1].Val, p.U[1].XX },
		BC:    func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.U[0].X },
		Mass:  func(_ *eq.Point, m []float64) { m[0], m[1] = 0, 1 },
		Start: exact, Exact: exact,
	}, "unames = ['psi', 'omega']\nIPS = -2\nTEND = 0.05\nNCOL = 8\ndomain.x = [0, 1]")
	near(t, "the error", last(s.run("TOL=1e-9")).Measures[0], 0, 1e-8)
	coarse, fine := last(s.run("THETA=0.5", "DS=0.002")).Measures[0], last(s.run("THETA=0.5", "DS=0.001")).Measures[0]
	near(t, "the order with θ = 1/2", math.Log2(coarse/fine), 2, 0.05)
}

func TestIntegralConditionInTime(t *testing.T) {
	// The source c keeps the mean at sin t, against a loss u.
	s := newStudy(t, eq.Equations{
		PDE:      func(p *eq.Point, f []float64) { f[0] = p.U[0].XX - p.U[0].Val + p.Par[0] },
		BC:       func(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) },
		Integral: func(p *eq.Point, q []float64) { q[0] = p.U[0].Val - math.Sin(p.T) },
		Start:    func(p *eq.Point, u []float64) { u[0] = math.Cos(math.Pi * p.X) },
	}, "parnames = ['c']\nICP = ['c']\nNINT = 1\nIPS = -2\nTEND = 2\nTOL = 1e-8\ndomain.x = [0, 1]")
	s.run()
	for _, p := range s.rows {
		near(t, "the source", p.Par[0], math.Cos(p.T)+math.Sin(p.T), 1e-5)
	}
}

func TestFrontOnAnAdaptedMesh(t *testing.T) {
	// Burgers' front, of width 0.02, crosses half the interval.
	const viscosity = 0.005
	front := func(p *eq.Point, u []float64) { u[0] = 1 / (1 + math.Exp((p.X-0.25-p.T/2)/(2*viscosity))) }
	s := newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) { f[0] = viscosity*p.U[0].XX - p.U[0].Val*p.U[0].X },
		BC: func(b *eq.Boundary, g []float64) {
			front(&b.Point, g)
			g[0] -= b.U[0].Val
		},
		Start: front, Exact: front,
	}, "IPS = -2\nTEND = 1\nNCOL = 6\nIAD = 2\ndomain.x = [0, 1]")
	near(t, "the error", last(s.run()).Measures[0], 0, 1e-5)
}
