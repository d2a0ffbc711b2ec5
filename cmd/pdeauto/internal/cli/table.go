package cli

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/pdeauto/pdeauto/auto/store"
)

// The widths that numbers are rounded to fit.
const (
	parameterWidth = 13 // 12 digits, enough to see an error of 1e-9
	valueWidth     = 11
	leastWidth     = 7 // of values, on a narrow terminal
	gap            = 2
)

// A cell is one entry of a row, with its column's title and least width.
type cell struct {
	title, text string
	width       int
}

func (c cell) needs() int { return max(c.width, len(c.text), runewidth.StringWidth(c.title)) }

// extras says which of the columns that not every run can fill are shown.
type extras struct{ stability, estimates bool }

// with adds those for which the point has a value.
func (e extras) with(p *store.Point) extras {
	return extras{e.stability || p.Unstable != store.Unknown, e.estimates || p.Error != nil}
}

// A table prints each point as it comes. It starts anew, with titles, when the
// columns change or prove too narrow.
type table struct {
	out     io.Writer
	room    int // the width of the terminal, or 0
	columns []cell
	extras  extras
}

func (t *table) expect(e extras) { t.extras = e }

func (t *table) print(h *store.Header, p *store.Point) error {
	t.extras = t.extras.with(p)
	cells := t.row(h, p)
	var text strings.Builder
	if !slices.EqualFunc(cells, t.columns, func(c, column cell) bool {
		return c.title == column.title && len(c.text) <= column.width
	}) {
		t.start(&text, cells)
	}
	t.line(&text, func(i int) string { return cells[i].text })
	_, err := fmt.Fprintln(t.out, strings.TrimRight(text.String()+"  "+remarks(p), " "))
	return err
}

// line writes a text for each column, aligned to the right.
func (t *table) line(to *strings.Builder, text func(column int) string) {
	for i, c := range t.columns {
		to.WriteString(runewidth.FillLeft(text(i), c.width+gap))
	}
}

// row returns the cells of a point, with fewer digits in the values if that
// keeps the terminal from wrapping them.
func (t *table) row(h *store.Header, p *store.Point) []cell {
	with := func(width int) []cell {
		if h.Time {
			return cellsOf(h, p, width)
		}
		return append(cellsOf(h, p, width), t.extras.cells(h, p, width < valueWidth)...)
	}
	for width := valueWidth; t.room > 0 && width >= leastWidth; width-- {
		cells, total := with(width), 0
		for _, c := range cells {
			total += c.needs() + gap
		}
		if total <= t.room {
			return cells
		}
	}
	return with(valueWidth)
}

// start makes the cells the columns, and writes their titles.
func (t *table) start(to *strings.Builder, cells []cell) {
	if t.columns != nil {
		to.WriteByte('\n')
	}
	t.columns = slices.Clone(cells)
	for i, c := range cells {
		t.columns[i].width = c.needs()
	}
	t.line(to, func(i int) string { return cells[i].title })
	to.WriteByte('\n')
}

// finish has nothing to add, since the table has no border.
func (t *table) finish() error { return nil }

// cellsOf returns the columns of b. up to the minima, with all but the
// parameters in the given width.
func cellsOf(h *store.Header, p *store.Point, others int) []cell {
	cells := []cell{
		{"BR", strconv.Itoa(p.Branch), 2}, {"PT", strconv.Itoa(p.Index), 4},
		{"TY", p.Kind.String(), 2}, {"LAB", strconv.Itoa(p.Label), 3},
	}
	for _, s := range h.Series(*p) {
		switch s.Role {
		case store.ParameterColumn:
			cells = append(cells, cell{s.Name, fit(s.Values[0], parameterWidth), parameterWidth})
		case store.SolutionColumn:
			cells = append(cells, cell{s.Name, fit(s.Values[0], others), others})
		case store.RemarkColumn:
		}
	}
	return cells
}

// cells returns the count of unstable eigenvalues and the error estimates.
func (e extras) cells(h *store.Header, p *store.Point, brief bool) (cells []cell) {
	if e.stability {
		cells = append(cells, cell{title: "UNSTABLE"})
		if p.Unstable != store.Unknown {
			cells[0].text = strconv.Itoa(p.Unstable)
		}
	}
	if !e.estimates {
		return cells
	}
	errors := estimates(h, p, "PERIOD")
	for i, name := range errors.names {
		estimate := cell{title: "ERROR " + name, width: len("1.0e-10")}
		if brief && len(errors.names) == 1 {
			estimate.title = "ERROR"
		}
		if p.Error != nil {
			estimate.text = fmt.Sprintf("%.1e", errors.values[i])
		}
		cells = append(cells, estimate)
	}
	return cells
}

// fit returns x with as many digits as the width holds. Adding 0 turns −0 into 0.
func fit(x float64, width int) string {
	for digits := width - 1; ; digits-- {
		if text := strconv.FormatFloat(x+0, 'g', digits, 64); len(text) <= width || digits == 1 {
			return text
		}
	}
}

// remarks returns what only a few points have to say.
func remarks(p *store.Point) string {
	var all []string
	if p.Multiplicity > 1 {
		all = append(all, fmt.Sprintf("multiplicity %d", p.Multiplicity))
	}
	if p.Criticality != "" {
		all = append(all, p.Criticality)
	}
	if p.Lyapunov != nil {
		all = append(all, "lyapunov = "+fit(*p.Lyapunov, valueWidth))
	}
	if hasFrequency(p) {
		all = append(all, "omega = "+fit(p.Omega, valueWidth))
	}
	if hasAngle(p) {
		all = append(all, "angle = "+fit(p.Angle, valueWidth))
	}
	if p.Artefact {
		all = append(all, "artefact of the mesh")
	}
	if p.NoEstimate != "" {
		all = append(all, "no estimate: "+p.NoEstimate)
	}
	if p.Uncertain != "" {
		all = append(all, "uncertain: "+p.Uncertain)
	}
	return strings.Join(strings.Fields(strings.Join(all, ", ")), " ") // on one line
}

// hasFrequency is true of a Hopf point, and of any point on a curve of them.
func hasFrequency(p *store.Point) bool { return p.Kind == store.HB || p.Omega != 0 }

func hasAngle(p *store.Point) bool { return p.Kind == store.TR || p.Angle != 0 }
