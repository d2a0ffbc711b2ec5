package store

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// unused adds underscores to a name until it is in none of the lists.
func unused(name string, taken ...[]string) string {
	for slices.ContainsFunc(taken, func(names []string) bool { return slices.Contains(names, name) }) {
		name += "_"
	}
	return name
}

// reserved holds the keys by which AUTO's parsers ask their own objects for the
// branch, the label and the like. A column or a parameter of that name would answer.
var reserved = []string{
	"BR", "PT", "TY", "LAB", "ISW", "NTST", "NCOL", "NPARI", "NDIM", "IPS", "IPRIV", "PAR",
	"TY number", "TY name", "Type number", "Type name", "Branch number", "Point number", "Label",
	"Active ICP", "Free Parameters", "Parameter NULL vector", "Parameters", "parameters",
	"rldot", "udotps", "data", "index", "section",
}

// namesForAUTO returns names as AUTO can take them: printable, distinct, and none
// of its own. Beyond the list, it counts on with the prefix, as in PAR(7). A name
// that must change gets underscores until it is not among those taken either.
func namesForAUTO(names []string, prefix string, taken ...[]string) []string {
	taken = append(taken, names)
	safe := make([]string, len(names))
	seen := make(map[string]bool)
	for i, name := range names {
		name = printable(name)
		digits, counted := strings.CutPrefix(name, prefix+"(")
		n, _ := strconv.Atoi(strings.TrimSuffix(digits, ")"))
		for clash := slices.Contains(reserved, name) || counted && n > len(names); clash || seen[name]; clash = false {
			name = unused(name+"_", taken...)
		}
		safe[i], seen[name] = name, true
	}
	return safe
}

// forAUTO is namesForAUTO for names that belong to the header.
func (h *Header) forAUTO(names []string, prefix string) []string {
	return namesForAUTO(names, prefix, h.Fields, h.Parameters, h.Measures)
}

// recordColumns names the columns of a record after the first. AUTO calls that
// one t and allows no other, so a field of that name gets an underscore. So does
// a coordinate that would hide a field or a parameter.
func (h *Header) recordColumns() []string {
	var names []string
	if h.Dim > 1 {
		for _, name := range []string{"x", "y", "z"}[:h.Dim] {
			names = append(names, unused(name, h.Fields, h.Parameters))
		}
	}
	for _, name := range h.Fields {
		if printable(name) == "t" {
			name = unused("t_", h.Fields, h.Parameters)
		}
		names = append(names, name)
	}
	return names
}

// dictionary returns AUTO's {1: 'a', 2: 'b'}, for printable names.
func dictionary(names []string) string {
	entries := make([]string, len(names))
	for i, name := range names {
		quote := "'"
		if strings.Contains(name, "'") {
			quote = `"`
		}
		entries[i] = oneBased(i) + ": " + quote + name + quote
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

// printable replaces what would break a line or its decoding. AUTO runs blanks
// together, and has no escapes, so a name with both kinds of quote has its
// apostrophes made typographic.
func printable(name string) string {
	if strings.Contains(name, `"`) {
		name = strings.ReplaceAll(name, "'", "’")
	}
	name = strings.Join(strings.Fields(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return '?'
		}
		return r
	}, name)), " ")
	if name == "" {
		return "?"
	}
	return name
}
