package constants

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Label names a labelled point: by its number, or as the Nth of its Type.
// The zero Label names none.
type Label struct {
	Number int
	Type   string // "LP", "BP", ...; empty if Number is set
	Nth    int    // from 1
}

const labelTypes = "LP BP HB UZ EP MX RG BT CP ZH PD TR GH HH"

// parseLabel reads a label such as "7", "LP1" or "bp2". A bare type means the
// first of that type, and "0" is the zero Label.
func parseLabel(text string) (Label, error) {
	s := strings.ToUpper(strings.TrimSpace(text))
	if n, err := strconv.Atoi(s); err == nil && n >= 0 {
		return Label{Number: n}, nil
	}
	if len(s) >= 2 && slices.Contains(strings.Fields(labelTypes), s[:2]) {
		if len(s) == 2 {
			return Label{Type: s, Nth: 1}, nil
		}
		if n, err := strconv.ParseUint(strings.TrimSpace(s[2:]), 10, 31); err == nil && n > 0 {
			return Label{Type: s[:2], Nth: int(n)}, nil
		}
	}
	return Label{}, fmt.Errorf("%q is not a label: write a number such as 7, or a type and a count from 1 such as LP1 (the types are %s)", text, labelTypes)
}

// IsZero reports whether the label names no point.
func (l Label) IsZero() bool { return l == Label{} }

// String returns the label as a user writes it.
func (l Label) String() string {
	if l.Type == "" {
		return strconv.Itoa(l.Number)
	}
	return l.Type + strconv.Itoa(l.Nth)
}
