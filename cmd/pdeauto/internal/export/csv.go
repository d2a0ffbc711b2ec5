// Package export writes results for other programs: branches as CSV (csv.go),
// and a solution, cut into small cells (mesh.go), as CSV or as VTK's XML
// unstructured grid (vtu.go), of which ParaView can play a series (pvd.go).
package export

import (
	"cmp"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
)

// Branches writes a header, and a row for each point of the curves. A cell is
// empty where a point has no such value. If the curves are in layers, the settings
// of these come first.
func Branches(w io.Writer, curves []diagram.Curve) error {
	names := diagram.Names(curves)
	var keys []string
	if len(curves) > 0 && curves[0].Layer != nil {
		keys = curves[0].Layer.Keys
	}
	out := newTable(w, slices.Concat(keys, []string{"branch", "point", "type", "label"}, names))
	for _, c := range curves {
		for row, p := range c.Points {
			label := ""
			if p.Label != 0 {
				label = strconv.Itoa(p.Label)
			}
			for i := range keys {
				out.add(asText(c.Layer.Values[i]))
			}
			out.add(strconv.Itoa(p.Branch), strconv.Itoa(p.Index), p.Kind.String(), label)
			for _, name := range names {
				if column := c.Column(name); column != nil && !math.IsNaN(column.Values[row]) {
					out.add(format(column.Values[row]))
				} else {
					out.add("")
				}
			}
			out.endRow()
		}
	}
	return out.close()
}

// WriteCSV writes a header, and the coordinates and fields at each point,
// ordered by z, then y, then x.
func (m *Mesh) WriteCSV(w io.Writer) error {
	order := make([]int, len(m.places))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		p, q := m.key(m.places[i]), m.key(m.places[j])
		return cmp.Or(cmp.Compare(p[2], q[2]), cmp.Compare(p[1], q[1]), cmp.Compare(p[0], q[0]))
	})
	out := newTable(w, append([]string{"x", "y", "z"}[:m.dim], m.names...))
	for _, i := range order {
		for _, x := range m.places[i][:m.dim] {
			out.add(format(x))
		}
		for _, values := range m.values {
			out.add(format(values[i]))
		}
		out.endRow()
	}
	return out.close()
}

// A table writes CSV a cell at a time, and keeps any error until close.
type table struct {
	out *csv.Writer
	row []string
}

// asText puts an apostrophe, which marks text, before what a spreadsheet would run
// as a formula.
func asText(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err != nil && strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text
	}
	return text
}

// newTable writes the header. A name that is taken, as by a field called x, gets
// an underscore.
func newTable(w io.Writer, header []string) *table {
	t := &table{out: csv.NewWriter(w)}
	for _, name := range header {
		name = asText(name)
		for slices.Contains(t.row, name) {
			name += "_"
		}
		t.add(name)
	}
	t.endRow()
	return t
}

func (t *table) add(cells ...string) { t.row = append(t.row, cells...) }

// format gives the fewest digits that read back as the same number.
func format(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func (t *table) endRow() {
	_ = t.out.Write(t.row) // reported by close
	t.row = t.row[:0]
}

func (t *table) close() error {
	t.out.Flush()
	return t.out.Error()
}
