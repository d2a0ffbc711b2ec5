package store

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantInput checks that err is a fault in the input that mentions each of the words.
func wantInput(t *testing.T, err error, words ...string) {
	t.Helper()
	if _, ok := errors.AsType[*problem.InputError](err); !ok {
		t.Fatalf("got %v, want an input error", err)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q does not mention %q", err, word)
		}
	}
}

func sampleHeader(dim int) Header {
	return Header{
		Dim: dim, Fields: []string{"u", "v"}, Parameters: []string{"eps", "lambda"}, Measures: []string{"mass"},
		Free:      []int{1},
		Limits:    [4]float64{math.Inf(-1), 80, 0, math.Inf(1)},
		Constants: []Constant{{"DS", 0.1}, {"EPSL", 1e-9}, {"IPS", 1}, {"ISW", 1}, {"NMX", 2000000}},
		Origin:    Origin{Problem: "my models/x", Constants: "c.y", Overrides: []string{`STOP=["LP1"]`, "NCOL=3"}},
	}
}

// samplePoint returns the point at s on a straight branch.
func samplePoint(h *Header, kind Kind, s float64) *Point {
	fill := func(n int, x float64) []float64 { return slices.Repeat([]float64{x}, n) }
	p := &Point{
		Kind: kind, Par: fill(len(h.Parameters), 1.0/3), Norm: 5 + s/7, Unstable: oneIf(s > 1),
		Max: fill(len(h.Fields), s+1), Min: fill(len(h.Fields), -s), Measures: fill(len(h.Measures), s/9),
	}
	for _, i := range h.Free {
		p.Par[i] = s
	}
	if h.Time {
		p.T, p.Unstable = s, Unknown
	}
	if kind == LP || kind == BP || kind == HB {
		p.Multiplicity, p.Error, p.Artefact = 2, fill(len(h.Free), 1e-10), kind == BP
	}
	if kind == HB {
		p.Omega = 2.0 / 3
	}
	return p
}

// sampleRecord returns a record whose values depend on s.
func sampleRecord(h *Header, nodes int, s float64, mesh string) *Record {
	series := func(n int, step float64) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = s + float64(i)/step
		}
		return x
	}
	r := &Record{
		Snapshot: &problem.Snapshot{
			Depth: int(math.Abs(s)) % 3, Order: 4, Dim: h.Dim, Fields: h.Fields, Internal: series(3, 13),
			Places: series(nodes*h.Dim, 7), U: series(nodes*len(h.Fields), -3), Tangent: series(nodes*len(h.Fields), 11),
		},
		Tangent: series(len(h.Free), 1), Eigenvalues: []complex128{complex(s, 1.0/3), -2}, Extra: series(2, 17),
	}
	if mesh != "" {
		r.Snapshot.Mesh = []byte(mesh)
	}
	return r
}

// A model is what a study should hold.
type model struct {
	branches []Branch
	records  map[int]*Record
	// enrich, if not nil, adds to each point and record that trace writes.
	enrich func(*Header, *Point, *Record)
}

// trace writes a branch with a point of each kind, from start by equal steps.
// It stores no solutions if mesh is "none".
func (m *model) trace(t testing.TB, w *Writer, h Header, start, step float64, mesh string, kinds ...Kind) {
	t.Helper()
	h.Number = w.Begin(h)
	b := Branch{Header: h}
	for i, kind := range kinds {
		s := start + float64(i)*step
		p, r := samplePoint(&h, kind, s), sampleRecord(&h, 3, s, mesh)
		if m.enrich != nil {
			m.enrich(&h, p, r)
		}
		if mesh == "none" {
			r = nil
		}
		w.Log("Eigenvalue 1: -2.5 0.5")
		must(t, w.Write(p, r))
		b.Points = append(b.Points, *p)
		if p.Label != 0 && r != nil {
			if m.records == nil {
				m.records = make(map[int]*Record)
			}
			m.records[p.Label] = r
		}
	}
	m.branches = append(m.branches, b)
}

// add is trace with a writer of its own, which appends if the model is not empty.
func (m *model) add(t testing.TB, name string, h Header, start, step float64, mesh string, kinds ...Kind) {
	t.Helper()
	var w *Writer
	var err error
	if m.branches == nil {
		w, err = Create(name)
	} else {
		w, _, err = Append(name, name)
	}
	must(t, err)
	m.trace(t, w, h, start, step, mesh, kinds...)
	must(t, w.Close())
}

// check compares a study with the model, bit for bit.
func (m *model) check(t testing.TB, name string) {
	t.Helper()
	s, err := Open(name)
	must(t, err)
	if !reflect.DeepEqual(s.Branches, m.branches) {
		t.Fatalf("branches:\n got %+v\nwant %+v", s.Branches, m.branches)
	}
	for _, p := range s.Labelled() {
		got, err := s.Record(p.Label)
		want := m.records[p.Label]
		if want == nil && errors.Is(err, errNoSolution) {
			continue
		}
		must(t, err)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("record %d:\n got %+v %+v\nwant %+v", p.Label, got, got.Snapshot, want)
		}
		eigenvalues, err := s.Eigenvalues(p.Label)
		if err != nil || !slices.Equal(eigenvalues, want.Eigenvalues) {
			t.Fatalf("eigenvalues %d: %v, %v", p.Label, eigenvalues, err)
		}
	}
}

// sampleStudy writes a branch, a switched one, a curve of folds and a time
// integration, in four runs. Its labels are EP LP BP HB EP, UZ MX, CP BT ZH EP, EP RG EP.
func sampleStudy(t testing.TB, name string, dim int) *model {
	t.Helper()
	m := new(model)
	h := sampleHeader(dim)
	m.add(t, name, h, 0, 0.5, "", EP, None, LP, BP, None, HB, EP)
	h.From = 3
	m.add(t, name, h, 1.5, 0.25, "a mesh\nmesh 1 1\n", None, UZ, MX)
	h.From, h.Curve, h.Free = 2, LP, []int{1, 0}
	m.add(t, name, h, 1, 1, "another", None, CP, BT, ZH, EP)
	h.From, h.Curve, h.Free, h.Time, h.Origin = 1, None, nil, true, Origin{Problem: "heat", Demo: true}
	m.add(t, name, h, 0, 0.1, "another", EP, RG, EP)
	return m
}

func tempName(t testing.TB) string { return filepath.Join(t.TempDir(), "x") }

func filesOf(name string) fileSet {
	dir, base := filepath.Split(name)
	return fileSet{dir, base}
}

// contents returns the files in the folder of a study.
func contents(t testing.TB, name string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(filepath.Dir(name))
	must(t, err)
	all := make(map[string]string)
	for _, e := range entries {
		data, err := os.ReadFile(filepath.Join(filepath.Dir(name), e.Name()))
		must(t, err)
		all[e.Name()] = string(data)
	}
	return all
}

// restore makes the folder of a study hold just the given files.
func restore(t testing.TB, name string, files map[string]string) {
	t.Helper()
	dir := filepath.Dir(name)
	must(t, os.RemoveAll(dir))
	must(t, os.Mkdir(dir, 0o777))
	for base, text := range files {
		must(t, os.WriteFile(filepath.Join(dir, base), []byte(text), 0o666))
	}
}
