package store

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A section is a header as b. holds it: with the values that all its points
// share, which the rows leave out.
type section struct {
	Header
	par   []float64 // at the first point
	t     float64
	cells []column
	// Only for writing: the names of the cells as AUTO can take them, and their width.
	titles []string
	width  int
}

func newSection(h Header, first *Point) *section {
	s := &section{Header: h, par: slices.Clone(first.Par), t: first.T, width: cellWidth}
	s.cells = h.storedColumns(formatVersion)
	for _, c := range s.cells {
		s.titles = append(s.titles, c.name)
	}
	s.titles = h.forAUTO(s.titles, "")
	for _, title := range s.titles {
		// AUTO cuts the line of names one character later than the rows.
		s.width = max(s.width, utf8.RuneCountInString(title)+2)
	}
	return s
}

// constant returns the value of a key in h.Constants.
func (h *Header) constant(key string, otherwise float64) float64 {
	for _, c := range h.Constants {
		if c.Key == key {
			return c.Value
		}
	}
	return otherwise
}

// appendHeader appends the lines that precede the first row.
func (s *section) appendHeader(dst []byte, first *Point) []byte {
	dst = append(dst, "   0"...)
	for _, limit := range s.Limits {
		dst = appendFloat(dst, max(-math.MaxFloat64, min(limit, math.MaxFloat64)))
	}
	dst = append(dst, '\n')
	for group := range slices.Chunk(s.Constants, 6) {
		dst = fmt.Appendf(dst, "   0   %s\n", formatAll(group, formatConstant))
	}
	if len(s.Parameters) > 0 {
		dst = fmt.Appendf(dst, "   0   parnames = %s\n", dictionary(s.forAUTO(s.Parameters, "PAR")))
	}
	dst = fmt.Appendf(dst, "   0   unames = %s\n", dictionary(s.forAUTO(s.recordColumns(), "U")))
	if len(s.Free) > 0 {
		dst = fmt.Appendf(dst, "   0   ICP = [%s]\n", strings.ReplaceAll(formatAll(s.Free, oneBased), " ", ", "))
	}
	dst = s.appendFacts(dst)

	const lead = "   0    PT  TY  LAB"
	dst = append(dst, "   0\n"+lead...)
	dst = append(dst, strings.Repeat(" ", len(s.appendLead(nil, first))-len(lead))...)
	for _, title := range s.titles {
		dst = appendText(dst, title, s.width)
	}
	return append(dst, '\n')
}

// appendFacts appends what AUTO has no key for, as lines that it takes for
// comments. Names are repeated here because AUTO's syntax cannot hold them all.
func (s *section) appendFacts(dst []byte) []byte {
	fact := func(key, value string) {
		if value != "" {
			dst = fmt.Appendf(dst, "   0 # %s %s\n", key, value)
		}
	}
	fact("format", strconv.Itoa(formatVersion))
	fact("dimension", strconv.Itoa(s.Dim))
	fact("fields", formatAll(s.Fields, strconv.Quote))
	fact("measures", formatAll(s.Measures, strconv.Quote))
	fact("parameters", formatAll(s.Parameters, strconv.Quote))
	fact("values", formatAll(s.par, shortest))
	fact("free", formatAll(s.Free, oneBased))
	fact("curve", s.Curve.String())
	if s.Periodic {
		fact("solutions", "periodic")
	}
	if s.Time {
		fact("time", "free")
	} else if s.t != 0 {
		fact("time", shortest(s.t))
	}
	if s.From != 0 {
		fact("from", strconv.Itoa(s.From))
	}
	if s.Origin.Demo {
		fact("demo", strconv.Quote(s.Origin.Problem))
	} else if s.Origin.Problem != "" {
		fact("problem", strconv.Quote(s.Origin.Problem))
	}
	if s.Origin.Constants != "" {
		fact("constants", strconv.Quote(s.Origin.Constants))
	}
	fact("overrides", formatAll(s.Origin.Overrides, strconv.Quote))
	return dst
}

func oneBased(i int) string { return strconv.Itoa(i + 1) }

// formatConstant follows Fortran's rule, as AUTO does: keys from I to N are integers.
func formatConstant(c Constant) string {
	if strings.IndexAny(c.Key, "IJKLMN") == 0 {
		return c.Key + " = " + strconv.FormatFloat(c.Value, 'f', 0, 64)
	}
	return c.Key + " = " + shortest(c.Value)
}
