package constants

import (
	"regexp"
	"slices"
	"strings"
)

// firstAUTOLine returns the first line that shows the text to be in AUTO's
// syntax, or 0. The table is nil if the text is not valid TOML; a text that is
// valid in both ways is AUTO's if it has one of the keys that only AUTO has.
func (s *source) firstAUTOLine(top *value) int {
	signs := `(?m)^[^{\n]*=[^\n]*,\s*\w+\s*=|\{\s*(-?\d+|'_*'|"_*")\s*:|[\d.][dD][-+]?\d|\A\s*\d+[\s,]+-?\d+[\s,]+\d`
	if top != nil {
		unused := func(v *value) bool { return unusedBecause(v.key) != "" }
		if !slices.ContainsFunc(top.items, unused) || top.get("NDIM") == nil || top.get("domain") != nil || top.get("run") != nil {
			return 0
		}
		signs = `(?i)NDIM`
	}
	if _, err := parseAUTO(s); err != nil {
		return 0
	}
	// Keys inside a table are parted by commas in TOML too.
	code := regexp.MustCompile(`\{[^{}:]*\}`).ReplaceAllStringFunc(s.code, func(t string) string { return strings.Repeat("_", len(t)) })
	if at := regexp.MustCompile(signs).FindStringIndex(code); at != nil {
		return s.lineAt(at[1] - 1)
	}
	return 0
}

// parseAUTO returns the table of a text in AUTO's syntax: KEY=value, parted by
// commas or blanks, or the older rows of numbers. A later value of a key wins.
func parseAUTO(src *source) (*value, error) {
	s := &scanner{text: src.text, place: src.place, stops: " \t#!"}
	top := &value{kind: table, place: src.name}
	if c := s.peek(); '0' <= c && c <= '9' {
		return top, readRows(s, top)
	}
	for s.peek() != 0 {
		start := s.at
		v, err := s.entry(0)
		if err != nil {
			if line := src.lineAt(start); src.advice(line) != "" {
				return nil, src.explain(line, "")
			}
			return nil, err
		}
		if _, code := src.line(src.lineAt(start)); strings.ContainsAny(code[:strings.IndexByte(code+"!", '!')], curlyQuotes) {
			return nil, src.explain(src.lineAt(start), "")
		}
		top.remove(top.get(v.key))
		top.items = append(top.items, v)
		s.accept(",;")
	}
	return top, nil
}

// readRows reads the constants of older versions of AUTO, which are known by
// their positions. What follows the numbers of a row is a comment.
func readRows(s *scanner, top *value) error {
	r := &reader{}
	next := func(key string) *value {
		s.accept(",")
		v, err := s.word("")
		if err != nil {
			v = &value{place: s.place(s.at)}
		}
		r.asReal(key, v)
		v.key = key
		return v
	}
	endRow := func() { s.at += strings.IndexByte(s.text[s.at:]+"\n", '\n') }
	for _, row := range []string{
		"NDIM IPS IRS ILP", "ICP", "NTST NCOL IAD ISP ISW IPLT NBC NINT", "NMX RL0 RL1 A0 A1",
		"NPR MXBF IID ITMX ITNW NWTN JAC", "EPSL EPSU EPSS", "DS DSMIN DSMAX IADS", "THL", "THU", "UZR",
	} {
		if strings.Contains(row, " ") {
			for key := range strings.FieldsSeq(row) {
				top.items = append(top.items, next(key))
			}
			endRow()
			continue
		}
		v := &value{kind: list, key: row, place: s.place(s.at)}
		for range r.asInteger("N"+row, next("N"+row), 0, maxNames) {
			if row == "ICP" {
				v.items = append(v.items, next(row))
				continue
			}
			endRow()
			v.items = append(v.items, &value{kind: list, place: v.place, items: []*value{next(row), next(row)}})
		}
		top.items = append(top.items, v)
		endRow()
	}
	return r.err
}

// remove deletes a value from anywhere in a tree, and returns the item of the
// root that held or was it, or nil.
func (v *value) remove(unwanted *value) *value {
	for i, item := range v.items {
		if item == unwanted {
			v.items = slices.Delete(v.items, i, i+1)
			return item
		}
		if unwanted != nil && item.remove(unwanted) != nil {
			return item
		}
	}
	return nil
}
