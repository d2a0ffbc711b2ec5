package store

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A row is a point with every column as a real number.
type row struct {
	Point
	unstable, multiplicity, artefact float64
}

// noEstimate stands in the columns of errors where there is none.
const noEstimate = -1

// A column is one cell of every row, after the four integers that lead it.
type column struct {
	name string
	cell func(*row) *float64
}

// columns is the layout of the rows, for writing and reading alike: AUTO's
// columns, and then ours.
func (h *Header) columns() []column {
	var all []column
	add := func(name string, cell func(*row) *float64) { all = append(all, column{name, cell}) }
	addOwn := func(name string, cell func(*row) *float64) { add(unused(name, h.Parameters, h.Measures), cell) }
	addEach := func(prefix string, names []string, cells func(*row) []float64) {
		for i, name := range names {
			addOwn(prefix+name, func(r *row) *float64 { return &cells(r)[i] })
		}
	}
	var free []string
	if h.Time {
		add("t", func(r *row) *float64 { return &r.T })
	}
	for _, i := range h.Free {
		free = append(free, h.Parameters[i])
		add(h.Parameters[i], func(r *row) *float64 { return &r.Par[i] })
	}
	if len(all) == 0 { // a problem without parameters still needs a first column
		add("PAR(1)", func(*row) *float64 { return new(float64) })
	}
	others := slices.Clone(all[1:])
	all = all[:1]
	add("L2-NORM", func(r *row) *float64 { return &r.Norm })
	addEach("MAX ", h.Fields, func(r *row) []float64 { return r.Max })
	all = append(all, others...)
	for i, name := range h.Measures {
		add(name, func(r *row) *float64 { return &r.Measures[i] })
	}
	addEach("MIN ", h.Fields, func(r *row) []float64 { return r.Min })
	addOwn("UNSTABLE", func(r *row) *float64 { return &r.unstable })
	addOwn("MULTIPLICITY", func(r *row) *float64 { return &r.multiplicity })
	addOwn("OMEGA", func(r *row) *float64 { return &r.Omega })
	addEach("ERROR ", free, func(r *row) []float64 { return r.Error })
	addOwn("ARTEFACT", func(r *row) *float64 { return &r.artefact })
	return all
}

// Columns returns the names of the columns of b. that follow the label: the
// principal parameter (or t), L2-NORM, MAX of each field, the other free
// parameters, the measures, MIN of each field, UNSTABLE, MULTIPLICITY, OMEGA,
// ERROR of each free parameter, and ARTEFACT. Those that a parameter or a measure
// is also called get an underscore.
func (h *Header) Columns() []string {
	var names []string
	for _, c := range h.columns() {
		names = append(names, c.name)
	}
	return names
}

// Values returns the cells of a point under [Header.Columns]. UNSTABLE and
// ERROR are -1 where they were not computed.
func (h *Header) Values(p *Point) []float64 { return h.values(h.columns(), p) }

func (h *Header) values(columns []column, p *Point) []float64 {
	r := row{*p, float64(p.Unstable), float64(p.Multiplicity), float64(oneIf(p.Artefact))}
	if r.Error == nil {
		r.Error = slices.Repeat([]float64{noEstimate}, len(h.Free))
	}
	values := make([]float64, len(columns))
	for i, c := range columns {
		values[i] = *c.cell(&r)
	}
	return values
}

// check reports a point that the rows of the section cannot hold.
func (s *section) check(p *Point) error {
	if len(p.Par) != len(s.Parameters) || len(p.Max) != len(s.Fields) || len(p.Min) != len(s.Fields) ||
		len(p.Measures) != len(s.Measures) || p.Error != nil && len(p.Error) != len(s.Free) {
		return errors.New("a point has more or fewer values than its header has names")
	}
	if !s.shares(p) {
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

// appendLead appends the branch, point, type and label.
func (s *section) appendLead(dst []byte, p *Point) []byte {
	point := wrapIndex(p.Index)
	if p.Unstable == 0 {
		point = -point
	}
	return fmt.Appendf(dst, "%4d %5d %3d %4d", p.Branch, point, p.Kind.code(s.Curve), p.Label)
}

// appendRow appends the line of a point.
func (s *section) appendRow(dst []byte, columns []column, p *Point) []byte {
	padding := strings.Repeat(" ", s.width-cellWidth)
	dst = s.appendLead(dst, p)
	for _, value := range s.values(columns, p) {
		dst = appendFloat(append(dst, padding...), value)
	}
	return append(dst, '\n')
}

// parseRow is the inverse of appendRow, given the index of the point before.
func (s *section) parseRow(words []string, columns []column, previous int) (Point, error) {
	if len(words) != 4+len(columns) {
		return Point{}, fmt.Errorf("it has %d numbers instead of %d", len(words), 4+len(columns))
	}
	r := row{Point: Point{
		Par: slices.Clone(s.par), T: s.t,
		Max: make([]float64, len(s.Fields)), Min: make([]float64, len(s.Fields)),
		Measures: slices.Repeat([]float64{0}, len(s.Measures)), Error: make([]float64, len(s.Free)),
	}}
	if err := r.parseLead(words[:4], previous); err != nil {
		return Point{}, err
	}
	for i, c := range columns {
		value, err := parseFloat(words[4+i])
		if err != nil {
			return Point{}, fmt.Errorf("%q is not a number", words[4+i])
		}
		*c.cell(&r) = value
	}
	var counted, multiple bool
	r.Unstable, counted = wholeNumber(r.unstable, Unknown, math.MaxInt32)
	r.Multiplicity, multiple = wholeNumber(r.multiplicity, 0, math.MaxInt32)
	if !counted || !multiple {
		return Point{}, errors.New("a count is not a whole number")
	}
	r.Artefact = r.artefact != 0
	if len(r.Error) == 0 || r.Error[0] == noEstimate {
		r.Error = nil
	}
	return r.Point, nil
}

func (r *row) parseLead(words []string, previous int) error {
	lead, err := parseAll(words, strconv.Atoi)
	if err != nil {
		return errors.New("it does not start with four integers")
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
