package store

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// check reports a point that the rows of the section cannot hold.
func (s *section) check(p *Point) error {
	switch {
	case len(p.Par) != len(s.Parameters) || len(p.Max) != len(s.Fields) || len(p.Min) != len(s.Fields) ||
		len(p.Measures) != len(s.Measures) || p.Error != nil && len(p.Error) != len(s.Free):
		return errors.New("a point has more or fewer values than its header has names")
	case !p.Kind.Valid() || !slices.Contains(criticalities, p.Criticality):
		return errors.New("a point has an unknown kind or criticality")
	case !s.shares(p):
		return errors.New("a parameter that is not free has changed along the branch")
	}
	return nil
}

// shares reports whether p has the values that the section holds fixed.
func (s *section) shares(p *Point) bool {
	differ := func(a, b float64) bool { return a != b && !math.IsNaN(a) }
	for i, v := range s.par {
		if differ(v, p.Par[i]) && !slices.Contains(s.Free, i) {
			return false
		}
	}
	return s.Time || !differ(s.t, p.T)
}

// appendLead appends the branch, point, type and label. As in AUTO, the branch
// is negative if it is of orbits, and the point if it is stable.
func (s *section) appendLead(dst []byte, p *Point) []byte {
	branch, point := p.Branch, wrapIndex(p.Index)
	if s.Periodic {
		branch = -branch
	}
	if p.Unstable == 0 {
		point = -point
	}
	return fmt.Appendf(dst, "%4d %5d %3d %4d", branch, point, p.Kind.code(s.Curve), p.Label)
}

// appendRow appends the line of a point, whose note has the given id.
func (s *section) appendRow(dst []byte, p *Point, note int64) []byte {
	padding := strings.Repeat(" ", s.width-cellWidth)
	dst = s.appendLead(dst, p)
	r := newRow(&s.Header, p)
	r.note = float64(note)
	for _, c := range s.cells {
		dst = appendFloat(append(dst, padding...), *c.cell(r))
	}
	return append(dst, '\n')
}

// parseRow is the inverse of appendRow, given the index of the point before.
func (s *section) parseRow(words []string, previous int) (*row, error) {
	if len(words) != 4+len(s.cells) {
		return nil, fmt.Errorf("it has %d numbers instead of %d", len(words), 4+len(s.cells))
	}
	r := &row{Point: Point{
		Par: slices.Clone(s.par), T: s.t,
		Max: make([]float64, len(s.Fields)), Min: make([]float64, len(s.Fields)),
		Measures: slices.Repeat([]float64{0}, len(s.Measures)), Error: make([]float64, len(s.Free)),
	}}
	if err := s.parseLead(r, words[:4], previous); err != nil {
		return nil, err
	}
	for i, c := range s.cells {
		value, err := parseFloat(words[4+i])
		if err != nil {
			return nil, fmt.Errorf("%q is not a number", words[4+i])
		}
		*c.cell(r) = value
	}
	if len(r.Error) > 0 && r.Error[0] == noEstimate || len(r.Error) == 0 && (!s.Periodic || r.PeriodError == noEstimate) {
		r.Error, r.PeriodError = nil, 0
	}
	return r, r.convert()
}

// convert gives the point what its cells hold as real numbers.
func (r *row) convert() error {
	var counted, multiple bool
	r.Unstable, counted = wholeNumber(r.unstable, Unknown, math.MaxInt32)
	r.Multiplicity, multiple = wholeNumber(r.multiplicity, 0, math.MaxInt32)
	criticality, known := wholeNumber(r.criticality, 0, len(criticalities)-1)
	if !counted || !multiple || !known {
		return errors.New("a count or a code is not a whole number in its range")
	}
	r.Artefact, r.Criticality = r.artefact != 0, criticalities[criticality]
	if r.uncertain != 0 {
		r.Uncertain = lostReason // until the note is read
	}
	if math.Float64bits(r.lyapunov) != 0 {
		r.Lyapunov = new(r.lyapunov)
	}
	return nil
}

func (s *section) parseLead(r *row, words []string, previous int) error {
	lead, err := parseAll(words, strconv.Atoi)
	if err != nil {
		return errors.New("it does not start with four integers")
	}
	if s.Periodic {
		lead[0] = -lead[0]
	}
	kind, known := kindOfCode(lead[2])
	number := max(lead[1], -lead[1])
	if !known || lead[0] < 1 || number < 1 || number > pointPeriod || lead[3] < 0 {
		return errors.New("its branch, point, type or label is out of range")
	}
	r.Branch, r.Index = lead[0], previous-previous%pointPeriod+number
	if kind != None && lead[3] != 0 {
		r.Kind, r.Label = kind, lead[3]
	}
	return nil
}
