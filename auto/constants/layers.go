package constants

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A reader reads keys from layers of tables, of which the last wins: the top
// level, the stage, and then one for each override. It keeps the first fault
// and goes on with harmless values, so its callers check only once.
type reader struct {
	layers []*value
	err    error
}

const (
	topLayer = iota
	stageLayer
	firstOverrideLayer
)

// rank returns the index of the last layer that has a key, or -1.
func (r *reader) rank(key string) int {
	for i, layer := range slices.Backward(r.layers) {
		if layer.get(key) != nil {
			return i
		}
	}
	return -1
}

// get returns the value of a key that wins, or nil.
func (r *reader) get(key string) *value {
	if i := r.rank(key); i >= 0 {
		return r.layers[i].get(key)
	}
	return nil
}

// latest returns the value of the key from the highest layer. It takes the
// blame when keys contradict each other.
func (r *reader) latest(keys ...string) *value {
	return r.get(slices.MaxFunc(keys, func(a, b string) int { return r.rank(a) - r.rank(b) }))
}

func (r *reader) failf(v *value, format string, args ...any) {
	if r.err == nil {
		r.err = v.faultf(format, args...)
	}
}

// expect reports that what is called name should be something other than v.
func (r *reader) expect(name string, v *value, wanted string) {
	if matches(`^[-+]?\d+,\d+$`, v.text) {
		wanted += ", with a point and no decimal comma"
	}
	r.failf(v, "%s must be %s, not %s", name, wanted, v.brief())
}

// integer reads a key that is a whole number from lo to hi.
func (r *reader) integer(key string, otherwise, lo, hi int) int {
	v := r.get(key)
	if v == nil {
		return otherwise
	}
	return r.asInteger(key, v, lo, hi)
}

func (r *reader) asInteger(name string, v *value, lo, hi int) int {
	n, ok := v.integer()
	if ok && lo <= n && n <= hi {
		return n
	}
	if x, _ := v.number(); hi == unlimited && x <= unlimited {
		r.expect(name, v, fmt.Sprintf("a whole number, %d or more", lo))
	} else {
		r.expect(name, v, fmt.Sprintf("a whole number from %d to %d", lo, hi))
	}
	return lo
}

// unlimited is the largest count.
const unlimited = math.MaxInt32

// real reads a key that is a finite number.
func (r *reader) real(key string, otherwise float64) float64 {
	v := r.get(key)
	if v == nil {
		return otherwise
	}
	return r.asReal(key, v)
}

func (r *reader) asReal(name string, v *value) float64 {
	x, ok := v.number()
	if !ok {
		r.expect(name, v, "a number")
	} else if math.IsNaN(x) || math.IsInf(x, 0) {
		r.failf(v, "%s must be a finite number, not %s", name, v.brief())
		return 0
	}
	return x
}

func (r *reader) asReals(name string, v *value) []float64 {
	var xs []float64
	for _, item := range v.elements() {
		xs = append(xs, r.asReal(name, item))
	}
	return xs
}

// positive reads a key that is a finite number above 0.
func (r *reader) positive(key string, otherwise float64) float64 {
	x := r.real(key, otherwise)
	if x <= 0 {
		r.expect(key, r.get(key), "positive")
		return otherwise
	}
	return x
}

// on reads a switch that is on by default: a truth value, or a number that is
// 0 for off.
func (r *reader) on(key string) bool {
	v := r.get(key)
	if v == nil {
		return true
	}
	if n, ok := v.integer(); ok {
		return n != 0
	}
	if spelling("true yes on false no off", v.text) == "" {
		r.expect(key, v, "true or 1, or false or 0")
	}
	return spelling("true yes on", v.text) != ""
}

// choice reads one of the blank-separated words; the first is the default.
func (r *reader) choice(name string, v *value, words string) string {
	choices := strings.Fields(words)
	if v == nil {
		return choices[0]
	}
	word := spelling(words, strings.TrimSpace(v.text))
	if word == "" {
		r.expect(name, v, `"`+strings.Join(choices, `" or "`)+`"`)
	}
	return word
}

// entries returns the items of a table. As in AUTO, a list of pairs
// [key, value] is a table too; a plain list has the keys 1, 2, ...
func (r *reader) entries(name string, v *value) []*value {
	if v == nil {
		return nil
	}
	if v.kind == table {
		return v.items
	}
	if v.kind != list {
		r.expect(name, v, "a table such as { lambda = 1.0 }, or "+name+".lambda=1.0 on the command line")
	}
	entries := make([]*value, len(v.items))
	for i, item := range v.items {
		entry := *item
		entry.key = fmt.Sprint(i + 1)
		if item.kind == list && len(item.items) == 2 && item.items[0].scalar() {
			entry = *item.items[1]
			entry.key = item.items[0].text
		}
		entries[i] = &entry
	}
	return entries
}
