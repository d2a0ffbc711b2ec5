package store

import (
	"errors"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
)

// first returns the model of the first n points.
func (m *model) first(n int) *model {
	cut := &model{branches: []Branch{}, records: maps.Clone(m.records)}
	for _, b := range m.branches {
		if b.Points = slices.Clone(b.Points[:min(n, len(b.Points))]); n > 0 {
			cut.branches, n = append(cut.branches, b), n-len(b.Points)
		}
	}
	return cut
}

// checkAndGoOn checks a study, adds to it, and checks that no remnant is left.
func (m *model) checkAndGoOn(t *testing.T, name string) {
	t.Helper()
	if len(m.branches) > 0 {
		m.check(t, name)
	}
	m.add(t, name, sampleHeader(2), 9, 1, "a new mesh", EP)
	m.check(t, name)
	s, err := Open(name)
	must(t, err)
	index, err := s.records()
	must(t, err)
	i := 0
	for _, p := range s.Labelled() {
		if at, ok := index.lookup(p); !ok || at != i {
			t.Fatalf("label %d does not have record %d", p.Label, i)
		}
		i++
	}
	files := contents(t, name)
	if len(index.entries) != i || index.entries[i-1].body.end != int64(len(files["s.x"])) ||
		index.meshes.size != int64(len(files["m.x"])) || !strings.HasPrefix(files["d.x"], "pdeauto diagnostics") {
		t.Fatal("a remnant is left in the files")
	}
}

// A killed writer has finished its files in order up to some byte of one.
func TestDeathAtAnyByte(t *testing.T) {
	name := tempName(t)
	m := new(model)
	m.add(t, name, sampleHeader(2), 0, 1, "", EP, None, LP)
	before := contents(t, name)
	m.enrich = enrich
	m.add(t, name, orbitHeader(2), 0, 1, "a mesh", TR)
	after := contents(t, name)
	files := maps.Clone(before)
	for p := range partCount {
		file := p.prefix() + "x"
		for size := len(before[file]); size < len(after[file]); size += 1 + (len(after[file])-size)/12 {
			files[file] = after[file][:size]
			restore(t, name, files)
			m.first(3).checkAndGoOn(t, name)
			if _, ok := contents(t, name)["b.x~"]; ok {
				t.Fatal("a plain remnant caused a copy")
			}
		}
		files[file] = after[file]
	}
}

func TestAnyFileCutAnywhere(t *testing.T) {
	name := tempName(t)
	m := sampleStudy(t, name, 2)
	whole := contents(t, name)
	for file, step := range map[string]int{"b.x": 211, "s.x": 331, "d.x": 401} {
		for size := 0; size < len(whole[file]); size += step {
			files := maps.Clone(whole)
			files[file] = whole[file][:size]
			restore(t, name, files)
			want := m.first(completeRows(files["b.x"]))
			for _, p := range (&Study{Branches: want.branches}).Labelled() {
				if recordEnd(whole["s.x"], p.Label) > len(files["s.x"]) {
					delete(want.records, p.Label)
					p.Eigenvalues = nil
				}
			}
			want.checkAndGoOn(t, name)
		}
	}
}

func completeRows(text string) (rows int) {
	for line := range strings.Lines(text) {
		rows += oneIf(strings.HasSuffix(line, "\n") && !strings.HasPrefix(line, "   0"))
	}
	return rows
}

// recordEnd returns the offset after the nth record, by counting first lines.
func recordEnd(text string, n int) (offset int) {
	for line := range strings.Lines(text) {
		if n -= oneIf(len(strings.Fields(line)) == 16); n < 0 {
			break
		}
		offset += len(line)
	}
	return offset
}

func TestSolutionsWithoutRowsAreKept(t *testing.T) {
	name := tempName(t)
	m := sampleStudy(t, name, 2)
	files := contents(t, name)
	files["b.x"] = files["b.x"][:len(files["b.x"])/3]
	restore(t, name, files)
	m.first(completeRows(files["b.x"])).checkAndGoOn(t, name)
	if contents(t, name)["s.x~"] != files["s.x"] {
		t.Error("the records that lost their rows are gone")
	}
}

func TestGarbledFilesAreKept(t *testing.T) {
	for file, damage := range map[string][2]string{"s.x": {"     2     2    -4     6", "oops"}, "m.x": {"\nmesh ", "\nmush "}} {
		name := tempName(t)
		m := sampleStudy(t, name, 2)
		files := contents(t, name)
		files[file] = strings.Replace(files[file], damage[0], damage[1], 1)
		restore(t, name, files)
		m.add(t, name, sampleHeader(2), 0, 1, "", EP)
		if contents(t, name)[file+"~"] != files[file] {
			t.Errorf("what followed the damage in %s is gone", file)
		}
	}
}

func TestNothingChangesBeforeTheFirstPoint(t *testing.T) {
	name := tempName(t)
	old := sampleStudy(t, name, 2)
	before := contents(t, name)
	w, err := Create(name)
	must(t, err)
	w.Begin(sampleHeader(2))
	w.Log("no convergence")
	must(t, w.Close())
	if !reflect.DeepEqual(contents(t, name), before) {
		t.Fatal("a run without points changed the folder")
	}
	m := new(model)
	m.add(t, name, sampleHeader(1), 0, 1, "", EP)
	m.check(t, name)
	old.check(t, name+"~")
	if _, ok := contents(t, name)["m.x"]; ok {
		t.Error("the old meshes outlive their study")
	}
}

func TestDeathDuringReplacement(t *testing.T) {
	name := tempName(t)
	next := new(model)
	next.add(t, name, sampleHeader(1), 0, 1, "new mesh", EP)
	staged := contents(t, name)
	old := sampleStudy(t, name, 2) // leaves ~ files too
	state := contents(t, name)
	state[".b.x.lock"] = ""
	for p := range partCount {
		state["."+p.prefix()+"x.new"] = staged[p.prefix()+"x"]
	}
	restore(t, name, state)
	old.first(18).checkAndGoOn(t, name)

	renames := [][2]string{{".b.x.new", ".b.x.ready"}}
	for _, file := range []string{"m.x", "s.x", "d.x"} {
		renames = append(renames, [2]string{file, file + "~"}, [2]string{"." + file + ".new", file})
	}
	for _, r := range append(renames, [2]string{"b.x", "b.x~"}) {
		state[r[1]] = state[r[0]]
		delete(state, r[0])
		restore(t, name, state)
		old.check(t, name+"~")
		restore(t, name, state)
		next.check(t, name)
		if files := contents(t, name); len(files) != 8 {
			t.Fatalf("after %v, %d files are left", r, len(files))
		}
	}
}

func TestOneWriterAtATime(t *testing.T) {
	name := tempName(t)
	sampleStudy(t, name, 1)
	w, err := Create(name)
	must(t, err)
	_, _, err = Append(name, name)
	wantInput(t, err, "in use by another run")
	_, err = Open(name)
	must(t, err)
	must(t, w.Close())

	var written [4]int
	var writers sync.WaitGroup
	for i := range written {
		writers.Go(func() {
			for range 20 {
				if w, _, err := Append(name, name); err == nil {
					h := sampleHeader(1)
					w.Begin(h)
					written[i] += oneIf(errors.Join(w.Write(samplePoint(&h, EP, 0), nil), w.Close()) == nil)
				}
			}
		})
	}
	writers.Wait()
	s, err := Open(name)
	must(t, err)
	total := written[0] + written[1] + written[2] + written[3]
	if branch, label := s.highest(); total == 0 || len(s.Branches) != 4+total || branch != 4+total || label != 14+total {
		t.Errorf("%d runs added %d branches, up to number %d and label %d", total, len(s.Branches)-4, branch, label)
	}
}

func TestAFailedWriteIsUndone(t *testing.T) {
	name := tempName(t)
	m := sampleStudy(t, name, 2)
	w, _, err := Append(name, name)
	must(t, err)
	h := sampleHeader(2)
	m.trace(t, w, h, 0, 1, "", EP)
	before := contents(t, name)
	must(t, w.out.files[branchFile].Close())
	w.out.files[branchFile], err = os.Open(w.files.path(branchFile)) // writing to it fails
	must(t, err)
	if w.Write(samplePoint(&h, LP, 1), sampleRecord(&h, 3, 1, "third")) == nil {
		t.Fatal("the failure went unnoticed")
	}
	if !reflect.DeepEqual(contents(t, name), before) {
		t.Error("the failed write left something behind")
	}
	must(t, w.Close())
	m.check(t, name)
}
