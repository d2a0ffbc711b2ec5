package constants

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/pdeauto/pdeauto/auto/textfile"
)

// The names of the built-in columns.
const (
	errorName  = "error"
	timeName   = "t"
	periodName = "period"
	normName   = "L2-NORM"
)

func fieldName(number int) string     { return fmt.Sprintf("u%d", number) }
func parameterName(number int) string { return fmt.Sprintf("PAR(%d)", number) }

// readNames reads unames, NDIM, parnames and measures.
func (b *builder) readNames() {
	b.Fields = b.names("unames")
	n := b.integer("NDIM", max(len(b.Fields), 1), 1, maxNames)
	if v := b.get("unames"); len(b.Fields) > n || len(b.Fields) > 0 && len(b.Fields) < n && v.kind != table {
		b.failf(b.latest("NDIM", "unames"), "NDIM = %d, but unames names %d: make them agree, or leave NDIM out", n, len(b.Fields))
	}
	if n == 1 && len(b.Fields) == 0 {
		b.Fields = []string{"u"}
	}
	b.Fields = complete(b.Fields, n, fieldName)

	b.Parameters = b.names("parnames")
	if len(b.Parameters) == 0 || b.get("parnames").kind == table {
		n = max(b.largestParameterNumber(), 1)
	} else {
		n = 0
	}
	b.Parameters = complete(b.Parameters, n, parameterName)
	b.Measures = complete(b.names("measures"), 0, func(number int) string { return fmt.Sprintf("m%d", number) })
	b.checkClashes()
}

// names reads a list of names, or AUTO's table from numbers to names, whose
// gaps it leaves empty.
func (b *builder) names(key string) []string {
	v := b.get(key)
	if v == nil || v.kind != table {
		if len(v.elements()) > maxNames {
			b.failf(v, "%s holds more than %d names", key, maxNames)
		}
		return b.asNames(key, v)
	}
	var names []string
	for _, item := range v.items {
		number, err := strconv.Atoi(item.key)
		if err != nil || number < 1 || number > maxNames {
			b.expect(key, v, `a list of names such as ["a", "b"]`)
			return nil
		}
		names = append(names, make([]string, max(number-len(names), 0))...)
		names[number-1] = b.asName(key, item)
	}
	return names
}

func (r *reader) asNames(key string, v *value) []string {
	var names []string
	for _, item := range v.elements() {
		names = append(names, r.asName(key, item))
	}
	return names
}

func (r *reader) asName(key string, v *value) string {
	name := strings.TrimSpace(v.text)
	invisible := func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) }
	if name == "" || strings.ContainsFunc(name, invisible) || strings.ToValidUTF8(name, "") != name {
		r.expect("each of "+key, v, "a name, on one line and not empty")
	}
	return name
}

// complete extends names to n at least, and gives a default to each that is empty.
func complete(names []string, n int, name func(number int) string) []string {
	names = append(names, make([]string, max(n-len(names), 0))...)
	for i := range names {
		if names[i] == "" {
			names[i] = name(i + 1)
		}
	}
	return names
}

// checkClashes makes sure that every output column has a name of its own.
func (b *builder) checkClashes() {
	owner := map[string]string{normName: "the norm", errorName: "the measure that Exact adds"}
	for i, key := range []string{"unames", "parnames", "measures", "probes"} {
		for _, name := range [][]string{b.Fields, b.Parameters, b.Measures, b.probeNames()}[i] {
			other := owner[norm.NFC.String(name)]
			if name == timeName && b.Task == Evolve {
				other = "the time"
			}
			if other != "" {
				b.failf(b.latest(key, "unames", "parnames", "measures"), "%q in %s is already the name of %s: choose another", name, key, other)
			}
			owner[norm.NFC.String(name)] = "one of " + key
		}
	}
}

func (b *builder) probeNames() []string {
	var names []string
	for _, p := range b.Probes {
		names = append(names, p.Name)
	}
	return names
}

// columns returns the user's names of parameters, measures and probes.
func (b *builder) columns() []string {
	return slices.Concat(b.Parameters, b.Measures, b.probeNames())
}

// autoPeriod is the number of the parameter in which AUTO keeps the period.
const autoPeriod = 11

// namesPeriod reports whether a word means the period of an orbit. A name or a
// number that is one of the user's does not.
func (b *builder) namesPeriod(word string) bool {
	if find(word, b.columns()) >= 0 {
		return false
	}
	n, _ := parameterNumber(word)
	return strings.EqualFold(word, periodName) || b.Task == Periodic && n == autoPeriod && len(b.Parameters) < autoPeriod
}

// references returns the words that name or number parameters in any layer.
func (b *builder) references() []string {
	var words []string
	for _, layer := range b.layers {
		for _, v := range slices.Concat(layer.get("ICP").elements(), layer.get("extrema").elements()) {
			words = append(words, v.text)
		}
		for _, key := range []string{"PAR", "UZR", "UZSTOP"} {
			for _, v := range b.entries(key, layer.get(key)) {
				words = append(words, strings.TrimPrefix(v.key, "-"))
			}
		}
	}
	return words
}

// largestParameterNumber gives the count of parameters that have no names.
func (b *builder) largestParameterNumber() int {
	largest := 0
	for _, word := range b.references() {
		if n, ok := parameterNumber(word); ok && n <= maxNames {
			largest = max(largest, n)
		}
	}
	return largest
}

func (b *builder) mentionsParameters() bool {
	return len(b.get("parnames").elements()) > 0 || b.largestParameterNumber() > 0
}

// parameterNumber reads "3" or "PAR(3)".
func parameterNumber(word string) (int, bool) {
	word = strings.TrimSuffix(strings.TrimPrefix(strings.ToUpper(word), "PAR("), ")")
	return (&value{text: word}).integer()
}

// find returns the index of a name, or -1. Letter case, and the way that
// accents are encoded, matter only where they tell two names apart.
func find(name string, names []string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	name = norm.NFC.String(strings.TrimSpace(name))
	alike := func(other string) bool { return strings.EqualFold(name, norm.NFC.String(other)) }
	i := slices.IndexFunc(names, alike)
	if i >= 0 && slices.ContainsFunc(names[i+1:], alike) {
		return -1
	}
	return i
}

// index resolves a name or a 1-based number, found in v under key, among the
// names that source declares. After a fault it returns 0.
func (b *builder) index(key string, v *value, word string, names []string, source string) int {
	if i := find(word, names); i >= 0 {
		return i
	}
	n, numbered := parameterNumber(word)
	known := (&value{kind: list, items: quotedValues(names)}).brief()
	switch {
	case numbered && 1 <= n && n <= len(names):
		return n - 1
	case numbered:
		b.failf(v, "%s refers to number %d, but numbers run from 1 to %d, for %s", key, n, len(names), known)
	case word == "":
		b.expect("each of "+key, v, "a name or a number")
	case source != "unames" && !b.Given("parnames"):
		b.failf(v, "%s refers to %q, which is not declared: add parnames = [%s]", key, word, quote(word))
	default:
		nearest, _ := textfile.Nearest(word, names)
		b.failf(v, "%s refers to %q, which is not among %s %s; the nearest is %q", key, word, source, known, nearest)
	}
	return 0
}

func quotedValues(words []string) []*value {
	values := make([]*value, len(words))
	for i, word := range words {
		values[i] = &value{kind: quoted, text: word}
	}
	return values
}
