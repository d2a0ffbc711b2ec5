package store

import (
	"math"
	"strconv"
	"strings"
)

// perLine is the most numbers on a line of s.
const perLine = 7

func linesOf(numbers int) int64 { return int64(numbers+perLine-1) / perLine }
func bytesOf(numbers int) int64 { return int64(numbers)*int64(cellWidth) + linesOf(numbers) }

// A recordHead is the first line of a record. AUTO's names are in comments.
type recordHead struct {
	branch, point, code, label int // BR, PT, TY, LAB
	free, isw                  int // NFPR, ISW
	rows, width, lines         int // NTPL, NAR, NROWPR
	depth, order               int // NTST, NCOL
	parameters, internal       int // NPAR, NPARI
	fields, ips, private       int // NDIM, IPS, IPRIV
}

func (h *recordHead) cells() [16]*int {
	return [...]*int{
		&h.branch, &h.point, &h.code, &h.label, &h.free, &h.isw, &h.rows, &h.width, &h.lines,
		&h.depth, &h.order, &h.parameters, &h.internal, &h.fields, &h.ips, &h.private,
	}
}

func (h *recordHead) appendTo(dst []byte) []byte {
	widths := [...]int{6, 6, 6, 6, 6, 6, 8, 6, 8, 5, 5, 5, 5, 5, 5, 5}
	for i, cell := range h.cells() {
		dst = appendInt(dst, *cell, widths[i])
	}
	return append(dst, '\n')
}

func parseRecordHead(line string) (h recordHead, ok bool) {
	values, err := parseAll(strings.Fields(line), strconv.Atoi)
	if err != nil || len(values) != len(h.cells()) {
		return h, false
	}
	for i, cell := range h.cells() {
		*cell = values[i]
	}
	const most = 1 << 24 // keeps every product of sizes within an int64
	return h, h.rows > 0 && h.rows <= math.MaxInt32 && h.fields > 0 &&
		h.width > h.fields && h.width <= most && h.free >= 0 && h.free <= most &&
		h.internal >= 0 && h.internal <= h.parameters && h.parameters <= most && int64(h.lines) == h.sum(linesOf)
}

// place makes the head that of a point.
func (h *recordHead) place(curve Kind, p *Point) {
	h.branch, h.point, h.code, h.label = p.Branch, wrapIndex(p.Index), p.Kind.code(curve), p.Label
}

// sum adds up a measure of the rows of numbers in the record: the solution, the
// free parameters, their tangent, the solution's tangent and all parameters.
func (h *recordHead) sum(measure func(numbers int) int64) int64 {
	return int64(h.rows)*(measure(h.width)+measure(h.width-1)) + 2*measure(h.free) + measure(h.parameters)
}

// placeholder reports whether the record only keeps the place of a label whose
// solution was not stored: AUTO pairs labels and records by their order.
func (h *recordHead) placeholder() bool { return h.internal == 0 }

// A group is as many columns of a record as it has fields. They hold one vector
// in the rows of the solution, and another, or zeros for nil, in those of the tangent.
type group struct{ upper, lower []float64 }

// groupsOf returns the solution with its tangent, the two parts of each mode, and
// each phase of an orbit with its tangent.
func groupsOf(r *Record) []group {
	groups := []group{{r.Snapshot.U, r.Snapshot.Tangent}}
	for _, m := range r.Modes {
		groups = append(groups, group{m.Re, m.Im})
	}
	if o := r.Orbit; o != nil {
		for i, u := range o.U {
			groups = append(groups, group{upper: u})
			if i < len(o.Tangent) {
				groups[len(groups)-1].lower = o.Tangent[i]
			}
		}
	}
	return groups
}
