package constants

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// A value is a scalar, a list or a table, whichever syntax it was written in.
// A scalar is kept as text until its key says what type it should have.
type value struct {
	kind  kind
	key   string // its name in its table
	text  string
	items []*value // of a list or table, in the order written
	place string   // such as "c.bratu.toml:3"
	// patch marks a table made by a dotted override, which changes single
	// entries of the table below it.
	patch bool
}

type kind int

const (
	bare   kind = iota // a number, a truth value or a word without quotes
	quoted             // a string
	list
	table
)

// A fault is an error that knows the value to blame.
type fault struct {
	value   *value
	message string
}

func (f *fault) Error() string { return f.value.place + ": " + f.message }

func (v *value) faultf(format string, args ...any) error {
	return &fault{v, fmt.Sprintf(format, args...)}
}

// get returns the entry of a table under a key in any letter case, or nil.
// The table may be nil.
func (v *value) get(key string) *value {
	if v == nil {
		return nil
	}
	for _, item := range v.items {
		if strings.EqualFold(item.key, key) {
			return item
		}
	}
	return nil
}

// elements returns the items of a list; anything else counts as a list of one.
func (v *value) elements() []*value {
	switch {
	case v == nil:
		return nil
	case v.kind == list:
		return v.items
	}
	return []*value{v}
}

func (v *value) scalar() bool { return v.kind == bare || v.kind == quoted }

// number reads a scalar as a real, with Fortran's exponent D too.
func (v *value) number() (float64, bool) {
	if !v.scalar() {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.Map(func(r rune) rune {
		if r == 'd' || r == 'D' {
			return 'e'
		}
		return r
	}, strings.TrimSpace(v.text)), 64)
	return x, err == nil || math.IsInf(x, 0)
}

// integer reads a scalar as a whole number that fits in 32 bits.
func (v *value) integer() (int, bool) {
	x, ok := v.number()
	if !ok || x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
		return 0, false
	}
	return int(x), true
}

// String returns the value as TOML.
func (v *value) String() string {
	parts := make([]string, len(v.items))
	for i, item := range v.items {
		parts[i] = item.String()
		if v.kind == table {
			parts[i] = quoteKey(item.key) + " = " + parts[i]
		}
	}
	switch {
	case v.kind == list:
		return "[" + strings.Join(parts, ", ") + "]"
	case v.kind == table && len(parts) == 0:
		return "{}"
	case v.kind == table:
		return "{ " + strings.Join(parts, ", ") + " }"
	case v.kind == quoted:
		return quote(v.text)
	}
	if n, err := strconv.ParseInt(v.text, 10, 64); err == nil {
		return strconv.FormatInt(n, 10)
	}
	if x, ok := v.number(); ok {
		return formatReal(x)
	}
	if word := strings.ToLower(v.text); word == "true" || word == "false" {
		return word
	}
	return quote(v.text)
}

// brief is String, cut to the length that suits a message.
func (v *value) brief() string {
	if text := []rune(v.String()); len(text) > 60 {
		return string(text[:57]) + "..."
	}
	return v.String()
}

// formatReal returns the shortest TOML float that reads back as x.
func formatReal(x float64) string {
	text := strings.ToLower(strconv.FormatFloat(x, 'g', -1, 64))
	if !strings.ContainsAny(text, ".en") {
		text += ".0"
	}
	return text
}

// quote returns a TOML string.
func quote(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}

func quoteKey(key string) string {
	if matches(`^[\w-]+$`, key) {
		return key
	}
	return quote(key)
}

// matches reports whether a constant pattern matches. Patterns are compiled
// where they are needed, which keeps them out of the program's start-up.
func matches(pattern, text string) bool { return regexp.MustCompile(pattern).MatchString(text) }
