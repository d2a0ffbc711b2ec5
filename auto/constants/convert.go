package constants

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// Convert turns constants in AUTO's own syntax into TOML that [Parse] accepts.
// The notes say what it changed or dropped. The name is used in messages.
func Convert(name string, data []byte) (text []byte, notes []string, err error) {
	src, err := newSource(name, data)
	if err != nil {
		return nil, nil, err
	}
	if isOurs(src) {
		return nil, nil, fmt.Errorf("%s is TOML already, and needs no converting", name)
	}
	top, err := parseAUTO(src)
	if err != nil {
		return nil, nil, err
	}
	if len(top.items) > maxNames {
		return nil, nil, fmt.Errorf("%s holds too many keys to be a constants file", name)
	}
	c := &converter{top: top}
	c.normalizeTables()
	c.convertTask()
	c.convertStops()
	c.convertMesh()
	c.dropUnused()
	set, err := c.dropFaults()
	if err != nil {
		return nil, nil, err
	}
	c.useNames(set)
	return c.text(), c.notes, nil
}

// isOurs reports whether a file is TOML and nothing says that it was written
// for AUTO. Converting it would misread NTST.
func isOurs(src *source) bool {
	top, err := parseTOML(src)
	if err != nil {
		return false
	}
	marksAUTO := func(v *value) bool {
		n, _ := v.integer()
		key := strings.ToUpper(v.key)
		return unusedBecause(key) != "" || key == "NDIM" || key == "NTST" && n >= implausibleDepth
	}
	return top.get("domain") != nil || top.get("run") != nil || !slices.ContainsFunc(top.items, marksAUTO)
}

const implausibleDepth = 10

// A converter edits the table of one of AUTO's files until it is one of ours.
type converter struct {
	top   *value
	notes []string
}

func (c *converter) notef(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

func (c *converter) integer(key string) (int, bool) {
	if v := c.top.get(key); v != nil {
		return v.integer()
	}
	return 0, false
}

// put adds or replaces a key.
func (c *converter) put(key string, v *value) {
	c.top.remove(c.top.get(key))
	v.key = key
	c.top.items = append(c.top.items, v)
}

func (c *converter) change(key string, n int, reason string) {
	v := c.top.get(key)
	c.notef("changed %s from %s to %d: %s", key, v.text, n, reason)
	v.text = strconv.Itoa(n)
}

// normalizeTables turns lists of pairs into tables.
func (c *converter) normalizeTables() {
	for key := range strings.FieldsSeq("PAR UZR UZSTOP THL THU unames parnames") {
		v := c.top.get(key)
		if v != nil && v.kind == list && (len(v.items) == 0 || v.items[0].kind == list || key == "PAR") {
			v.kind, v.items = table, new(reader).entries(key, v)
		}
	}
}

// autoTime is the number of the parameter in which AUTO keeps the time.
const autoTime = "14"

func (c *converter) convertTask() {
	switch ips, given := c.integer("IPS"); {
	case given && ips == 0:
		c.change("IPS", 4, "steady states without stability")
	case ips == 11 || ips == 17:
		c.change("IPS", 1, "steady states with stability")
	case ips == 14 || ips == 16:
		c.change("IPS", -2, "time integration")
	}
	if ips, _ := c.integer("IPS"); ips != -2 {
		return
	}
	for _, v := range c.top.get("ICP").elements() {
		if v.text == autoTime {
			v.text = timeName
		}
	}
	for _, key := range []string{"UZR", "UZSTOP"} {
		for _, sign := range []string{"", "-"} {
			if v := c.top.get(key).get(sign + autoTime); v != nil {
				v.key = sign + timeName
				c.notef("changed parameter %s in %s to t, the time", autoTime, key)
			}
		}
	}
	if end := c.top.get("RL1"); end != nil && c.top.get("TEND") == nil {
		end.key = "TEND"
		c.notef("changed RL1 to TEND: the time at which the integration ends")
	}
}

// convertStops moves the stopping rules in SP, such as LP2, to STOP.
func (c *converter) convertStops() {
	stop := &value{kind: list, items: c.top.get("STOP").elements()}
	for _, v := range c.top.get("SP").elements() {
		if label, err := parseLabel(v.text); err == nil && label.Type != "" && len(v.text) > len(label.Type) {
			stop.items = append(stop.items, v)
			c.put("STOP", stop)
			c.notef("moved %s from SP to STOP", label)
		}
	}
}

// deepest is the largest depth that Convert chooses, since its cost grows
// fourfold a level in the plane.
const deepest = 5

func (c *converter) convertMesh() {
	if n, _ := c.integer("NTST"); n > 0 {
		depth := min(bits.Len(uint(n-1)), deepest)
		c.change("NTST", depth, fmt.Sprintf("it is a depth here, not a count of intervals, and gives %d elements in each direction", 1<<depth))
	}
	if n, _ := c.integer("IAD"); n > 0 {
		c.notef("kept IAD = %d, which here adds and removes elements to reach the error TOL; 0 keeps the mesh fixed", n)
	}
}

func (c *converter) dropUnused() {
	for _, v := range slices.Clone(c.top.items) {
		if spelling(topKeys, v.key) != "" && spelling("domain run", v.key) == "" {
			continue
		}
		c.top.remove(v)
		if reason := unusedBecause(v.key); reason != "" {
			c.notef("dropped %s = %s: %s", v.key, v.brief(), reason)
		} else {
			c.notef("dropped %s = %s: there is no such key", quoteKey(v.key), v.brief())
		}
	}
}

// dropFaults removes the values that a run would refuse, one by one, and
// returns the constants that remain.
func (c *converter) dropFaults() (*Set, error) {
	for drops := 0; ; drops++ {
		set, err := build("", []*value{c.top})
		var f *fault
		if !errors.As(err, &f) {
			return set, err
		}
		holder := c.top.remove(f.value)
		if holder == nil || drops > maxDrops {
			return nil, err
		}
		if holder == f.value {
			c.notef("dropped %s = %s: %s", holder.key, holder.brief(), f.message)
		} else {
			c.notef("dropped a part of %s: %s", holder.key, f.message)
		}
	}
}

const maxDrops = 100

// useNames rewrites the keys that hold names or numbers of parameters and
// fields, from the constants that they gave.
func (c *converter) useNames(s *Set) {
	names := func(key string, words []string, wanted bool) {
		if wanted {
			c.put(key, &value{kind: list, items: quotedValues(words)})
		}
	}
	names("unames", s.Fields, true)
	names("parnames", s.Parameters, s.Given("parnames") || s.Given("ICP") || s.Given("PAR") || s.Given("UZR") || s.Given("UZSTOP"))
	var listed []string
	for _, i := range s.Listed {
		listed = append(listed, s.Parameters[i])
	}
	names("ICP", listed, s.Given("ICP"))
	c.top.remove(c.top.get("NDIM"))

	b := &builder{Set: s}
	for key, known := range map[string][]string{"PAR": s.Parameters, "THL": s.Parameters, "THU": s.Fields} {
		entries := b.entries(key, c.top.get(key))
		for _, v := range entries {
			v.key = known[b.index(key, v, v.key, known, "")]
		}
		c.put(key, &value{kind: table, items: entries})
	}
	c.put("UZR", &value{kind: table})
	c.put("UZSTOP", &value{kind: table})
	for _, target := range s.Targets {
		t := c.top.get("UZR")
		if target.Stop {
			t = c.top.get("UZSTOP")
		}
		i := slices.IndexFunc(t.items, func(v *value) bool { return v.key == target.Name })
		if i < 0 {
			i, t.items = len(t.items), append(t.items, &value{kind: list, key: target.Name})
		}
		t.items[i].items = append(t.items[i].items, &value{text: formatReal(target.Value)})
	}
}

func (c *converter) text() []byte {
	text := []byte("# Converted from AUTO's syntax. Without a [domain] table the domain is the unit\n" +
		"# square; for an interval, end the file with [domain] and x = [0.0, 1.0].\n\n")
	for key := range strings.FieldsSeq(topKeys) {
		if v := c.top.get(key); v != nil && (v.scalar() || len(v.items) > 0) {
			text = fmt.Appendf(text, "%-8s = %s\n", key, v)
		}
	}
	return text
}
