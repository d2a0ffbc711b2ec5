package demos_test

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto"
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// A study is a problem with its files in a temporary folder, so that later runs
// can restart from earlier ones.
type study struct {
	t         testing.TB
	equations eq.Equations
	constants string
	path      string
	// folder is that of the constants, for a mesh file.
	folder string
	// The notes and all points, labelled or not, of the last run.
	notes []string
	rows  []store.Point
}

// newStudy returns a study of the equations with the text of a constants file.
func newStudy(t testing.TB, equations eq.Equations, constants string) *study {
	return &study{t: t, equations: equations, constants: constants, path: filepath.Join(t.TempDir(), "study")}
}

// demo returns a study of a built-in demo.
func demo(t testing.TB, name string) *study {
	t.Helper()
	d, ok := demos.Find(name)
	if !ok {
		t.Fatalf("no demo %q", name)
	}
	s := newStudy(t, d.Equations, string(d.Constants))
	s.folder = name
	return s
}

// try runs all stages with the overrides, and returns the labelled points.
func (s *study) try(overrides ...string) ([]store.Point, error) {
	stages, err := constants.Parse(filepath.Join(s.folder, "c.study.toml"), []byte(s.constants), overrides...)
	if err != nil {
		return nil, err
	}
	s.notes, s.rows = nil, nil
	options := auto.Options{
		Save:    s.path,
		OnPoint: func(_ *store.Header, p store.Point) { s.rows = append(s.rows, p) },
		OnNote:  func(text string) { s.notes = append(s.notes, text) },
	}
	var labelled []store.Point
	for _, stage := range stages {
		points, err := auto.Run(context.Background(), pde.New(s.equations), stage, options)
		if labelled = append(labelled, points...); err != nil {
			return labelled, err
		}
	}
	return labelled, nil
}

// run is try for a run that must succeed.
func (s *study) run(overrides ...string) []store.Point {
	s.t.Helper()
	points, err := s.try(overrides...)
	if err != nil {
		s.t.Fatalf("run %v: %v", overrides, err)
	}
	return points
}

// only returns the points of the given kinds.
func only(points []store.Point, kinds ...store.Kind) []store.Point {
	return slices.DeleteFunc(slices.Clone(points), func(p store.Point) bool { return !slices.Contains(kinds, p.Kind) })
}

// first returns the first point of a kind, which must exist.
func first(t testing.TB, points []store.Point, kind store.Kind) store.Point {
	t.Helper()
	found := only(points, kind)
	if len(found) == 0 {
		t.Fatalf("no %v among %d points", kind, len(points))
	}
	return found[0]
}

func last(points []store.Point) store.Point { return points[len(points)-1] }

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.13g, want %.13g to %g (off by %.2g)", what, got, want, tolerance, got-want)
	}
}
