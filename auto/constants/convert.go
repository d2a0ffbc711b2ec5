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
// The notes say what it changed or dropped. A file that asks for a computation
// which pdeauto lacks is refused. The name is used in messages.
func Convert(name string, data []byte) (text []byte, notes []string, err error) {
	src, err := newSource(name, data)
	if err != nil {
		return nil, nil, err
	}
	if strings.TrimSpace(src.code) == "" {
		return nil, nil, fmt.Errorf("%s holds no constants", name)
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
	c.useNumbers()
	if err := c.convertTask(); err != nil {
		return nil, nil, err
	}
	if err := c.convertSpecialPoints(); err != nil {
		return nil, nil, err
	}
	c.convertBounds()
	c.declareNames()
	c.convertMesh()
	c.dropUnused()
	set, err := c.dropFaults()
	if err != nil {
		return nil, nil, err
	}
	c.useNames(set)
	text = c.text()
	if values := c.top.get("PAR"); !set.From.IsZero() && len(values.items) > 0 {
		text = fmt.Appendf(text, "\n[[run]]\nPAR = %s\n", values)
		c.notef("repeated PAR in a [[run]] stage, where it overrides the stored values of a restart as it does in AUTO")
	}
	return text, c.notes, nil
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
	// fields and parameters are the declared names, with gaps left empty.
	fields, parameters []string
	reserved           []string // the names that the task gives a meaning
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

func (c *converter) drop(key, reason string) {
	if v := c.top.remove(c.top.get(key)); v != nil {
		c.notef("dropped %s = %s: %s", key, v.brief(), reason)
	}
}

// normalizeTables turns lists of pairs into tables.
func (c *converter) normalizeTables() {
	for key := range strings.FieldsSeq("PAR UZR UZSTOP THL THU unames parnames") {
		v := c.top.get(key)
		if v != nil && v.kind == list && (len(v.items) == 0 || v.items[0].kind == list || !strings.HasPrefix(key, "UZ")) {
			v.kind, v.items = table, new(reader).entries(key, v)
		} else if v != nil && v.scalar() && strings.HasSuffix(key, "names") {
			c.put(key, &value{kind: table, place: v.place, items: []*value{{kind: v.kind, key: "1", text: v.text}}})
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

// tuningKeys say how to compute and not what, so their defaults can stand in.
const tuningKeys = "NTST NCOL IAD DSMIN DSMAX IADS NPR EPSL EPSU EPSS ITNW NWTN ITMX THL THU IID"

// dropFaults removes, one by one, the values that a run would refuse and can do
// without, and returns the constants that remain. Any other fault is an error.
func (c *converter) dropFaults() (*Set, error) {
	for drops := 0; ; drops++ {
		set, err := build("", []*value{c.top})
		var f *fault
		if !errors.As(err, &f) {
			return set, err
		}
		listed := c.top.get("ICP").elements()
		printedOnly := len(listed) > 1 && f.value == listed[len(listed)-1] // or else ICP is then too short
		holder := c.top.remove(f.value)
		if holder == nil || drops > maxDrops || !printedOnly && spelling(tuningKeys, holder.key) == "" {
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
