package store

import (
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestRoundTrip(t *testing.T) {
	for dim := 1; dim <= 3; dim++ {
		name := tempName(t)
		sampleStudy(t, name, dim).check(t, name)
		files := contents(t, name)
		if got := slices.Sorted(maps.Keys(files)); !slices.Equal(got, []string{"b.x", "d.x", "m.x", "s.x"}) {
			t.Errorf("the folder holds %v", got)
		}
		if n := strings.Count(files["m.x"], "another"); n != 1 {
			t.Errorf("a mesh is stored %d times", n)
		}
		if n := strings.Count(files["d.x"], strings.Repeat("=", 47)+"\n"); n != 18 {
			t.Errorf("%d blocks of diagnostics for 18 points", n)
		}
	}
}

func TestAnyNamesAndNumbersSurvive(t *testing.T) {
	name := tempName(t)
	rapid.Check(t, func(rt *rapid.T) {
		names := func(label string, least, most int) []string {
			return append([]string(nil), rapid.SliceOfN(rapid.String(), least, most).Draw(rt, label)...)
		}
		h := sampleHeader(rapid.IntRange(1, 3).Draw(rt, "dim"))
		h.Fields, h.Parameters, h.Measures = names("fields", 1, 9), names("parameters", 2, 20), names("measures", 0, 2)
		h.Origin.Overrides = names("overrides", 0, 2)
		p, r := samplePoint(&h, HB, 1), sampleRecord(&h, rapid.IntRange(1, 5).Draw(rt, "nodes"), 1, "")
		for _, values := range [][]float64{p.Par, p.Max, p.Measures, r.Snapshot.U, r.Snapshot.Internal, r.Extra} {
			for i := range values {
				values[i] = rapid.Float64().Draw(rt, "x")
			}
		}
		p.T, r.Snapshot.Mesh = rapid.Float64().Draw(rt, "t"), rapid.SliceOfN(rapid.Byte(), 1, 50).Draw(rt, "mesh")
		if rapid.Bool().Draw(rt, "no tangent") {
			r.Snapshot.Tangent = nil
		}
		writeOne(t, name, h, p, r).check(t, name)
	})
}

func writeOne(t testing.TB, name string, h Header, p *Point, r *Record) *model {
	t.Helper()
	w, err := Create(name)
	must(t, err)
	h.Number = w.Begin(h)
	must(t, w.Write(p, r))
	must(t, w.Close())
	return &model{branches: []Branch{{h, []Point{*p}}}, records: map[int]*Record{1: r}}
}

func TestRecordInManyChunks(t *testing.T) {
	name, h := tempName(t), sampleHeader(2)
	r := sampleRecord(&h, 20011, 1, "")
	for i := range r.Snapshot.Places { // coordinates that recur, 0 among them
		r.Snapshot.Places[i] = float64(i%3001) / 7
	}
	writeOne(t, name, h, samplePoint(&h, EP, 1), r).check(t, name)
}

func TestExtremeNumbersFitTheirCells(t *testing.T) {
	for _, x := range []float64{0, math.Copysign(0, -1), -math.MaxFloat64, -math.SmallestNonzeroFloat64, math.Inf(-1), math.NaN()} {
		text := string(appendFloat(nil, x))
		back, err := parseFloat(strings.TrimSpace(text))
		if len(text) != cellWidth || text[0] != ' ' || err != nil || math.Float64bits(back) != math.Float64bits(x) {
			t.Errorf("%v is written as %q", x, text)
		}
	}
}

// longStudy has more points, labels and parameters than AUTO's cells can count.
func longStudy(t *testing.T, name string) *model {
	m, h := new(model), sampleHeader(1)
	m.add(t, name, h, 0, 1e-5, "none", slices.Repeat([]Kind{RG}, 10003)...)
	h.Number = 123456
	for i := range 10000 {
		h.Parameters = append(h.Parameters, fmt.Sprint("p", i))
	}
	m.add(t, name, h, 0, 1, "", EP, LP)
	return m
}

func TestCountsOverflow(t *testing.T) {
	name := tempName(t)
	m := longStudy(t, name)
	for i := range 10003 { // the labels without records need no second look
		if i%pointPeriod > 3 {
			m.branches[0].Points[i].Kind, m.branches[0].Points[i].Label = None, 0
		}
	}
	_, err := Delete(name, "5-9999")
	must(t, err)
	m.check(t, name)
}

func TestFind(t *testing.T) {
	name := tempName(t)
	sampleStudy(t, name, 1)
	s, err := Open(name)
	must(t, err)
	for text, want := range map[string]int{"7": 7, "LP1": 2, "lp": 2, "ep3": 11, "CP1": 8} {
		if _, p, err := s.Find(text); err != nil || p.Label != want {
			t.Errorf("Find(%q) = %v, %v; want label %d", text, p, err, want)
		}
	}
	for _, text := range []string{"0", "99", "LP2", "LP0", "-1", "", "fold"} {
		_, _, err := s.Find(text)
		wantInput(t, err, "b.x has no label "+text, "LP1 (2)", "EP2 (5)")
	}
}

func TestOpenTakesOtherSpellings(t *testing.T) {
	t.Chdir(t.TempDir())
	sampleStudy(t, "x", 1)
	must(t, os.Mkdir("models", 0o777))
	must(t, os.WriteFile("models/x.go", nil, 0o666))
	for _, name := range []string{"b.x", "s.x", "models/x", "models/x.go"} {
		if s, err := Open(name); err != nil || s.Name != "x" {
			t.Errorf("Open(%q): %v", name, err)
		}
	}
	_, err := Open("y")
	wantInput(t, err, "no b.y", "called x")
	_, err = Open("elsewhere/x")
	wantInput(t, err, "no elsewhere/b.x")
}

func TestOtherVersionsAndDamageAreRefused(t *testing.T) {
	name := tempName(t)
	sampleStudy(t, name, 2)
	clean := contents(t, name)
	two, three := string(appendFloat(nil, 2)), string(appendFloat(nil, 3))
	lambda := string(appendFloat(appendFloat(nil, 1.0/3), 1.75))
	for _, c := range []struct{ file, old, new, want string }{
		{"b.x", "# format 2", "# format 3", "format version 3"},
		{"m.x", "format 2", "format 3", "format version 3"},
		{"s.x", lambda + two, lambda + three, "format version 3"},
		{"b.x", "# format 2", "", "not written by pdeauto"},
		{"b.x", "5.0000000000000000E+00", "5,0", "damaged at line 18"},
		{"s.x", "1.7500000000000000E+00", "1.75000000000000x0E+00", "damaged at label 6"},
		{"m.x", "a mesh", "a mush", "mesh of this solution is missing"},
	} {
		files := maps.Clone(clean)
		files[c.file] = strings.Replace(files[c.file], c.old, c.new, 1)
		restore(t, name, files)
		s, err := Open(name)
		if err == nil {
			_, err = s.Record(6)
		}
		wantInput(t, err, c.file, c.want)
	}
}

func TestChangedLineEndsAreRead(t *testing.T) {
	name := tempName(t)
	m := sampleStudy(t, name, 2)
	files := contents(t, name)
	for file, text := range files {
		files[file] = strings.ReplaceAll(text, "\n", "\r\n")
	}
	restore(t, name, files)
	m.add(t, name, sampleHeader(2), 0, 1, "a new\nmesh", EP)
	m.check(t, name)
	for file, text := range contents(t, name) {
		if !strings.HasPrefix(text, files[file]) {
			t.Errorf("a restart has cut %s", file)
		}
	}
}

func TestRestartIntoAnotherStudy(t *testing.T) {
	name := tempName(t)
	old := sampleStudy(t, name, 1)
	w, source, err := Append(name+"2", name)
	must(t, err)
	m := new(model)
	m.trace(t, w, sampleHeader(1), 0, 1, "", EP)
	must(t, w.Close())
	if p := m.branches[0].Points[0]; len(source.Branches) != 4 || p.Branch != 5 || p.Label != 15 {
		t.Errorf("the new point is %+v", p)
	}
	old.check(t, name)
	m.check(t, name+"2")
}

func TestMisuseIsAnError(t *testing.T) {
	h := sampleHeader(2)
	w, err := Create(tempName(t))
	must(t, err)
	if w.Write(samplePoint(&h, EP, 0), nil) == nil {
		t.Error("a point without a branch was written")
	}
	w.Begin(h)
	must(t, w.Write(samplePoint(&h, EP, 0), nil))
	moved, short := samplePoint(&h, EP, 1), sampleRecord(&h, 3, 0, "")
	moved.Par[0]++
	short.Snapshot.U = short.Snapshot.U[1:]
	if w.Write(moved, nil) == nil || w.Write(&Point{}, nil) == nil || w.Write(samplePoint(&h, EP, 1), short) == nil {
		t.Error("a point that does not fit its header was written")
	}
	must(t, w.Close())
}

// millionPoints returns a record as large as that of 256 × 256 elements of order 4.
func millionPoints() (Header, *Point, *Record) {
	h := sampleHeader(2)
	h.Fields = h.Fields[:1]
	r := sampleRecord(&h, 256*256*24, 1, "")
	for i := range r.Snapshot.U {
		element, node := i/24, i%24
		r.Snapshot.Places[2*i] = (float64(element%256) + math.Sqrt(float64(node%5)/5)) / 256
		r.Snapshot.Places[2*i+1] = (float64(element/256) + math.Sqrt(float64(node/5)/5)) / 256
	}
	return h, samplePoint(&h, EP, 1), r
}

func BenchmarkWriteMillionPoints(b *testing.B) {
	name := tempName(b)
	h, p, r := millionPoints()
	for b.Loop() {
		writeOne(b, name, h, p, r)
		b.StopTimer()
		info, err := os.Stat(filesOf(name).path(recordFile))
		must(b, err)
		b.SetBytes(info.Size())
		_, err = Clean(name, true)
		must(b, err)
		b.StartTimer()
	}
}

func BenchmarkReadMillionPoints(b *testing.B) {
	name := tempName(b)
	h, p, r := millionPoints()
	writeOne(b, name, h, p, r)
	for what, read := range map[string]func(*Study) error{
		"solution":    func(s *Study) error { _, err := s.Record(1); return err },
		"eigenvalues": func(s *Study) error { _, err := s.Eigenvalues(1); return err },
	} {
		b.Run(what, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				s, err := Open(name)
				must(b, err)
				must(b, read(s))
			}
		})
	}
}

func BenchmarkSmallRun(b *testing.B) {
	name := tempName(b)
	kinds := slices.Concat([]Kind{EP}, make([]Kind, 97), []Kind{LP, EP})
	for b.Loop() {
		new(model).add(b, name, sampleHeader(1), 0, 1, "", kinds...)
	}
}
