package plugin

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"io"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/pdeauto/pdeauto/auto/textfile"
)

const (
	eqPath      = "github.com/pdeauto/pdeauto/pde/eq"
	maxFileSize = 64 << 20
)

// A source is a parsed Go file.
type source struct {
	name     string // as the user gave it, for messages
	fullName string // as compiled code knows it
	text     string
	files    *token.FileSet
	syntax   *ast.File // as far as it could be parsed
	fault    error     // the first error in its syntax
}

// readSource reads and parses a file. An error in its syntax is kept in fault.
func readSource(files *token.FileSet, name string) (*source, error) {
	data, err := readFile(name)
	if err != nil {
		return nil, fmt.Errorf("cannot read the equations: %w", err)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	full, err := filepath.Abs(name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	s := &source{name: name, fullName: oneLine(full), text: string(text), files: files}
	s.syntax, s.fault = parser.ParseFile(files, s.fullName, text, parser.ParseComments)
	if faults := (scanner.ErrorList{}); errors.As(s.fault, &faults) {
		s.fault = errors.New(s.describe(faults[0].Pos.Line, faults[0].Pos.Column, faults[0].Msg))
	}
	return s, nil
}

func readFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s is too large", name)
	}
	return data, err
}

// oneLine makes text safe to stand in a line comment, or on a terminal.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '\uFEFF' {
			return '?'
		}
		return r
	}, text)
}

// describe returns a message with its place, the line itself, and advice if
// the cause is a common one.
func (s *source) describe(line, column int, message string) string {
	lines := strings.Split(s.text, "\n")
	text := oneLine(strings.Join(strings.Fields(lines[min(max(line, 1), len(lines))-1]), " "))
	switch {
	case strings.Contains(message, "expected 'package'"):
		message += "; start the file with a line such as `package equations`"
	case strings.Contains(message, "operator ^"):
		message += "; write a power as u*u or math.Pow(u, p)"
	case strings.Contains(message, "eq.Field") && strings.Contains(message, "float"):
		message += "; the value of a field u is u.Val"
	case message == "undefined: math":
		message += `; add import "math"`
	case message == "undefined: eq":
		message += "; add import " + strconv.Quote(eqPath)
	case regexp.MustCompile(`\b\d+,\d`).MatchString(text):
		message += "; if that is a decimal comma, write a point"
	}
	return fmt.Sprintf("%s:%d:%d: %s\n\t%.200s", s.name, line, column, message, text)
}

func (s *source) errorf(node ast.Node, format string, args ...any) error {
	at := s.files.PositionFor(node.Pos(), false)
	return errors.New(s.describe(at.Line, at.Column, fmt.Sprintf(format, args...)))
}

func importPath(spec *ast.ImportSpec) string {
	imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
	return imported
}

func (s *source) checkImports() error {
	for _, spec := range s.syntax.Imports {
		imported := importPath(spec)
		first, _, _ := strings.Cut(imported, "/")
		if imported != eqPath && (strings.Contains(first, ".") || imported == "C" || path.Base(imported) == "eq") {
			return s.errorf(spec, "cannot import %q: an equation file imports only the standard library and %q", imported, eqPath)
		}
	}
	return nil
}

// declared returns what the file declares at its top level, but for methods.
func (s *source) declared() map[string]*ast.Object { //nolint:staticcheck // scopes are all that is needed, before the types are known
	if s.syntax.Scope == nil {
		return nil
	}
	return s.syntax.Scope.Objects
}

// functions returns the file's functions and methods.
func (s *source) functions() []*ast.FuncDecl {
	var functions []*ast.FuncDecl
	for _, decl := range s.syntax.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok {
			functions = append(functions, f)
		}
	}
	return functions
}

// rewritten returns the file as package equations, importing eq from private,
// and without build constraints. Line directives keep every place as it was.
func (s *source) rewritten(private string) string {
	var b strings.Builder
	resume := func(pos token.Pos) int {
		at := s.files.PositionFor(pos, false)
		fmt.Fprintf(&b, "/*line :%d:%d*/", at.Line, at.Column)
		return at.Offset
	}
	fmt.Fprintf(&b, "//line %s:1:1\npackage equations", s.fullName)
	done := resume(s.syntax.Name.End())
	for _, spec := range s.syntax.Imports {
		if importPath(spec) == eqPath {
			b.WriteString(s.text[done:s.files.PositionFor(spec.Path.Pos(), false).Offset] + strconv.Quote(private))
			done = resume(spec.Path.End())
		}
	}
	return b.String() + s.text[done:]
}
