package constants

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// A scanner reads the loose syntax of overrides and of AUTO's files: lists in
// brackets, tables in braces with = or :, and words with or without quotes.
type scanner struct {
	text  string
	at    int
	place func(offset int) string
	// stops are the characters that end a word without quotes, besides those
	// of the syntax.
	stops string
}

func (s *scanner) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %s", s.place(s.at), fmt.Sprintf(format, args...))
}

// peek skips blanks and comments, and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for comment := false; s.at < len(s.text); s.at++ {
		switch c := s.text[s.at]; {
		case c == '\n':
			comment = false
		case strings.IndexByte("#!", c) >= 0 && strings.IndexByte(s.stops, c) >= 0:
			comment = true
		case !comment && c != ' ' && c != '\t':
			return c
		}
	}
	return 0
}

// accept consumes the next byte if it is one of set.
func (s *scanner) accept(set string) bool {
	if c := s.peek(); c == 0 || strings.IndexByte(set, c) < 0 {
		return false
	}
	s.at++
	return true
}

func (s *scanner) value(depth int) (*value, error) {
	s.peek()
	v := &value{place: s.place(s.at)}
	var closer string
	var item func(int) (*value, error)
	switch {
	case depth > maxNesting:
		return nil, s.errorf("too many brackets are open")
	case s.accept("["):
		v.kind, closer, item = list, "]", s.value
	case s.accept("("):
		v.kind, closer, item = list, ")", s.value
	case s.accept("{"):
		v.kind, closer, item = table, "}", s.entry
	default:
		return s.word("")
	}
	for !s.accept(closer) {
		if s.peek() == 0 {
			return nil, v.faultf("a closing %s is missing", closer)
		}
		next, err := item(depth + 1)
		if err != nil {
			return nil, err
		}
		v.items = append(v.items, next)
		s.accept(",")
	}
	return v, nil
}

// entry reads key = value.
func (s *scanner) entry(depth int) (*value, error) {
	key, err := s.word("=:")
	if err != nil {
		return nil, err
	}
	if !s.accept("=:") {
		return nil, key.faultf("expected = and a value after %s", key.brief())
	}
	v, err := s.value(depth)
	if err != nil {
		return nil, err
	}
	v.key = key.text
	return v, nil
}

// word reads a scalar. Without quotes it also ends at any of stops, and may
// hold balanced parentheses, as PAR(1) does.
func (s *scanner) word(stops string) (*value, error) {
	first := s.peek()
	v := &value{place: s.place(s.at)}
	rest := s.text[s.at:]
	if first == '"' || first == '\'' {
		text, _, closed := strings.Cut(rest[1:], rest[:1])
		if !closed || strings.Contains(text, "\n") {
			return nil, s.errorf("a closing quote is missing")
		}
		s.at += len(text) + 2
		v.kind, v.text = quoted, text
		return v, nil
	}
	open := 0
	end := strings.IndexFunc(rest, func(r rune) bool {
		switch r {
		case '(':
			open++
		case ')':
			open--
		}
		return open < 0 || strings.ContainsRune(",[]{}\n"+stops+s.stops, r)
	})
	if end < 0 {
		end = len(rest)
	}
	if v.text = strings.TrimSpace(rest[:end]); v.text == "" {
		return nil, s.errorf("a value is missing")
	}
	s.at += end
	return v, nil
}

// parseOverride returns the table, of one entry, for an argument KEY=value.
func parseOverride(arg string) (*value, error) {
	place := "argument " + arg
	if strings.ContainsFunc(arg, unicode.IsControl) {
		place = fmt.Sprintf("argument %q", arg)
	}
	path, text, ok := splitOverride(arg)
	if !ok {
		return nil, errors.New(place + ": write KEY=value with no blank round the =, such as NCOL=6 or PAR.eps=0.1")
	}
	v, err := parseOverrideValue(place, path[len(path)-1], text)
	if err != nil {
		return nil, err
	}
	for i := len(path) - 1; i >= 0; i-- {
		v.key = path[i]
		v = &value{kind: table, items: []*value{v}, place: place, patch: true}
	}
	return v, nil
}

// splitOverride splits KEY=value into the parts of the key, and the value. The
// name in PAR.name may hold dots, start with =, or be quoted; PAR(name) is the same.
func splitOverride(arg string) (path []string, text string, ok bool) {
	end := strings.IndexAny(arg, ".(=")
	if end <= 0 {
		return nil, "", false
	}
	key, rest := strings.TrimSpace(arg[:end]), arg[end+1:]
	if arg[end] == '=' {
		return []string{key}, rest, true
	}
	closer := "="
	switch {
	case rest == "":
		return nil, "", false
	case arg[end] == '(':
		closer = ")="
	case len(rest) > 1 && (rest[0] == '"' || rest[0] == '\''):
		closer, rest = rest[:1]+"=", rest[1:]
	}
	name, text, ok := strings.Cut(rest[1:], closer)
	name = strings.TrimSpace(rest[:1] + name)
	if strings.EqualFold(key, "domain") {
		return append([]string{key}, strings.Split(name, ".")...), text, ok
	}
	if dot := strings.LastIndex(name, "."); dot > 0 && strings.EqualFold(key, "probes") && spelling(probeKeys, name[dot+1:]) != "" {
		return []string{key, name[:dot], name[dot+1:]}, text, ok
	}
	return []string{key, name}, text, ok
}

// parseOverrideValue reads the text after the =, from which a shell may have
// taken the quotes. Words parted by commas are a list even without brackets.
func parseOverrideValue(place, key, text string) (*value, error) {
	text = strings.TrimSpace(text)
	all := &value{kind: list, place: place}
	if strings.EqualFold(key, "mesh") && text != "" && !strings.ContainsAny(text[:1], `"'`) {
		return &value{kind: quoted, text: text, place: place}, nil
	}
	if !strings.ContainsAny(text, `"'`) {
		text = strings.Map(plain, text)
	}
	switch {
	case strings.ContainsAny(mask(text), curlyQuotes):
		return nil, all.faultf("curly quotes: write straight ones, or none")
	case matches(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`, text):
		return nil, all.faultf("this looks like %s; a list goes in brackets, as [1,2]", decimalComma)
	}
	s := scanner{text: text, place: func(int) string { return place }}
	for len(all.items) == 0 || s.accept(",") {
		v, err := s.value(0)
		if err != nil {
			return nil, fmt.Errorf("%w; if the shell has split the argument, put it in 'single quotes'", err)
		}
		all.items = append(all.items, v)
	}
	if s.peek() != 0 {
		return nil, all.faultf("unexpected %q; if the shell has split the argument, put it in 'single quotes'", text[s.at:])
	}
	if len(all.items) == 1 {
		return all.items[0], nil
	}
	return all, nil
}
