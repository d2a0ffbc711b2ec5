package store

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const autoModules = "/usr/lib/auto-07p/python/auto"

// A verdict is what AUTO-07p's parsers make of a study.
type verdict struct {
	Branches []struct {
		Number    int
		Columns   []string
		Rows      [][]float64
		Stability []int // the last point of each stretch, negative if it is stable
		DS        float64
	}
	Solutions []struct {
		Label, Branch         int
		Type                  string
		Columns, Parameters   []string
		Last, Tangent, Values []float64
		Free                  []int
		Increasing            bool
	}
	Eigenvalues [][2]float64
}

func judge(t *testing.T, name string) *verdict {
	t.Helper()
	if !exists(autoModules) {
		if os.Getenv("PDEAUTO_ALL_CHECKS") != "" {
			t.Fatal("auto-07p is not installed")
		}
		t.Skip("auto-07p is not installed")
	}
	script, err := filepath.Abs("testdata/judge.py")
	must(t, err)
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "/usr/bin/python3", script, filepath.Base(name))
	cmd.Dir, cmd.Stderr = filepath.Dir(name), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	v := new(verdict)
	must(t, json.Unmarshal(out, v))
	return v
}

// agree checks that AUTO reads the same study as we do.
func agree(t *testing.T, name string) *verdict {
	t.Helper()
	v := judge(t, name)
	s, err := Open(name)
	must(t, err)
	if len(v.Branches) != len(s.Branches) {
		t.Fatalf("AUTO finds %d branches of %d", len(v.Branches), len(s.Branches))
	}
	for i, b := range s.Branches {
		got := v.Branches[i]
		titles := newSection(b.Header, &b.Points[0]).titles
		known := min(len(got.Columns), len(titles)-1) // version 1 has fewer, and the note is no value
		if got.Number != b.Number*(1-2*oneIf(b.Periodic)) || got.DS != b.constant("DS", 0) || !slices.Equal(got.Columns, titles[:len(got.Columns)]) ||
			!slices.EqualFunc(got.Rows, b.Points, func(row []float64, p Point) bool { return slices.Equal(row[:known], b.Values(&p)[:known]) }) {
			t.Errorf("AUTO misreads branch %d: number %d, DS %v, columns %q", i+1, got.Number, got.DS, got.Columns)
		}
	}
	next := v.Solutions
	for b, p := range s.Labelled() {
		r, err := s.Record(p.Label)
		if errors.Is(err, errNoSolution) {
			next = next[min(1, len(next)):]
			continue
		}
		must(t, err)
		got := next[0]
		next = next[1:]
		groups := groupsOf(r)
		last := groups[len(groups)-1]
		if last.lower == nil {
			last.lower = make([]float64, len(last.upper))
		}
		kind := strings.Replace(p.Kind.String(), "HH", "HB", 1) // AUTO has no name for the code 33
		if got.Label != p.Label || got.Branch != p.Branch || got.Type != kind || !got.Increasing || len(got.Free) != len(b.Free) ||
			!slices.Equal(got.Values[:len(p.Par)], p.Par) || !slices.Equal(got.Last, lastField(b, last.upper)) ||
			!slices.Equal(got.Tangent, lastField(b, last.lower)) {
			t.Errorf("AUTO misreads label %d: %+v", p.Label, got)
		}
	}
	return v
}

func lastField(b *Branch, u []float64) (last []float64) {
	for node := range slices.Chunk(u, len(b.Fields)) {
		last = append(last, node[len(node)-1])
	}
	return last
}

func TestAUTOReadsEveryKindOfRun(t *testing.T) {
	t.Parallel()
	for dim, columns := range map[int]string{1: "u v", 2: "x y u v", 3: "x y z u v"} {
		name := tempName(t)
		sampleStudy(t, name, dim)
		v := agree(t, name)
		first := v.Solutions[0]
		if strings.Join(first.Columns, " ") != columns || first.Parameters[1] != "lambda" || first.Free[0] != 2 {
			t.Errorf("AUTO has the names %q and %q", first.Columns, first.Parameters)
		}
		if got := strings.Join(v.Branches[2].Columns[:7], ","); got != "lambda,L2-NORM,MAX u,MAX v,eps,mass,MIN u" {
			t.Errorf("a curve has the columns %s", got)
		}
		if !slices.Equal(v.Branches[0].Stability, []int{-3, 7}) || !slices.Equal(v.Eigenvalues, [][2]float64{{-2.5, 0.5}}) {
			t.Errorf("AUTO finds the stability %v and the eigenvalues %v", v.Branches[0].Stability, v.Eigenvalues)
		}
	}
}

func TestAUTOReadsManagedAndRepairedFiles(t *testing.T) {
	t.Parallel()
	name := tempName(t)
	m := sampleStudy(t, name, 2)
	back := sampleHeader(2)
	back.Number, back.From = 1, 1
	m.add(t, name, back, 0, -1, "none", None, UZ, EP)
	m.add(t, name, sampleHeader(2), 0, 1, "", UZ, EP)
	files := contents(t, name)
	files["b.x"] = files["b.x"][:len(files["b.x"])-20]
	restore(t, name, files)
	m.add(t, name, sampleHeader(2), 0, 1, "", LP)
	agree(t, name)

	sampleStudy(t, name+"2", 2)
	wantCount(t, 1)(Join(name))
	wantCount(t, 4)(Concatenate(name+"2", name))
	wantCount(t, 2)(Delete(name, "HB"))
	_, err := Relabel(name)
	must(t, err)
	agree(t, name)
}

func TestAUTOReadsOddNames(t *testing.T) {
	t.Parallel()
	name, h := tempName(t), sampleHeader(2)
	h.Fields = []string{"t", "x", "température", "<b>", "=1+1", "ψ'", `"v"`, "a: b, {c}", "100%s"}
	h.Parameters = []string{"__import__('os')", "λ, a very long name for a parameter 雷诺数", `'"`, "y"}
	h.Measures = []string{"PT", "# 1", "OMEGA", "MAX x"}
	new(model).add(t, name, h, 0, 1, "", EP, LP)
	if columns := h.Columns(); !slices.Contains(columns, "OMEGA_") || !slices.Contains(columns, "MAX x_") {
		t.Errorf("a measure's name is doubled among %q", columns)
	}
	got := agree(t, name).Solutions[0]
	if !slices.Equal(got.Columns, append([]string{"x_", "y_", "t_"}, h.Fields[1:]...)) || !slices.Equal(got.Parameters[:3], append(h.Parameters[:2], `’"`)) {
		t.Errorf("AUTO has the names %q and %q", got.Columns, got.Parameters[:3])
	}
}

func TestAUTOReadsOrbitsAndModes(t *testing.T) {
	t.Parallel()
	name := tempName(t)
	richStudy(t, name)
	v := agree(t, name)
	orbits := v.Branches[1]
	if orbits.Number != -2 || orbits.Columns[4] != "PERIOD" || !slices.Equal(orbits.Stability, []int{-3, 6}) {
		t.Errorf("AUTO finds the branch %d with the columns %q and the stability %v", orbits.Number, orbits.Columns, orbits.Stability)
	}
}

func TestAUTOReadsItsOwnKeysAsNames(t *testing.T) {
	t.Parallel()
	name, m := tempName(t), &model{enrich: enrich}
	names := slices.Concat(reserved, []string{"BR_", "p", "U", "t", "PAR(70)", "U(50)", "a  b", "a b", " TY", "L2-NORM", "PERIOD", "NOTE"})
	h := orbitHeader(2)
	h.Fields, h.Parameters, h.Measures = names, names, names
	for i := range names {
		h.Free = append(h.Free[:i], i)
	}
	m.add(t, name, h, 0, 1, "", EP, LP)
	m.check(t, name)
	if got := agree(t, name); got.Solutions[0].Parameters[0] != "BR__" || got.Branches[0].Columns[0] != "BR__" {
		t.Errorf("AUTO has the names %q", got.Solutions[0].Parameters)
	}
}

func TestAUTOReadsOverflowingCounts(t *testing.T) {
	t.Parallel()
	name, m := tempName(t), new(model)
	m.add(t, name, sampleHeader(1), 0, 1e-5, "", append(make([]Kind, 10002), EP)...)
	h := sampleHeader(1)
	h.Number, h.From = 123456, 1234567
	m.add(t, name, h, 0, 1, "", EP)
	m.add(t, name, h, 0, 1, "", EP, LP)
	agree(t, name)
}
