package store

import (
	"math"
	"slices"
)

// A row is a point with every column as a real number.
type row struct {
	Point
	unstable, multiplicity, artefact float64
	uncertain, criticality, lyapunov float64
	note                             float64 // the id in m., or 0
}

// noEstimate stands in the columns of errors where there is none.
const noEstimate = -1

// criticalities holds the values of [Point.Criticality] by their numbers in b.
var criticalities = []string{"", Supercritical, Subcritical, Transcritical, Degenerate}

func newRow(h *Header, p *Point) *row {
	r := &row{
		Point: *p, unstable: float64(p.Unstable), multiplicity: float64(p.Multiplicity), artefact: float64(oneIf(p.Artefact)),
		uncertain: float64(oneIf(p.Uncertain != "")), criticality: float64(slices.Index(criticalities, p.Criticality)),
	}
	if r.Error == nil {
		r.Error, r.PeriodError = slices.Repeat([]float64{noEstimate}, len(h.Free)), noEstimate
	}
	if p.Lyapunov != nil {
		if r.lyapunov = *p.Lyapunov; r.lyapunov == 0 { // 0 stands for none
			r.lyapunov = math.Copysign(0, -1)
		}
	}
	return r
}

// A Role says what a column of b. holds.
type Role int

// The roles of the columns.
const (
	ParameterColumn Role = iota // a free parameter, the time, or the period
	SolutionColumn              // the norm, an extreme of a field, or a measure
	RemarkColumn                // on stability, on a special point, or on an error
)

// A column is one cell of every row, after the four integers that lead it.
type column struct {
	name    string
	role    Role
	version int // of the format that brought it
	// given reports whether a point has a value for the column. If nil, all have.
	given func(*Point) bool
	cell  func(*row) *float64
}

// columns is the layout of the rows, for writing and reading alike: AUTO's
// columns, and then ours. The column of the note comes after them.
func (h *Header) columns() []column {
	var all []column
	own := func(name string) string { return unused(name, h.Parameters, h.Measures) }
	add := func(name string, role Role, cell func(*row) *float64) {
		all = append(all, column{name, role, 1, nil, cell})
	}
	addEach := func(prefix string, cells func(*row) []float64) {
		for i, name := range h.Fields {
			add(own(prefix+name), SolutionColumn, func(r *row) *float64 { return &cells(r)[i] })
		}
	}
	if h.Time {
		add("t", ParameterColumn, func(r *row) *float64 { return &r.T })
	}
	for _, i := range h.Free {
		add(h.Parameters[i], ParameterColumn, func(r *row) *float64 { return &r.Par[i] })
	}
	if len(all) == 0 { // a problem without parameters still needs a first column
		add("PAR(1)", ParameterColumn, func(*row) *float64 { return new(float64) })
	}
	if h.Periodic {
		add(h.PeriodColumn(), ParameterColumn, func(r *row) *float64 { return &r.Period })
	}
	others := slices.Clone(all[1:])
	all = all[:1]
	add("L2-NORM", SolutionColumn, func(r *row) *float64 { return &r.Norm })
	addEach("MAX ", func(r *row) []float64 { return r.Max })
	all = append(all, others...)
	for i, name := range h.Measures {
		add(name, SolutionColumn, func(r *row) *float64 { return &r.Measures[i] })
	}
	addEach("MIN ", func(r *row) []float64 { return r.Min })
	for _, c := range h.remarks() {
		c.name = own(c.name)
		all = append(all, c)
	}
	return all
}

// PeriodColumn returns the name of the column that holds the period of orbits.
func (h *Header) PeriodColumn() string { return unused("PERIOD", h.Parameters, h.Measures) }

func (h *Header) remarks() []column {
	var all []column
	add := func(version int, name string, given func(*Point) bool, cell func(*row) *float64) {
		all = append(all, column{name, RemarkColumn, version, given, cell})
	}
	estimated := func(p *Point) bool { return p.Error != nil }
	add(1, "UNSTABLE", func(p *Point) bool { return p.Unstable != Unknown }, func(r *row) *float64 { return &r.unstable })
	add(1, "MULTIPLICITY", func(p *Point) bool { return p.Multiplicity != 0 }, func(r *row) *float64 { return &r.multiplicity })
	add(1, "OMEGA", func(p *Point) bool { return p.Omega != 0 }, func(r *row) *float64 { return &r.Omega })
	for k, i := range h.Free {
		add(1, "ERROR "+h.Parameters[i], estimated, func(r *row) *float64 { return &r.Error[k] })
	}
	add(1, "ARTEFACT", nil, func(r *row) *float64 { return &r.artefact })
	if h.Periodic {
		add(2, "ERROR "+h.PeriodColumn(), estimated, func(r *row) *float64 { return &r.PeriodError })
		add(2, "ANGLE", func(p *Point) bool { return p.Kind == TR || p.Angle != 0 }, func(r *row) *float64 { return &r.Angle })
	}
	add(2, "UNCERTAIN", func(p *Point) bool { return p.Uncertain != "" }, func(r *row) *float64 { return &r.uncertain })
	add(2, "CRITICALITY", func(p *Point) bool { return p.Criticality != "" }, func(r *row) *float64 { return &r.criticality })
	add(2, "LYAPUNOV", func(p *Point) bool { return p.Lyapunov != nil }, func(r *row) *float64 { return &r.lyapunov })
	return all
}

// storedColumns returns the cells of a row in a version of the format.
func (h *Header) storedColumns(version int) []column {
	note := column{unused("NOTE", h.Parameters, h.Measures), RemarkColumn, 2, nil, func(r *row) *float64 { return &r.note }}
	return slices.DeleteFunc(append(h.columns(), note), func(c column) bool { return c.version > version })
}

// Columns returns the names of the columns of b. that follow the label: the
// principal parameter (or t), L2-NORM, MAX of each field, the other free
// parameters, PERIOD on orbits, the measures, MIN of each field, UNSTABLE,
// MULTIPLICITY, OMEGA, ERROR of each free parameter, ARTEFACT, on orbits ERROR
// PERIOD and ANGLE, and then UNCERTAIN, CRITICALITY and LYAPUNOV. Those that a
// parameter or a measure is also called get an underscore.
func (h *Header) Columns() []string {
	var names []string
	for _, c := range h.columns() {
		names = append(names, c.name)
	}
	return names
}

// Values returns the cells of a point under [Header.Columns]. UNSTABLE and
// ERROR are -1 where they were not computed.
func (h *Header) Values(p *Point) []float64 { return newRow(h, p).values(h.columns()) }

func (r *row) values(columns []column) []float64 {
	values := make([]float64, len(columns))
	for i, c := range columns {
		values[i] = *c.cell(r)
	}
	return values
}

// A Series is one of [Header.Columns] at some points.
type Series struct {
	Name string
	Role Role
	// Rare marks a remark that tables leave out unless some point has it.
	Rare   bool
	Values []float64 // NaN where a point has none
}

// Series returns the columns of the points.
func (h *Header) Series(points ...Point) []Series {
	columns := h.columns()
	all := make([]Series, len(columns))
	for k, c := range columns {
		all[k] = Series{c.name, c.role, c.version > 1, make([]float64, len(points))}
	}
	for i := range points {
		r := newRow(h, &points[i])
		for k, c := range columns {
			if all[k].Values[i] = *c.cell(r); c.given != nil && !c.given(&points[i]) {
				all[k].Values[i] = math.NaN()
			}
		}
	}
	return all
}
