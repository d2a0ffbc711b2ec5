package store

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// parseHeader reads the lines of a header, less their leading 0.
func parseHeader(path string, lines []string) (*section, error) {
	s := new(section)
	version := 0
	for _, line := range lines {
		if text, ok := strings.CutPrefix(line, "# format "); ok {
			version, _ = strconv.Atoi(text) // 0 is refused below
		}
	}
	if version < 1 {
		return nil, problem.Inputf("%s was not written by pdeauto: a branch in it has no header with a format version", path)
	}
	if err := checkVersion(path, version); err != nil {
		return nil, err
	}
	if err := s.parseLimits(lines[0]); err != nil {
		return nil, err
	}
	for _, line := range lines[1:] {
		if fact, ok := strings.CutPrefix(line, "# "); ok {
			key, value, _ := strings.Cut(fact, " ")
			if err := s.parseFact(key, value); err != nil {
				return nil, fmt.Errorf("its header has a bad %q", key)
			}
		} else if !strings.HasPrefix(line, "PT ") {
			s.parseConstants(line)
		}
	}
	if len(s.par) != len(s.Parameters) {
		return nil, errors.New("its header has more or fewer values than parameters")
	}
	if err := s.validate(); err != nil {
		return nil, err
	}
	s.cells = s.storedColumns(version)
	return s, nil
}

func (s *section) parseLimits(line string) error {
	limits, err := parseAll(strings.Fields(line), parseFloat)
	if err != nil || len(limits) != len(s.Limits) {
		return errors.New("its header does not start with the four limits")
	}
	for i, limit := range limits {
		if math.Abs(limit) == math.MaxFloat64 {
			limit = math.Copysign(math.Inf(1), limit)
		}
		s.Limits[i] = limit
	}
	return nil
}

// parseConstants reads "KEY = number" for as long as the line has that form.
func (s *section) parseConstants(line string) {
	for words := strings.Fields(line); len(words) >= 3 && words[1] == "="; words = words[3:] {
		value, err := parseFloat(words[2])
		if err != nil {
			return
		}
		s.Constants = append(s.Constants, Constant{words[0], value})
	}
}

// parseFact is the inverse of one line of appendFacts. It passes over a key
// that it does not know, so that a later release may add some.
func (s *section) parseFact(key, value string) (err error) {
	switch key {
	case "dimension":
		s.Dim, err = strconv.Atoi(value)
	case "fields":
		s.Fields, err = unquoteAll(value)
	case "measures":
		s.Measures, err = unquoteAll(value)
	case "parameters":
		s.Parameters, err = unquoteAll(value)
	case "values":
		s.par, err = parseAll(strings.Fields(value), parseFloat)
	case "free":
		s.Free, err = parseAll(strings.Fields(value), func(word string) (int, error) {
			i, err := strconv.Atoi(word)
			return i - 1, err
		})
	case "curve":
		s.Curve = KindNamed(value)
	case "solutions":
		s.Periodic = value == "periodic"
	case "time":
		if s.Time = value == "free"; !s.Time {
			s.t, err = parseFloat(value)
		}
	case "from":
		s.From, err = strconv.Atoi(value)
	case "demo", "problem":
		s.Origin.Demo = key == "demo"
		s.Origin.Problem, err = strconv.Unquote(value)
	case "constants":
		s.Origin.Constants, err = strconv.Unquote(value)
	case "overrides":
		s.Origin.Overrides, err = unquoteAll(value)
	}
	return err
}

// unquoteAll reads quoted strings that are parted by blanks.
func unquoteAll(text string) ([]string, error) {
	var quoted []string
	for text != "" {
		word, err := strconv.QuotedPrefix(text)
		if err != nil {
			return nil, err
		}
		quoted = append(quoted, word)
		text = strings.TrimLeft(text[len(word):], " ")
	}
	return parseAll(quoted, strconv.Unquote)
}

// validate checks what the layout of the rows and records relies on.
func (h *Header) validate() error {
	switch {
	case h.Dim < 0 || h.Dim > 3:
		return fmt.Errorf("its header gives the dimension %d", h.Dim)
	case len(h.Fields) == 0:
		return errors.New("its header names no field")
	case !slices.Contains([]Kind{None, LP, BP, HB}, h.Curve):
		return fmt.Errorf("its header speaks of a curve of %v points", h.Curve)
	}
	for _, i := range h.Free {
		if i < 0 || i >= len(h.Parameters) {
			return fmt.Errorf("its header frees parameter %d of %d", i+1, len(h.Parameters))
		}
	}
	return nil
}
