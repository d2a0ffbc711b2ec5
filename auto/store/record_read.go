package store

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// errNoSolution is wrapped by the error for a label that has no record.
var errNoSolution = errors.New("no solution is stored")

var errTooFew = errors.New("it has too few numbers")

// Record reads the solution at a label, and no other part of s.NAME.
func (s *Study) Record(label int) (*Record, error) { return s.record(label, true) }

// Solution is [Study.Record] without the tangents of the solution and the orbit,
// which only a restart needs.
func (s *Study) Solution(label int) (*Record, error) { return s.record(label, false) }

func (s *Study) record(label int, tangents bool) (record *Record, err error) {
	err = s.withRecord(label, func(f io.ReaderAt, b *Branch, e *entry) error {
		if e.fields != len(b.Fields) || e.free != len(b.Free) {
			return errors.New("it does not match its branch")
		}
		in, err := s.internals(f, e)
		if err != nil {
			return err
		}
		if record, err = newRecord(e, in, tangents); err != nil {
			return err
		}
		record.Snapshot.Fields = b.Fields
		if in.mesh != 0 {
			if record.Snapshot.Mesh, err = s.index.meshes.read(s.files.path(meshFile), in.mesh); err != nil {
				return err
			}
		}
		return readSolution(newNumberReader(e.body.in(f)), e, record)
	})
	if err != nil {
		return nil, err
	}
	return record, nil
}

// newRecord returns a record with its internals, and with room for its vectors.
func newRecord(e *entry, in *internals, tangents bool) (*Record, error) {
	// Only on an interval does the coordinate itself serve as AUTO's first, increasing column.
	lead := e.width - e.fields*(1+len(in.modes)+len(in.orbit.Phases))
	if lead != 1 && lead != 3 && lead != 4 {
		return nil, errors.New("it has more or fewer columns than it names")
	}
	vector := func(stored bool) []float64 {
		if !stored {
			return nil
		}
		return make([]float64, e.rows*e.fields)
	}
	dim := max(1, lead-1)
	r := &Record{Tangent: make([]float64, e.free), Eigenvalues: in.recordEigenvalues(), Data: in.data, Extra: in.extra}
	r.Snapshot = &problem.Snapshot{
		Depth: in.depth, Order: e.order, Dim: dim, Internal: in.geometry,
		Places: make([]float64, e.rows*dim), U: vector(true), Tangent: vector(tangents && in.hasTangent),
	}
	for i, value := range in.modes {
		r.Modes = append(r.Modes, Mode{value, vector(true), vector(in.imaginary[i] != 0)})
	}
	for range in.orbit.Phases {
		r.Orbit = &in.orbit
		r.Orbit.U = append(r.Orbit.U, vector(true))
		if tangents && in.orbitHasTangent {
			r.Orbit.Tangent = append(r.Orbit.Tangent, vector(true))
		}
	}
	return r, nil
}

// Eigenvalues reads [Record.Eigenvalues] alone.
func (s *Study) Eigenvalues(label int) (eigenvalues []complex128, err error) {
	err = s.withRecord(label, func(f io.ReaderAt, _ *Branch, e *entry) error {
		in, err := s.internals(f, e)
		if err == nil {
			eigenvalues = in.recordEigenvalues()
		}
		return err
	})
	return eigenvalues, err
}

// records returns the index of s., which it makes on the first call.
func (s *Study) records() (_ *recordIndex, err error) {
	if s.index == nil {
		s.index, err = indexRecords(s.files)
	}
	return s.index, err
}

// withRecord calls read with the open s. and the place of a label in it.
func (s *Study) withRecord(label int, read func(io.ReaderAt, *Branch, *entry) error) error {
	b, p, err := s.Find(strconv.Itoa(label))
	if err != nil {
		return err
	}
	index, err := s.records()
	if err != nil {
		return err
	}
	path := s.files.path(recordFile)
	e := index.solution(p)
	if e == nil {
		return problem.Inputf("%w for label %d in %s: it was computed with solutions=none, or the file is incomplete; compute it again",
			errNoSolution, label, path)
	}
	f, err := os.Open(path)
	if err != nil {
		return &problem.InputError{Err: err}
	}
	defer f.Close()
	if err := read(f, b, e); err != nil {
		return damaged(path, fmt.Sprintf("label %d", label), err)
	}
	return nil
}

// internals reads the end of a record.
func (s *Study) internals(f io.ReaderAt, e *entry) (*internals, error) {
	from, before := e.body, e.sum(func(numbers int) int64 { return int64(numbers) })
	if e.fixed {
		from.start, before = from.end-bytesOf(e.parameters), int64(e.parameters)
	}
	r := newNumberReader(from.in(f))
	all := make([]float64, e.internal)
	r.skip(int(before) - e.internal)
	r.read(all)
	if r.err != nil {
		return nil, r.err
	}
	return parseInternals(s.files.path(recordFile), all)
}

// readSolution reads the body of a record up to its parameters.
func readSolution(r *numberReader, e *entry, record *Record) error {
	s, groups := record.Snapshot, groupsOf(record)
	lead := e.width - e.fields*len(groups)
	for i := range e.rows {
		r.skip(lead - s.Dim)
		r.read(s.Places[i*s.Dim:][:s.Dim])
		for _, g := range groups {
			r.read(g.upper[i*e.fields:][:e.fields])
		}
	}
	r.skip(e.free)
	r.read(record.Tangent)
	if !slices.ContainsFunc(groups, func(g group) bool { return g.lower != nil }) {
		return r.err
	}
	for i := range e.rows {
		r.skip(lead - 1)
		for _, g := range groups {
			if g.lower == nil {
				r.skip(e.fields)
			} else {
				r.read(g.lower[i*e.fields:][:e.fields])
			}
		}
	}
	return r.err
}

// A numberReader reads numbers across lines. It keeps its first error, and does
// nothing after it.
type numberReader struct {
	lines *bufio.Reader
	rest  []byte // of the current line
	err   error
}

func newNumberReader(r *io.SectionReader) *numberReader {
	return &numberReader{lines: bufio.NewReaderSize(r, int(max(longestLine, min(r.Size(), 1<<16))))}
}

func (r *numberReader) word() []byte {
	for r.err == nil {
		line, start := r.rest, 0
		for start < len(line) && line[start] <= ' ' {
			start++
		}
		end := start
		for end < len(line) && line[end] > ' ' {
			end++
		}
		if end > start {
			r.rest = line[end:]
			return line[start:end]
		}
		if r.rest, r.err = r.lines.ReadSlice('\n'); errors.Is(r.err, io.EOF) {
			r.err = errTooFew
		}
	}
	return nil
}

func (r *numberReader) skip(n int) {
	for ; n > 0 && r.err == nil; n-- {
		r.word()
	}
}

func (r *numberReader) read(dst []float64) {
	for i := 0; i < len(dst) && r.err == nil; i++ {
		word := r.word()
		var err error
		if dst[i], err = strconv.ParseFloat(string(word), 64); err != nil && r.err == nil {
			r.err = fmt.Errorf("%q is not a number", word)
		}
	}
}
