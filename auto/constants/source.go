package constants

import (
	"fmt"
	"regexp"
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pdeauto/pdeauto/auto/textfile"
)

const (
	maxFileSize = 16 << 20
	maxNesting  = 16
	curlyQuotes = "“”„‘’‚«»"
)

// A source is the decoded text of a constants file.
type source struct {
	name, text string
	// code is text with comments blanked and the insides of strings turned to
	// underscores, byte for byte, so that searches see the syntax alone.
	code   string
	starts []int // the offset of each line
}

// newSource decodes a file and mends what has only one meaning.
func newSource(name string, data []byte) (*source, error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s is too large to be a constants file", name)
	}
	decoded, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	s := &source{name: name}
	s.setText(string(decoded))
	for _, n := range textfile.Guessed(data) {
		if text, code := s.line(n); !isASCII(text[:len(strings.TrimRight(code, " \n"))]) {
			return nil, s.errorf(n, "this line has letters outside a comment in an unknown code page: save the file as UTF-8")
		}
	}
	if !isASCII(s.code) {
		s.setText(s.mended())
	}
	return s, s.checkNesting()
}

// checkNesting refuses values that lie too deep, by brackets or by the dots of a
// key, before the TOML library spends time and memory on them.
func (s *source) checkNesting() error {
	depth, dots := 0, 0
	last, spaced := ' ', false // the last character that was no blank, and whether blanks followed it
	for i, c := range s.code {
		switch {
		case c == ' ' || c == '\t':
			spaced = true
			continue
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth = max(depth-1, 0)
		case c == '.':
			dots++
		case c == '=' || c == ',' || c == '\n' || spaced && last != '.': // a new word
			dots = 0
		}
		last, spaced = c, false
		if depth > maxNesting {
			return s.errorf(s.lineAt(i), "too many brackets are open here: close each list and table")
		}
		if dots > maxNesting {
			return s.errorf(s.lineAt(i), "this key has too many dots: a key has three parts at most, as domain.disk.radius")
		}
	}
	return nil
}

func (s *source) setText(text string) {
	s.text, s.code, s.starts = text, mask(text), []int{0}
	for i := range len(text) {
		if text[i] == '\n' {
			s.starts = append(s.starts, i+1)
		}
	}
}

// mask returns the code of a text; see [source].
func mask(text string) string {
	code := []byte(text)
	var closer byte // what ends the string or comment that we are in
	for i := 0; i < len(code); i++ {
		switch c := code[i]; {
		case c == '\n' || c == closer:
			closer = 0
		case closer == '\n' || closer == 0 && c == '#':
			closer, code[i] = '\n', ' '
		case closer == '"' && c == '\\' && i+1 < len(code) && code[i+1] != '\n':
			code[i], code[i+1] = '_', '_'
			i++
		case closer != 0:
			code[i] = '_'
		case c == '"' || c == '\'':
			closer = c
		}
	}
	return string(code)
}

// mended returns the text with plain blanks and minus signs in place of
// typographic ones, and with quotes round keys such as λ, as TOML demands.
func (s *source) mended() string {
	var b strings.Builder
	done := 0
	for _, m := range regexp.MustCompile(`([\pL\pM\pN_]+)[ \t\p{Zs}]*=|[^\x00-\x7f]`).FindAllStringSubmatchIndex(s.code, -1) {
		b.WriteString(s.text[done:m[0]])
		found := s.text[m[0]:m[1]]
		if m[2] >= 0 && !isASCII(s.text[m[2]:m[3]]) {
			found = quote(s.text[m[2]:m[3]]) + " ="
		}
		b.WriteString(strings.Map(plain, found))
		done = m[1]
	}
	return b.String() + s.text[done:]
}

// plain maps a typographic blank or minus sign to its ASCII form.
func plain(r rune) rune {
	switch {
	case r == '−' || r == '–':
		return '-'
	case unicode.Is(unicode.Zs, r):
		return ' '
	case r == '\u200b':
		return -1
	}
	return r
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

// line returns the text and the code of line n, counted from 1.
func (s *source) line(n int) (text, code string) {
	n = min(max(n, 1), len(s.starts))
	from, to := s.starts[n-1], len(s.text)
	if n < len(s.starts) {
		to = s.starts[n]
	}
	return s.text[from:to], s.code[from:to]
}

func (s *source) lineAt(offset int) int { return sort.SearchInts(s.starts, offset+1) }

func (s *source) place(offset int) string { return fmt.Sprintf("%s:%d", s.name, s.lineAt(offset)) }

// errorf returns an error that names and shows line n.
func (s *source) errorf(n int, format string, args ...any) error {
	text, _ := s.line(n)
	shown := slices.DeleteFunc([]rune(strings.TrimSpace(text)), unicode.IsControl)
	if len(shown) > 100 {
		shown = append(shown[:97], '.', '.', '.')
	}
	return fmt.Errorf("%s:%d: %s\n\t%s", s.name, n, fmt.Sprintf(format, args...), string(shown))
}

// findKey returns the offset just past the next use of a word as a key, or
// from if there is none.
func (s *source) findKey(key string, from int) int {
	for at := from; key != ""; {
		i := strings.Index(s.text[at:], key)
		if i < 0 {
			break
		}
		start := at + i
		at = start + len(key)
		after := strings.TrimLeft(s.code[at:], "\"' \t")
		whole := start == 0 || strings.IndexByte(" \t\n.,{[\"'", s.code[start-1]) >= 0
		header := strings.HasPrefix(after, "]") && s.code[start:at] == key
		if whole && s.code[start] != ' ' && (header || strings.HasPrefix(after, "=")) {
			return at
		}
	}
	return from
}

const decimalComma = "a decimal comma: write numbers with a point, as 0.5"

// explain turns a syntax error at line n into advice, if its cause is a common one.
func (s *source) explain(n int, message string) error {
	_, code := s.line(n)
	switch advice := s.advice(n); {
	case advice != "":
		message = advice
	case matches(`[=\[,]\s*[-+]?(\.\d|\d+\.(\D|$))`, code):
		message = "a number needs a digit on each side of its point, as 0.5 or 1.0"
	case matches(`\d\s*[*/^]\s*[\w(]|=\s*(pi|PI|Pi)\b`, code):
		message = "a value cannot be a formula: write the number"
	case strings.HasPrefix(strings.TrimSpace(code), "```"):
		message = "this line of backticks belongs to the page that the text was copied from: remove it"
	case matches(`^\s*(//|%|!|;)`, code):
		message = "a comment starts with #"
	case matches(`=\s*(True|False|TRUE|FALSE)\b`, code):
		message = "write true and false in lower case"
	case strings.Contains(message, "expected value") && matches(`[=\[,]\s*\pL`, code), matches(`=\s*-\s*$`, code):
		message += `: a word needs quotes, as "LP1"`
	case strings.Contains(message, "escape"), strings.Contains(message, "hexadecimal"):
		message += `: write a path with / or in 'single quotes'`
	}
	return s.errorf(n, "%s", message)
}

// advice names a fault of line n that is one in any syntax, or returns "".
func (s *source) advice(n int) string {
	switch _, code := s.line(n); {
	case strings.ContainsAny(code, curlyQuotes):
		return `curly quotes: write straight ones, as "lambda"`
	case matches(`[=:]\s*[-+]?\d+,\d|\d,\d+\s*;`, code):
		return decimalComma
	}
	return ""
}

// checkCommas refuses a list such as [1,5, 6,25]. It is valid TOML, but its
// spacing says that it holds decimal commas.
func (s *source) checkCommas() error {
	for rest := s.code; ; {
		_, after, found := strings.Cut(rest, "[")
		if !found {
			return nil
		}
		rest = after
		end := strings.IndexAny(rest, "[]\n")
		if end >= 0 && rest[end] == ']' && hasDecimalCommas(rest[:end]) {
			return s.errorf(s.lineAt(len(s.code)-len(rest)), "this looks like %s; if they are whole numbers, put a blank after every comma", decimalComma)
		}
	}
}

// hasDecimalCommas reports whether the inside of a list is several whole
// numbers or pairs "a,b", parted by a comma and a blank, with a pair among them.
func hasDecimalCommas(inside string) bool {
	groups := strings.Split(strings.TrimRight(inside, ", "), ", ")
	pairs := 0
	for _, group := range groups {
		whole, fraction, pair := strings.Cut(strings.TrimLeft(group, " +-"), ",")
		if strings.Trim(whole+fraction, "0123456789") != "" {
			return false
		}
		if pair {
			pairs++
		}
	}
	return len(groups) > 1 && pairs > 0
}
