package store

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A Study is the branches of a b. file, with access to their records. It is not
// safe for concurrent use.
type Study struct {
	Name     string
	Branches []Branch

	files fileSet
	size  int64        // of b., up to the end of its last row
	index *recordIndex // nil if it could not be made
}

// Open reads the branches of a study, but no solution. It needs only b.NAME;
// without the other files, points lack their spectra and their reasons. It may be
// called while a run adds to the study. The name of one of the study's files, or
// of its equation file, will do for NAME.
func Open(name string) (*Study, error) {
	files, err := find(name)
	if err != nil {
		return nil, err
	}
	return load(files)
}

func load(files fileSet) (*Study, error) {
	f, err := os.Open(files.path(branchFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, files.missing()
	} else if err != nil {
		return nil, &problem.InputError{Err: err}
	}
	defer f.Close()
	s := &Study{Name: files.String(), files: files}
	if err := s.read(f); err != nil {
		return nil, &problem.InputError{Err: err}
	}
	return s, nil
}

// read parses b., but for an unfinished last line or a last header with no row.
func (s *Study) read(r io.Reader) error {
	lines := bufio.NewReaderSize(r, 1<<16)
	parser := branchParser{path: s.files.path(branchFile)}
	var offset int64
	for number := 1; ; number++ {
		line, err := lines.ReadString('\n')
		if err == io.EOF {
			s.Branches = parser.branches
			s.annotate(parser.notes)
			return nil
		} else if err != nil {
			return err
		}
		offset += int64(len(line))
		line = strings.TrimSpace(strings.TrimPrefix(line, "\ufeff"))
		if first, rest, _ := strings.Cut(line, " "); first == "0" {
			parser.header = append(parser.header, strings.TrimSpace(rest))
		} else if line != "" {
			if err := parser.addRow(line); err != nil {
				return damaged(parser.path, fmt.Sprintf("line %d", number), err)
			}
			s.size = offset
		}
	}
}

// damaged places an error in a file, unless it already speaks for itself.
func damaged(path, place string, err error) error {
	if _, ok := errors.AsType[*problem.InputError](err); ok {
		return err
	}
	return problem.Inputf("%s is damaged at %s: %w; mend it, or go back to %s~ and its companions if they exist", path, place, err, path)
}

// A branchParser collects branches from the lines of b.
type branchParser struct {
	path     string
	header   []string // the lines since the last row
	section  *section
	notes    []noteRef
	branches []Branch
}

func (p *branchParser) addRow(line string) error {
	if p.section == nil || len(p.header) > 0 {
		s, err := parseHeader(p.path, p.header)
		if err != nil {
			return err
		}
		p.section, p.header = s, nil
		p.branches = append(p.branches, Branch{Header: s.Header})
	}
	b := &p.branches[len(p.branches)-1]
	previous := 0
	if len(b.Points) > 0 {
		previous = b.Points[len(b.Points)-1].Index
	}
	r, err := p.section.parseRow(strings.Fields(line), previous)
	if err != nil {
		return err
	}
	if r.note != 0 {
		p.notes = append(p.notes, noteRef{len(p.branches) - 1, len(b.Points), int64(r.note)})
	}
	b.Number, b.Points = r.Branch, append(b.Points, r.Point)
	return nil
}

// Labelled yields the points that have a label, in the order of the file.
func (s *Study) Labelled() iter.Seq2[*Branch, *Point] {
	return func(yield func(*Branch, *Point) bool) {
		for i := range s.Branches {
			b := &s.Branches[i]
			for j := range b.Points {
				if p := &b.Points[j]; p.Label != 0 && !yield(b, p) {
					return
				}
			}
		}
	}
}

// highest returns the largest branch number and label that the study mentions.
func (s *Study) highest() (branch, label int) {
	for _, b := range s.Branches {
		branch, label = max(branch, b.Number), max(label, b.From)
	}
	for _, p := range s.Labelled() {
		label = max(label, p.Label)
	}
	return branch, label
}
