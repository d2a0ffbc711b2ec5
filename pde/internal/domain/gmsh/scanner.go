package gmsh

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
)

// A scanner reads the numbers of a file, as text or in binary. After a fault it
// yields zeros, and err says what and where the first was.
type scanner struct {
	data    []byte
	pos     int
	section string           // being read, such as "Nodes"
	order   binary.ByteOrder // nil in a text file
	wide    bool             // sizes take 8 bytes, not 4
	err     error
}

func (s *scanner) fail(format string, args ...any) {
	if s.err != nil {
		return
	}
	where := fmt.Sprintf("line %d", 1+bytes.Count(s.data[:min(s.pos, len(bytes.TrimSpace(s.data)))], []byte("\n")))
	if s.order != nil {
		where = fmt.Sprintf("byte %d", s.pos)
	}
	if s.section != "" {
		where += ", in $" + s.section
	}
	s.err = fmt.Errorf("%s: %s", where, fmt.Sprintf(format, args...))
}

// truncated reports that the file ends too soon.
func (s *scanner) truncated() {
	s.pos = len(s.data)
	s.fail("the file ends too soon: it is truncated; write it again with Gmsh")
}

// unexpected reports a wrong word. If it is the last, the file was cut there.
func (s *scanner) unexpected(word, wanted string) {
	if s.pos == len(s.data) {
		s.truncated()
	}
	s.fail("%.30q stands where %s belongs", word, wanted)
}

func isSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' }

// word returns the next run of characters between blanks, or "" at the end.
func (s *scanner) word() string {
	if s.err != nil {
		return ""
	}
	for s.pos < len(s.data) && isSpace(s.data[s.pos]) {
		s.pos++
	}
	start := s.pos
	for s.pos < len(s.data) && !isSpace(s.data[s.pos]) {
		s.pos++
	}
	return string(s.data[start:s.pos])
}

// rest returns what is left of the line, and moves to the next.
func (s *scanner) rest() []byte {
	line, _, _ := bytes.Cut(s.data[s.pos:], []byte("\n"))
	s.pos = min(s.pos+len(line)+1, len(s.data))
	return bytes.TrimSpace(line)
}

// endRecord makes sure, in a text file, that nothing is left on the line.
func (s *scanner) endRecord() {
	if pos := s.pos; s.order == nil && s.err == nil && len(s.rest()) > 0 {
		s.pos = pos
		s.fail("this line has too many numbers, or the one before too few")
	}
}

// raw returns the next n bytes.
func (s *scanner) raw(n int) []byte {
	if s.pos+n > len(s.data) {
		s.truncated()
	}
	if s.err != nil {
		return make([]byte, n)
	}
	s.pos += n
	return s.data[s.pos-n : s.pos]
}

// decimal reads a whole number that is text even in a binary file.
func (s *scanner) decimal() int {
	word := s.word()
	n, err := strconv.Atoi(word)
	if err != nil {
		s.unexpected(word, "a whole number")
		return 0
	}
	return n
}

// integer reads what the format calls an int.
func (s *scanner) integer() int {
	if s.order == nil {
		return s.decimal()
	}
	return int(int32(s.order.Uint32(s.raw(4))))
}

// size reads what the format calls a size_t.
func (s *scanner) size() int {
	if s.order == nil || !s.wide {
		return s.integer()
	}
	return int(s.order.Uint64(s.raw(8)))
}

func (s *scanner) float() float64 {
	if s.order != nil {
		return math.Float64frombits(s.order.Uint64(s.raw(8)))
	}
	word := s.word()
	x, err := strconv.ParseFloat(word, 64)
	if err != nil {
		s.unexpected(word, "a number, written with a decimal point,")
		return 0
	}
	return x
}

// times yields 0 to n−1 for a count from the file, until there is a fault.
func (s *scanner) times(n int) func(yield func(int) bool) {
	if n < 0 {
		s.fail("a count is %d", n)
	}
	return func(yield func(int) bool) {
		for i := 0; i < n && s.err == nil && yield(i); {
			i++
		}
	}
}

// list reads n numbers.
func (s *scanner) list(n int, next func() int) (all []int) {
	for range s.times(n) {
		all = append(all, next())
	}
	return all
}

// end reads the line that closes the section.
func (s *scanner) end() {
	if word := s.word(); word != "$End"+s.section {
		s.unexpected(word, "$End"+s.section+", by the counts above,")
	}
	s.section = ""
}

// skip passes over a section that is of no use.
func (s *scanner) skip() {
	if i := bytes.Index(s.data[s.pos:], []byte("$End"+s.section)); i >= 0 {
		s.pos += i
	} else {
		s.truncated()
	}
}
