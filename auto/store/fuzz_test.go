package store

import (
	"slices"
	"strings"
	"testing"
)

// FuzzFiles checks that no content makes a reader or an editor panic, and that
// whatever can be opened can be added to and opened again.
func FuzzFiles(f *testing.F) {
	name := tempName(f)
	h := sampleHeader(2)
	h.Fields = h.Fields[:1]
	writeOne(f, name, h, samplePoint(&h, LP, 1), sampleRecord(&h, 1, 1, "mesh"))
	seed := contents(f, name)
	short := strings.NewReplacer("0000000000000000E+00", "", "   ", " ")
	f.Add(seed["b.x"], seed["s.x"], seed["m.x"])
	f.Add(short.Replace(seed["b.x"]), short.Replace(seed["s.x"]), seed["m.x"])
	(&model{enrich: enrich}).add(f, name, orbitHeader(1), 0, 1, "", TR)
	seed = contents(f, name)
	f.Add(short.Replace(seed["b.x"]), short.Replace(seed["s.x"]), seed["m.x"])
	f.Fuzz(func(t *testing.T, b, s, m string) {
		restore(t, name, map[string]string{"b.x": b, "s.x": s, "m.x": m})
		study, err := Open(name)
		if err != nil {
			wantInput(t, err)
			return
		}
		for _, p := range study.Labelled() {
			if r, err := study.Record(p.Label); err != nil {
				wantInput(t, err)
			} else if len(r.Snapshot.U)*r.Snapshot.Dim != len(r.Snapshot.Places)*len(r.Snapshot.Fields) {
				t.Fatalf("the record is inconsistent: %+v", r.Snapshot)
			}
		}
		w, _, err := Append(name, name)
		must(t, err)
		w.Begin(h)
		p := samplePoint(&h, EP, 2)
		err = w.Write(p, sampleRecord(&h, 1, 2, ""))
		must(t, w.Close())
		if err != nil {
			wantInput(t, err)
			return
		}
		study, err = Open(name)
		must(t, err)
		_, err = study.Record(p.Label)
		must(t, err)
	})
}

// FuzzInternals checks that internal parameters which can be read are written
// again as they were read, and that an orbit among them can be evaluated.
func FuzzInternals(f *testing.F) {
	h := orbitHeader(1)
	p, r := samplePoint(&h, TR, 1), sampleRecord(&h, 1, 1, "")
	enrich(&h, p, r)
	f.Add(formatAll(newInternals(p, r, 7).numbers(), shortest))
	f.Add("1 0 0 0 0 0 1 1 1 5 6 7 8")
	f.Fuzz(func(t *testing.T, text string) {
		numbers, _ := parseAll(strings.Fields(text), parseFloat)
		in, err := parseInternals("s.x", numbers)
		if err != nil {
			return
		}
		again, err := parseInternals("s.x", in.numbers())
		must(t, err)
		if len(again.data) != len(in.data) || !slices.Equal(again.orbit.Phases, in.orbit.Phases) || len(again.modes) != len(in.modes) {
			t.Fatalf("%+v became %+v", in, again)
		}
		if in.orbit.Phases != nil {
			in.orbit.U = slices.Repeat([][]float64{{1}}, len(in.orbit.Phases))
			in.orbit.At(0.3)
		}
	})
}
