package store

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

// outline describes each branch by its number and its points' labels and
// principal values, after checking that each label has the record of its point.
func outline(t *testing.T, name string) string {
	t.Helper()
	s, err := Open(name)
	must(t, err)
	var text strings.Builder
	for _, b := range s.Branches {
		fmt.Fprintf(&text, "| %d from %d: ", b.Number, b.From)
		for i, p := range b.Points {
			x := b.Values(&p)[0]
			if p.Index != i+1 {
				t.Errorf("point %d has the index %d", i+1, p.Index)
			}
			if p.Label == 0 {
				text.WriteString(". ")
				continue
			}
			fmt.Fprintf(&text, "%v%d@%g ", p.Kind, p.Label, x)
			if r, err := s.Record(p.Label); err != nil || r.Snapshot.U[0] != x {
				t.Errorf("label %d has lost its record: %v", p.Label, err)
			}
		}
	}
	return strings.TrimSpace(text.String())
}

func wantOutline(t *testing.T, name, want string) {
	t.Helper()
	if got := outline(t, name); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

func wantCount(t *testing.T, want int) func(int, error) {
	return func(got int, err error) {
		t.Helper()
		must(t, err)
		if got != want {
			t.Errorf("%d changes, want %d", got, want)
		}
	}
}

func TestDeleteKeepRelabel(t *testing.T) {
	name := tempName(t)
	old := sampleStudy(t, name, 2)
	wantCount(t, 8)(Delete(name, "ep", "6-7", "BT1", "1"))
	old.check(t, name+"~")
	if meshes := contents(t, name)["m.x"]; strings.Contains(meshes, "a mesh") || !strings.Contains(meshes, "another") {
		t.Errorf("m. is out of step:\n%s", meshes)
	}
	wantCount(t, 3)(Keep(name, "BP", "HB", "13", "UZ"))
	wantCount(t, 3)(Relabel(name))
	wantOutline(t, name, "| 1 from 0: . . . BP1@1.5 . HB2@2.5 . | 2 from 1: . . . | 3 from 0: . . . . . | 4 from 0: . RG3@0.1 .")

	before := contents(t, name)
	wantCount(t, 0)(Relabel(name))
	_, err := Delete(name, "1", "LP1")
	wantInput(t, err, "no label LP1", "BP1 (1)")
	_, err = Keep(name, "LP")
	wantInput(t, err, "no label LP")
	if !reflect.DeepEqual(contents(t, name), before) {
		t.Error("files changed though no label did")
	}
}

func TestConcatenate(t *testing.T) {
	name := tempName(t)
	a, b := new(model), new(model)
	h := sampleHeader(2)
	a.add(t, name, h, 0, 1, "one", EP, LP)
	b.add(t, name+"2", h, 5, 1, "two", BP)
	h.From = 1
	b.add(t, name+"2", h, 5, 1, "one", None, EP)
	wantCount(t, 2)(Concatenate(name+"2", name))
	wantOutline(t, name, "| 1 from 0: EP1@0 LP2@1 | 2 from 0: BP3@5 | 3 from 3: . EP4@6")
	b.check(t, name+"2")
	wantCount(t, 2)(Concatenate(name+"2", name+"3"))
	b.check(t, name+"3")
	_, err := Concatenate(name, name)
	wantInput(t, err, "itself")
}

func TestJoin(t *testing.T) {
	header := func(number, from int, isw, ds float64) Header {
		h := sampleHeader(1)
		h.Number, h.From, h.Constants = number, from, []Constant{{"ISW", isw}, {"DS", ds}}
		return h
	}
	t.Run("both ways from the start, and on from the end", func(t *testing.T) {
		name, m := tempName(t), new(model)
		m.add(t, name, header(0, 0, 1, 1), 0, 1, "", EP, LP, EP)
		m.add(t, name, header(1, 1, 1, -1), 0, -1, "", EP, None, EP)
		m.add(t, name, header(1, 3, 1, 1), 2, 1, "", None, EP)
		wantCount(t, 2)(Join(name))
		wantOutline(t, name, "| 1 from 0: EP5@-2 . EP1@0 LP2@1 EP3@2 EP6@3")
		wantCount(t, 0)(Join(name))
	})
	t.Run("mirror images at a double branch point", func(t *testing.T) {
		name, m := tempName(t), new(model)
		m.add(t, name, header(0, 0, 1, 1), 0, 1, "", None, BP, None)
		m.add(t, name, header(2, 1, -1, 1), 1, 1, "", None, EP)
		m.add(t, name, header(3, 1, -1, 1), 1, 2, "", None, EP)
		m.add(t, name, header(3, 1, -1, 1), 1, 2, "", None, EP)
		m.add(t, name, header(4, 1, -1, -1), 1, 1, "", None, EP)
		wantCount(t, 2)(Join(name))
		wantOutline(t, name, "| 1 from 0: . BP1@1 . | 2 from 0: EP5@2 . EP2@2 | 3 from 0: EP4@3 . EP3@3")
	})
	t.Run("not a repeat, a crossing branch, or other parameters", func(t *testing.T) {
		name, m := tempName(t), new(model)
		m.add(t, name, header(0, 0, 1, 1), 0, 1, "", None, BP, None)
		m.add(t, name, header(1, 1, 1, 1), 1, 1, "", None, EP)
		m.add(t, name, header(1, 1, 1, 1), 1, 1, "", None, EP)
		m.add(t, name, header(2, 1, -1, -1), 1, -1, "", None, EP)
		other := header(1, 1, 1, -1)
		other.Free = []int{0}
		m.add(t, name, other, 1, -1, "", None, EP)
		wantCount(t, 0)(Join(name))
	})
}

func TestClean(t *testing.T) {
	name := tempName(t)
	sampleStudy(t, name, 1)
	m := sampleStudy(t, name, 2)
	files := contents(t, name)
	files["c.x"], files["x.go"], files[".s.x.new"], files[".b.x.lock"] = "", "", "", ""
	restore(t, name, files)
	removed, err := Clean(name, false)
	if must(t, err); len(removed) != 5 || len(contents(t, name)) != 6 {
		t.Errorf("removed %v", removed)
	}
	m.check(t, name)
	removed, err = Clean(name, true)
	if must(t, err); len(contents(t, name)) != 2 {
		t.Errorf("removed %v", removed)
	}
	_, err = Clean(name, false)
	wantInput(t, err, "there is no")

	restore(t, name, map[string]string{".b.x.lock": ""})
	if names := Names(filesOf(name).dir); len(names) != 1 || names[0] != "x" {
		t.Errorf("a run that died at its start is listed as %q", names)
	}
	_, err = Clean(name, false)
	if must(t, err); len(contents(t, name)) != 0 {
		t.Error("its lock file is left")
	}
}
