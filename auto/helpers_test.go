package auto_test

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto"
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// field returns the system du/dt = f(u, p) of n unknowns that starts at u0.
func field(n int, f func(u, p, f []float64), u0 ...float64) *testproblem.System {
	return &testproblem.System{
		N:     n,
		F:     func(at problem.State, out []float64) { f(at.U, at.Par, out) },
		Start: func(at problem.State) { copy(at.U, u0) },
	}
}

// A study runs one system in the parameters a, b and c, with its files in a
// temporary folder.
type study struct {
	testing.TB
	system *testproblem.System
	path   string
	// The notes and all the points of the last run.
	notes []string
	rows  []store.Point
	// each, if not nil, sees every point.
	each func(store.Point)
}

func newStudy(t testing.TB, system *testproblem.System) *study {
	return &study{TB: t, system: system, path: filepath.Join(t.TempDir(), "study")}
}

// try runs with the overrides, which are parted by blanks.
func (s *study) try(ctx context.Context, overrides string) ([]store.Point, error) {
	s.Helper()
	stages, err := constants.Parse("c.study.toml", []byte("parnames = ['a', 'b', 'c']\nICP = ['a']\nNMX = 2000"), strings.Fields(overrides)...)
	if err != nil {
		s.Fatal(err)
	}
	s.notes, s.rows = nil, nil
	return auto.Run(ctx, s.system, stages[0], auto.Options{
		Save: s.path,
		OnPoint: func(_ *store.Header, p store.Point) {
			if s.rows = append(s.rows, p); s.each != nil {
				s.each(p)
			}
		},
		OnNote: func(text string) { s.notes = append(s.notes, text) },
	})
}

func (s *study) run(format string, args ...any) []store.Point {
	s.Helper()
	overrides := fmt.Sprintf(format, args...)
	points, err := s.try(context.Background(), overrides)
	if err != nil {
		s.Fatalf("%s: %v\n%s", overrides, err, describe(points))
	}
	return points
}

func (s *study) noted(text string) bool {
	return slices.ContainsFunc(s.notes, func(note string) bool { return strings.Contains(note, text) })
}

// expect checks the kinds of the points, such as "EP LP EP", and the parameter
// a at each to 1e-9. A NaN stands for any value.
func (s *study) expect(points []store.Point, kinds string, a ...float64) {
	s.Helper()
	ok := len(points) == len(strings.Fields(kinds))
	for i, kind := range strings.Fields(kinds) {
		ok = ok && points[i].Kind.String() == kind && (i >= len(a) || !(math.Abs(points[i].Par[0]-a[i]) > 1e-9))
	}
	if !ok {
		s.Fatalf("want %s at %v, got\n%s%q", kinds, a, describe(points), s.notes)
	}
}

func describe(points []store.Point) string {
	var b strings.Builder
	for _, p := range points {
		fmt.Fprintf(&b, "%d %3d %v %.12g norm %.9g unstable %d multiplicity %d\n", p.Branch, p.Index, p.Kind, p.Par, p.Norm, p.Unstable, p.Multiplicity)
	}
	return b.String()
}

func only(points []store.Point, kinds ...store.Kind) []store.Point {
	return slices.DeleteFunc(slices.Clone(points), func(p store.Point) bool { return !slices.Contains(kinds, p.Kind) })
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.13g, want %.13g to %g", what, got, want, tolerance)
	}
}

// steps are step sizes that share no pattern with the test problems, and some that do.
var steps = []string{"DS=0.01 DSMAX=0.05", "DS=0.1 DSMAX=0.1", "DS=0.25 DSMAX=0.5", "DS=0.07 DSMAX=0.9", "DS=1 DSMAX=1", "DS=0.3 DSMAX=7"}

// everyStep runs a test with each step size, with and without stability.
func everyStep(t *testing.T, system *testproblem.System, tasks []int, test func(s *study, settings string)) {
	for _, task := range tasks {
		for _, step := range steps {
			settings := fmt.Sprintf("IPS=%d %s", task, step)
			t.Run(settings, func(t *testing.T) { test(newStudy(t, system), settings) })
		}
	}
}

var (
	both, stable = []int{1, 4}, []int{1}
	nan          = math.NaN()
)
