package demos_test

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto"
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// special returns the bifurcations among the points.
func special(points []store.Point) []store.Point {
	return only(points, store.LP, store.BP, store.HB, store.CP, store.BT, store.ZH)
}

// summary lists points by kind, principal parameter, multiplicity and unstable count.
func summary(points []store.Point) string {
	var b strings.Builder
	for _, p := range points {
		fmt.Fprintf(&b, "%v %.6g ×%d +%d; ", p.Kind, p.Par[0], p.Multiplicity, p.Unstable)
	}
	return b.String()
}

func expectSpecial(t *testing.T, points []store.Point, tolerance float64, want ...store.Point) {
	t.Helper()
	got := special(points)
	if !slices.EqualFunc(got, want, func(a, b store.Point) bool {
		return a.Kind == b.Kind && math.Abs(a.Par[0]-b.Par[0]) <= tolerance && a.Multiplicity == b.Multiplicity && a.Unstable == b.Unstable
	}) {
		t.Errorf("to %g,\n got %s\nwant %s", tolerance, summary(got), summary(want))
	}
}

func point(kind store.Kind, par float64, multiplicity, unstable int) store.Point {
	return store.Point{Kind: kind, Par: []float64{par}, Multiplicity: multiplicity, Unstable: unstable}
}

func (s *study) noted(text string) bool {
	return slices.ContainsFunc(s.notes, func(note string) bool { return strings.Contains(note, text) })
}

// scalar returns the equation u_t = Δu + f(u, λ), with u = 0 on the boundary.
func scalar(f func(u, lambda float64) float64) eq.Equations {
	return eq.Equations{PDE: func(p *eq.Point, out []float64) { out[0] = p.U[0].Lap() + f(p.U[0].Val, p.Par[0]) }}
}

func TestNeumannAndHopfPoints(t *testing.T) {
	expectSpecial(t, demo(t, "neumann").run("estimate=false"), 1e-10, point(store.LP, neumannPoint(0), 1, 0),
		point(store.BP, neumannPoint(1), 2, 1), point(store.BP, neumannPoint(2), 1, 3), point(store.BP, neumannPoint(4), 2, 4))
	points := demo(t, "hopf").run("estimate=false")
	expectSpecial(t, points, 1e-10, point(store.HB, hopfPoint(2), 1, 0), point(store.HB, hopfPoint(5), 2, 2))
	near(t, "omega", first(t, points, store.HB).Omega, 2.179588199, 1e-9)
}

func TestNoHopfPointWhereEigenvaluesSumToZero(t *testing.T) {
	critical := func(k float64) float64 { return (1 + k*pi2) * (1 + 8/(k*pi2)) }
	expectSpecial(t, demo(t, "brusselator").run("RL1=80", "MXBF=0", "estimate=false"), 1e-9, point(store.BP, critical(2), 1, 0), point(store.BP, critical(5), 2, 1))
}

func TestTheStepSizeChangesNoPoint(t *testing.T) {
	for _, name := range []string{"allencahn", "bratu", "bratu1d", "brusselator", "cubic", "eigen", "gelfand", "hopf", "neumann", "sine"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := demo(t, name)
			stages, err := constants.Parse("c", []byte(s.constants))
			if err != nil {
				t.Fatal(err)
			}
			run := func(factor float64) []store.Point {
				return s.run("NCOL=4", "NMX=5000", "estimate=false", fmt.Sprint("DSMAX=", factor*stages[0].Step.Max))
			}
			want := special(run(1))
			expectSpecial(t, run(5), 1e-8, want...)
			expectSpecial(t, run(0.2), 1e-8, want...)
		})
	}
}

func TestTheFourBranchesOfADoublePoint(t *testing.T) {
	s := demo(t, "sine")
	s.run("MXBF=0", "NCOL=4", "estimate=false")
	points := s.run("IRS=BP2", "ISW=-1", "MXBF=0", "NCOL=5", "estimate=false")
	expectSpecial(t, points, 0)
	if len(points) != 8 {
		t.Fatalf("want four branches, got %s", summary(points))
	}
	// Those along the axes have one unstable mode, and the diagonal ones two.
	for i, unstable := range []int{1, 1, 2, 2} {
		near(t, "unstable modes", float64(points[2*i+1].Unstable), float64(unstable), 0)
	}
	near(t, "the norms along the axes", points[1].Norm, points[3].Norm, 1e-9)
	near(t, "the norms along the diagonals", points[5].Norm, points[7].Norm, 1e-9)

	for _, end := range []store.Point{points[1], points[5]} {
		back := s.run(fmt.Sprint("IRS=", end.Label), "DS=-", "MXBF=0", "NCOL=5", "estimate=false")
		expectSpecial(t, back, 1e-9, point(store.BP, points[0].Par[0], 2, 1))
	}
}

func TestRestartsInventNothing(t *testing.T) {
	for name, label := range map[string]string{"bratu": "LP1", "sine": "BP1", "hopf": "HB1", "neumann": "BP1", "cubic": "LP1"} {
		s := demo(t, name)
		s.run("NCOL=3", "estimate=false")
		for _, mesh := range []string{"NCOL=3", "NCOL=2", "NCOL=5"} {
			for _, direction := range []string{"DS=0.01", "DS=-0.01"} {
				points := s.run("IRS="+label, "NCOL=3", mesh, direction, "NMX=5", "MXBF=0")
				if len(s.rows) != 5 || len(special(points)) > 0 {
					t.Errorf("%s from %s with %s, %s: %s", name, label, mesh, direction, summary(s.rows))
				}
			}
		}
	}
}

func TestStartOnABoundAndOnABranchPoint(t *testing.T) {
	s := demo(t, "sine")
	found := special(s.run("MXBF=0", "estimate=false"))
	at := fmt.Sprint(found[0].Par[0])
	expectSpecial(t, s.run("MXBF=0", "estimate=false", "PAR.lambda="+at, "RL0="+at), 1e-10, found[1:]...)
}

// On the interval, this branch leaves zero at λ = 1 and returns at λ = 3.
func TestALoopThroughTwoPitchforks(t *testing.T) {
	s := newStudy(t, scalar(func(u, lambda float64) float64 { return (pi2+(lambda-1)*(3-lambda))*u - u*u*u }),
		"parnames = ['lambda']\nNCOL = 6\nRL1 = 4\nMXBF = 10\nNMX = 500\n[domain]\nx = [0, 1]")
	points := s.run()
	expectSpecial(t, points, 1e-9, point(store.BP, 1, 1, 0), point(store.BP, 3, 1, 0), point(store.BP, 3, 1, 0))
	if last(points).Branch != 2 || !s.noted("closed loop") || special(points)[2].Error == nil {
		t.Errorf("want one closed loop, with an estimate; got %s and %q", summary(points), s.notes)
	}
}

// Under a continuous symmetry a side branch has a zero eigenvalue all along,
// but for the error of the mesh.
func TestContinuaOfBranches(t *testing.T) {
	for name, domain := range map[string]string{
		"disk":     "RL0 = 10\nPAR.lambda = 10\nRL1 = 29\nNTST = 0\nNCOL = 7\n[domain]\ndisk = {radius = 1}",
		"periodic": "PAR.lambda = 10\nRL1 = 200\nDSMAX = 10\nNTST = 3\nNCOL = 6\n[domain]\nx = [0, 1]\nperiodic = ['x']",
	} {
		s := newStudy(t, scalar(allenCahn), "parnames = ['lambda']\nMXBF = -5\nNMX = 500\nestimate = false\n"+domain)
		points := s.run()
		found := special(points)
		if len(found) != 2 || found[0].Multiplicity != 2 || found[1].Multiplicity != 2 || last(points).Branch != 3 || !s.noted("continuum") {
			t.Errorf("%s: want two double points with a branch each, got %s and %q", name, summary(points), s.notes)
		}
	}
}

func TestTheScaleOfAFieldChangesNoPoint(t *testing.T) {
	for _, scale := range []float64{1e-8, 1e8} {
		s := newStudy(t, scalar(func(u, lambda float64) float64 {
			v := u / scale
			return scale * lambda * (v*(1-math.Sin(v)) + v*v*v)
		}), "parnames = ['lambda']\nNCOL = 6\nMXBF = 1\nNMX = 500\nRL0 = 15\nRL1 = 30\nPAR.lambda = 15")
		points := s.run(fmt.Sprint("THU.u=", min(1, 1/(scale*scale))))
		expectSpecial(t, points, 1e-8, point(store.BP, 2*pi2, 1, 0), point(store.LP, 25.119228878, 1, 0))
	}
}

func TestMemoryStaysFlat(t *testing.T) {
	d, _ := demos.Find("bratu1d")
	stages, err := constants.Parse("c", d.Constants, "NMX=2000", "DSMAX=0.004", "IPS=1", "NPR=100")
	if err != nil {
		t.Fatal(err)
	}
	var heap []float64
	_, err = auto.Run(context.Background(), pde.New(d.Equations), stages[0], auto.Options{
		Save: t.TempDir() + "/study",
		OnPoint: func(_ *store.Header, p store.Point) {
			if p.Index == 200 || p.Index == 1999 {
				var m runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&m)
				heap = append(heap, float64(m.HeapAlloc))
			}
		},
	})
	if err != nil || len(heap) != 2 {
		t.Fatalf("the run did not reach its end: %v", err)
	}
	// Keeping one vector for each step would take 900 kB.
	if growth := heap[1] - heap[0]; growth > 2e5 {
		t.Errorf("the heap grew by %g bytes", growth)
	}
}

func allenCahn(u, lambda float64) float64 { return lambda*u - u*u*u }

// On a triangle, terms of fifth order pick the branches of a double point.
func TestSixBranchesOnATriangle(t *testing.T) {
	s := newStudy(t, scalar(allenCahn), "parnames = ['lambda']\nPAR.lambda = 25\nRL1 = 36\nNTST = 0\nNCOL = 7\nMXBF = -1\nestimate = false\n"+
		"[domain]\npolygon = [[0, 0], [2, 0], [1, 1.7320508075688772]]")
	points := s.run()
	expectSpecial(t, points, 1e-4, point(store.BP, 28*pi2/9, 2, 1))
	unstable := 0
	for _, p := range points[3:] {
		if p.Index > 1 {
			unstable += p.Unstable
		}
	}
	if last(points).Branch != 7 || unstable != 3*1+3*2 {
		t.Errorf("want three branches of each of two kinds, got %s", summary(points))
	}
}

// The eigenvalue that places the interface falls like exp(−√(λ/2)), to below
// rounding error.
func TestAThinInterface(t *testing.T) {
	s := newStudy(t, scalar(allenCahn), "parnames = ['lambda']\nPAR.lambda = 30\nRL1 = 4000\nDSMAX = 200\nNTST = 6\nNCOL = 6\nMXBF = -1\nSTOP = ['BP1']\n[domain]\nx = [0, 1]")
	points := s.run()
	expectSpecial(t, points, 1e-9, point(store.BP, 4*pi2, 1, 1))
	// Each of the four half layers takes √(2λ) from the integral of u².
	near(t, "the norm", last(points).Norm, math.Sqrt(4000-4*math.Sqrt(8000)), 1e-6)
}

// A diagram with secondary branches, a loop and a Hopf point.
func TestKuramotoSivashinsky(t *testing.T) {
	equations := eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u, v := p.U[0], p.U[1]
			f[0], f[1] = -4*v.XX-p.Par[0]*(v.Val+u.Val*u.X), u.XX-v.Val
		},
		Mass: func(_ *eq.Point, m []float64) { m[0] = 1 },
	}
	s := newStudy(t, equations, "unames = ['u', 'v']\nparnames = ['alpha']\nPAR.alpha = 1\nRL1 = 33\nDSMAX = 3\nMXBF = 4\nNMX = 500\nNTST = 3\nNCOL = 6\n[domain]\nx = [0, 3.141592653589793]")
	var got []string
	for _, p := range special(s.run()) {
		got = append(got, fmt.Sprintf("%v %.2f", p.Kind, p.Par[0]))
	}
	// The first branch is a loop through the second, so 16.14 is met on both.
	if want := "BP 4.00, BP 16.00, BP 16.14, BP 16.14, BP 22.56, HB 30.35"; strings.Join(got, ", ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

// A mesh without the symmetry of the square splits its double points.
func TestADoublePointThatTheMeshSplits(t *testing.T) {
	points := demo(t, "sine").run("domain.x=[0,0.3,1]", "NTST=1", "NCOL=5", "PAR.lambda=40", "MXBF=-1")
	expectSpecial(t, points, 1e-3, point(store.BP, 5*pi2, 2, 1))
	near(t, "branches", float64(last(points).Branch), 5, 0)

	// A rectangle splits them in earnest.
	expectSpecial(t, demo(t, "sine").run("domain.x=[0,1.001]", "PAR.lambda=40", "MXBF=0"), 1e-8,
		point(store.BP, pi2*(1+4/1.001/1.001), 1, 1), point(store.BP, pi2*(4+1/1.001/1.001), 1, 2))
}
