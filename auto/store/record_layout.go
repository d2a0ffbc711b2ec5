package store

import (
	"errors"
	"math"
	"slices"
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
		h.width > h.fields && h.width <= min(h.fields+4, most) && h.free >= 0 && h.free <= most &&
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

// dim returns the dimension of the domain. Only on an interval does the
// coordinate itself serve as AUTO's first, increasing column.
func (h *recordHead) dim() int { return max(1, h.width-h.fields-1) }

// placeholder reports whether the record only keeps the place of a label whose
// solution was not stored: AUTO pairs labels and records by their order.
func (h *recordHead) placeholder() bool { return h.internal == 0 }

// internals are the last parameters of a record.
type internals struct {
	depth       int // NTST holds at least 1, since AUTO takes 0 for another layout
	hasTangent  bool
	mesh        int64
	t, omega    float64 // for other programs; we read them from b.
	geometry    []float64
	extra       []float64
	eigenvalues []complex128
}

// fixedInternals is the count of numbers before the three lists.
const fixedInternals = 9

func (in *internals) numbers() []float64 {
	all := slices.Concat([]float64{
		formatVersion, float64(in.depth), float64(oneIf(in.hasTangent)), float64(in.mesh), in.t, in.omega,
		float64(len(in.geometry)), float64(len(in.extra)), float64(len(in.eigenvalues)),
	}, in.geometry, in.extra)
	for _, mu := range in.eigenvalues {
		all = append(all, real(mu), imag(mu))
	}
	return all
}

// parseInternals is the inverse of numbers.
func parseInternals(path string, all []float64) (*internals, error) {
	errLayout := errors.New("its internal parameters are not pdeauto's")
	version, ok := wholeNumber(all[0], 1, math.MaxInt32)
	if err := checkVersion(path, version); err != nil {
		return nil, err
	}
	if !ok || len(all) < fixedInternals {
		return nil, errLayout
	}
	var lists [3][]float64
	rest := all[fixedInternals:]
	for i, size := range [...]int{1, 1, 2} {
		n, ok := wholeNumber(all[fixedInternals-len(lists)+i], 0, len(rest)/size)
		if !ok {
			return nil, errLayout
		}
		lists[i], rest = append([]float64(nil), rest[:n*size]...), rest[n*size:]
	}
	in := &internals{hasTangent: all[2] != 0, mesh: int64(all[3]), t: all[4], omega: all[5], geometry: lists[0], extra: lists[1]}
	if in.depth, ok = wholeNumber(all[1], 0, math.MaxInt32); !ok {
		return nil, errLayout
	}
	for pair := range slices.Chunk(lists[2], 2) {
		in.eigenvalues = append(in.eigenvalues, complex(pair[0], pair[1]))
	}
	return in, nil
}
