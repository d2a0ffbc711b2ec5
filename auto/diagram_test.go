package auto_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/store"
)

func TestSwitchingInBothDirections(t *testing.T) {
	// On the other branch v = u₀ − sin a has a − 1 + qv − v²/2 = 0.
	for _, q := range []float64{0, 1, 10} {
		everyStep(t, bent(line(1, 1), q), both, func(s *study, settings string) {
			s.run("%s RL1=2", settings)
			var sides []float64
			for _, direction := range []string{"DS=0.05", "DS=-0.05"} {
				s.run("%s IRS=BP1 ISW=-1 NMX=4 %s", settings, direction)
				end := s.rows[len(s.rows)-1]
				a := end.Par[0]
				v := math.Min(math.Abs(end.Min[0]-math.Sin(a)), math.Abs(end.Max[0]-math.Sin(a)))
				if v < 1e-4 || end.Branch == 1 || len(only(s.rows, store.BP, store.LP)) > 0 && q == 0 {
					s.Fatalf("q = %g, %s: not a new branch:\n%s", q, direction, describe(s.rows))
				}
				sides = append(sides, end.Norm)
			}
			if math.Abs(sides[0]-sides[1]) < 1e-3 {
				s.Errorf("both directions end at the norm %g", sides[0])
			}
		})
	}
}

// ellipse has a branch that leaves the trivial one at a = 1 and returns at a = 3.
func ellipse() *testproblem.System {
	return diagonal(func(a float64) float64 { return (a - 1) * (3 - a) })
}

func TestASideBranchPassesThroughAPitchfork(t *testing.T) {
	everyStep(t, ellipse(), both, func(s *study, settings string) {
		s.run("IPS=1 RL1=4")
		s.expect(s.run("%s IRS=BP1 ISW=-1", settings), "EP BP EP", 1, 3, 1)
		s.expect(s.run("%s IRS=BP3 ISW=-1 RL1=4", settings), "EP EP", 3, 4)
		s.expect(s.run("%s IRS=BP3", settings), "EP BP EP", 3, 1, 3)
		s.expect(s.run("%s IRS=5", settings), "EP BP EP", 1, 3, 1)
	})
}

func TestNoBranchIsTracedTwice(t *testing.T) {
	everyStep(t, ellipse(), stable, func(s *study, settings string) {
		s.expect(s.run("%s RL1=4 MXBF=9", settings), "EP BP BP EP EP BP EP", 0, 1, 3, 4, 1, 3, 1)
	})
	// Cut short, the halves from either end meet in the middle.
	s := newStudy(t, ellipse())
	s.run("PAR.a=0.95 RL1=3.05 MXBF=9 NMX=26 DS=0.1 DSMAX=0.1")
	if !s.noted("runs into branch 2") {
		t.Errorf("the notes are %q after\n%s", s.notes, describe(s.rows))
	}
}

func TestAVerticalBranchInventsNothing(t *testing.T) {
	linear := field(3, func(u, p, f []float64) {
		f[0], f[1], f[2] = (p[0]/3-0.7)*u[0]+u[1], u[0]+(p[0]/3-0.7)*u[1], (p[0]/3-1.7)*u[2]
	})
	everyStep(t, linear, stable, func(s *study, settings string) {
		points := s.run("%s PAR.a=-2 RL1=6 A1=3 MXBF=-2", settings)
		s.expect(points, "EP BP BP EP EP EP EP EP EP EP", -2, -0.9, 5.1, 6, -0.9, -0.9, 5.1, 5.1, 5.1, 5.1)
	})
}

// square is the normal form of a double point with the symmetry of a square,
// where b splits the point.
func square() *testproblem.System {
	return field(2, func(u, p, f []float64) {
		x, y := u[0], u[1]
		f[0], f[1] = x*(p[0]-x*x-2*y*y), y*(p[0]-p[1]-y*y-2*x*x)
	})
}

func TestAllBranchesOfADoublePoint(t *testing.T) {
	everyStep(t, square(), stable, func(s *study, settings string) {
		s.run("%s PAR.a=-1 RL1=1", settings)
		points := s.run("%s IRS=BP1 ISW=-1 RL1=1", settings)
		s.expect(points, "EP EP EP EP EP EP EP EP", 0, 1, 0, 1, 0, 1, 0, 1)
		var norms []float64
		for i := 1; i < len(points); i += 2 {
			norms = append(norms, math.Round(6*points[i].Norm*points[i].Norm*1e6)/1e6)
		}
		if slices.Sort(norms); !slices.Equal(norms, []float64{2, 2, 3, 3}) {
			s.Errorf("want two diagonals and two axes:\n%s", describe(points))
		}
		// Back through the double point, a side branch sees a branch point.
		back := s.run("%s IRS=5 DS=- RL1=1", settings)
		s.expect(back, "EP BP EP", 1, 0, 1)
		near(s, "multiplicity", float64(back[1].Multiplicity), 2, 0)
		near(s, "branches from there", float64(len(s.run("%s IRS=BP2 ISW=-1 RL1=1", settings))/2), 4, 0)
	})
}

func TestThreeTranscriticalBranches(t *testing.T) {
	triangle := field(2, func(u, p, f []float64) {
		x, y := u[0], u[1]
		f[0], f[1] = p[0]*x+x*x-y*y, p[0]*y-2*x*y
	})
	everyStep(t, triangle, stable, func(s *study, settings string) {
		s.run("%s PAR.a=-1.1 RL1=1", settings)
		points := s.run("%s IRS=BP1 ISW=-1 RL0=-1 RL1=1", settings)
		s.expect(points, "EP EP EP EP EP EP")
		s.expect(s.run("%s IRS=5 DS=- RL0=-1 RL1=1", settings), "EP BP EP", points[1].Par[0], 0, -points[1].Par[0])
	})
}

func TestTheDiagramDoesNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var files [][]byte
	for _, threads := range []int{1, 5} {
		runtime.GOMAXPROCS(threads)
		s := newStudy(t, square())
		points := s.run("PAR.a=-1 PAR.b=0.5 RL1=2 MXBF=20")
		// The two pure modes, and a mixed one from each half of the second.
		s.expect(only(points, store.BP), "BP BP BP BP", 0, 0.5, 1, 1)
		near(t, "branches", float64(points[len(points)-1].Branch), 5, 0)
		var all []byte
		for _, prefix := range []string{"b.", "s.", "d."} {
			data, err := os.ReadFile(filepath.Join(filepath.Dir(s.path), prefix+"study"))
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, data...)
		}
		files = append(files, all)
	}
	if !bytes.Equal(files[0], files[1]) {
		t.Error("the files differ")
	}
}
