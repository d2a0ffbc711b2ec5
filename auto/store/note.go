package store

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// AUTO's rows hold nothing but a fixed count of numbers. What else a point has
// is in its record if it is a spectrum, and otherwise in a note: a text in m.,
// whose id is the last cell of the row. Most points need none.

// A spectrum is the leading eigenvalues or multipliers of a labelled point.
type spectrum struct{ eigenvalues, multipliers []complex128 }

func spectrumOf(p *Point) spectrum { return spectrum{p.Eigenvalues, p.Multipliers} }

// parts returns the real and the imaginary part of each value in turn.
func parts(values []complex128) []float64 {
	var all []float64
	for _, z := range values {
		all = append(all, real(z), imag(z))
	}
	return all
}

// complexes is the inverse of parts.
func complexes(parts []float64) []complex128 {
	var values []complex128
	for i := 1; i < len(parts); i += 2 {
		values = append(values, complex(parts[i-1], parts[i]))
	}
	return values
}

func byFallingRealPart(values []complex128) []complex128 {
	return slices.SortedStableFunc(slices.Values(values), func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
}

// noteOf returns the note of a point, a key and a value to a line, or nil.
func noteOf(p *Point, hasRecord bool) []byte {
	var note []byte
	add := func(key, value string) {
		if value != "" && value != `""` {
			note = fmt.Appendf(note, "%s %s\n", key, value)
		}
	}
	add("uncertain", strconv.Quote(p.Uncertain))
	add("no-estimate", strconv.Quote(p.NoEstimate))
	if p.Label != 0 && !hasRecord {
		add("eigenvalues", formatAll(parts(p.Eigenvalues), shortest))
		add("multipliers", formatAll(parts(p.Multipliers), shortest))
	}
	return note
}

// applyNote is the inverse of noteOf. It passes over a line that it cannot read.
func applyNote(p *Point, note string) {
	for line := range strings.Lines(note) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		text, _ := strconv.Unquote(value)
		numbers, _ := parseAll(strings.Fields(value), parseFloat)
		switch key {
		case "uncertain":
			p.Uncertain = cmp.Or(text, p.Uncertain)
		case "no-estimate":
			p.NoEstimate = text
		case "eigenvalues":
			p.Eigenvalues = complexes(numbers)
		case "multipliers":
			p.Multipliers = complexes(numbers)
		}
	}
}

// lostReason is [Point.Uncertain] where a row is marked, but its note is missing.
const lostReason = "the reason was in the study's m. file, which is missing or damaged"

// A noteRef ties a point of a study to the id of its note.
type noteRef struct {
	branch, point int // indices
	id            int64
}

// annotate adds to the points what their notes and records say of them. The rows
// are of use without, so it leaves the faults of m. and s. for [Study.Record] to report.
func (s *Study) annotate(refs []noteRef) {
	index, err := s.records()
	if err != nil {
		return
	}
	notes := make(map[int64]string)
	for _, ref := range refs {
		if _, ok := notes[ref.id]; !ok {
			note, _ := index.meshes.read(s.files.path(meshFile), ref.id)
			notes[ref.id] = string(note)
		}
		applyNote(&s.Branches[ref.branch].Points[ref.point], notes[ref.id])
	}
	f, err := os.Open(s.files.path(recordFile))
	if err != nil {
		return
	}
	defer f.Close()
	for _, p := range s.Labelled() {
		if e := index.solution(p); e != nil {
			if in, err := s.internals(f, e); err == nil {
				leading := in.leading()
				p.Eigenvalues, p.Multipliers = leading.eigenvalues, leading.multipliers
			}
		}
	}
}
