package constants

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// declared returns the names that unames or parnames gives, by number from 1,
// with gaps left empty. A name that a run would refuse is dropped.
func (c *converter) declared(key string) []string {
	var names []string
	for _, v := range new(reader).entries(key, c.top.get(key)) {
		r := new(reader)
		name := r.asName(key, v)
		number, err := strconv.Atoi(v.key)
		if r.err != nil || err != nil || number < 1 || number > maxNames {
			c.notef("dropped the name %s of %s in %s: it is not a name with a number from 1 to %d", v.brief(), quoteKey(v.key), key, maxNames)
			continue
		}
		names = append(names, make([]string, max(number-len(names), 0))...)
		names[number-1] = name
	}
	return names
}

// A mention is a place where a key names or numbers a parameter or a field.
type mention struct {
	key    string
	holder *value
	word   *string // without the sign that means a stop
	sign   string
}

func (m mention) number() int {
	n, _ := parameterNumber(strings.TrimPrefix(*m.word, m.sign))
	return n
}

func (m mention) set(word string) { *m.word = m.sign + word }

// mentions returns those in some blank-separated keys.
func (c *converter) mentions(keys string) (all []mention) {
	for key := range strings.FieldsSeq(keys) {
		t := c.top.get(key)
		if key == "ICP" {
			for _, v := range t.elements() {
				all = append(all, mention{key: key, holder: v, word: &v.text})
			}
		} else if t != nil && t.kind == table {
			for _, v := range t.items {
				m := mention{key: key, holder: v, word: &v.key}
				if strings.HasPrefix(key, "UZ") && strings.HasPrefix(v.key, "-") {
					m.sign = "-"
				}
				all = append(all, m)
			}
		}
	}
	return all
}

const parameterKeys = "ICP PAR THL UZR UZSTOP"

// useNumbers turns names into numbers, so that names can change without moving
// anything.
func (c *converter) useNumbers() {
	c.fields, c.parameters = c.declared("unames"), c.declared("parnames")
	for keys, names := range map[string][]string{parameterKeys: c.parameters, "THU": c.fields} {
		for _, m := range c.mentions(keys) {
			if word := strings.TrimPrefix(*m.word, m.sign); word != "" && (m.number() == 0 || m.holder.kind == quoted && m.key == "ICP") {
				if i := find(word, names); i >= 0 {
					m.set(strconv.Itoa(i + 1))
				}
			}
		}
	}
}

// release takes a parameter that AUTO reserves out of the user's, and gives its
// targets the name that the quantity has here.
func (c *converter) release(number int, name, meaning string) {
	if number <= len(c.parameters) {
		for c.parameters[number-1] = ""; len(c.parameters) > 0 && c.parameters[len(c.parameters)-1] == ""; {
			c.parameters = c.parameters[:len(c.parameters)-1]
		}
	}
	c.reserved = append(c.reserved, name)
	for _, m := range c.mentions(parameterKeys) {
		switch {
		case m.number() != number:
		case strings.HasPrefix(m.key, "UZ"):
			m.set(name)
			c.notef("changed parameter %d in %s to %s", number, m.key, name)
		case m.key == "ICP":
			m.set(name)
		default:
			c.top.remove(m.holder)
			c.notef("dropped %s of parameter %d, %s: that is %s, and no parameter here", m.key, number, m.holder.brief(), meaning)
		}
	}
}

// declareNames writes unames and parnames out in full. Every parameter that the
// equations may read gets an entry, and no two columns keep one name.
func (c *converter) declareNames() {
	count, _ := c.integer("NPAR")
	for _, m := range c.mentions("ICP PAR UZR UZSTOP") {
		count = max(count, m.number())
	}
	parameters := complete(c.parameters, min(count, maxNames), parameterName)
	if c.top.remove(c.top.get("NPAR")) == nil && len(parameters) > 0 {
		c.notef("parnames ends with %s, the last that the file mentions: add any further parameters that the equations read", parameters[len(parameters)-1])
	}
	fields := c.fields
	count, given := c.integer("NDIM")
	if given && 0 < count && count < len(fields) {
		c.notef("dropped the names in unames beyond NDIM = %d", count)
		fields = fields[:count]
	}
	if count <= 1 && len(fields) == 0 {
		fields = []string{"u"}
	}
	fields = complete(fields, min(count, maxNames), fieldName)

	taken := map[string]bool{errorName: true, normName: true}
	reserved := func(name string) bool { return find(name, c.reserved) >= 0 }
	for _, group := range []struct {
		key   string
		names []string
	}{{"parnames", parameters}, {"unames", fields}} {
		for i, name := range group.names {
			if n, isNumber := parameterNumber(name); isNumber && n != i+1 || strings.HasPrefix(name, "-") {
				group.names[i] = "_" + name
			}
			for taken[norm.NFC.String(group.names[i])] || reserved(group.names[i]) {
				group.names[i] += "_"
			}
			if taken[norm.NFC.String(group.names[i])] = true; group.names[i] != name {
				c.notef("renamed %s to %s in %s: the name has another meaning already", quote(name), quote(group.names[i]), group.key)
			}
		}
		c.put(group.key, &value{kind: list, items: quotedValues(group.names), place: c.top.place})
	}
}

// useNames rewrites the keys that hold numbers of parameters and fields, from
// the constants that they gave.
func (c *converter) useNames(s *Set) {
	if s.Given("ICP") {
		var listed []string
		for _, i := range s.Listed {
			listed = append(listed, s.Parameters[i])
		}
		c.put("ICP", &value{kind: list, items: quotedValues(listed)})
	}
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
