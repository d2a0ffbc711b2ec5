package plugin

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pdeauto/pdeauto/auto/textfile"
)

const (
	eqPath      = "github.com/pdeauto/pdeauto/pde/eq"
	maxFileSize = 64 << 20
)

// A role is one of the functions that an equation file may define.
type role struct {
	signature string
	aliases   []string // what else people call it
}

func roles() map[string]role {
	return map[string]role{
		"PDE":      {"(p *eq.Point, f []float64)", []string{"FUNC", "RHS", "Equation"}},
		"BC":       {"(b *eq.Boundary, g []float64)", []string{"BCND", "Boundary", "BoundaryCondition"}},
		"Start":    {"(p *eq.Point, u []float64)", []string{"STPNT", "IC", "Init", "Initial", "InitialCondition", "Guess", "InitialGuess"}},
		"Mass":     {"(p *eq.Point, m []float64)", nil},
		"Integral": {"(p *eq.Point, q []float64)", []string{"ICND", "Constraint"}},
		"Measure":  {"(p *eq.Point, m []float64)", []string{"PVLS"}},
		"Exact":    {"(p *eq.Point, u []float64)", []string{"ExactSolution"}},
		"Curve":    {"(side string, s float64) (x, y float64)", nil},
	}
}

// A source is a parsed equation file.
type source struct {
	name     string // as the user gave it, for messages
	fullName string // as compiled code knows it
	text     string
	files    *token.FileSet
	syntax   *ast.File
	defined  map[string]*ast.Ident // the functions and variables that are named for a role
}

// readSource reads an equation file and finds the faults that need no compiler.
func readSource(name string) (*source, error) {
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
	s := &source{name: name, fullName: oneLine(full), text: string(text), files: token.NewFileSet(), defined: map[string]*ast.Ident{}}
	s.syntax, err = parser.ParseFile(s.files, name, text, parser.SkipObjectResolution)
	if faults := (scanner.ErrorList{}); errors.As(err, &faults) {
		return nil, errors.New(s.describe(faults[0].Pos.Line, faults[0].Pos.Column, faults[0].Msg))
	}
	if err := errors.Join(err, s.checkImports(), s.findRoles()); err != nil {
		return nil, err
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

func (s *source) wrongSignature(name string) error {
	return s.errorf(s.defined[name], "%s must be declared as func %s%s", name, name, roles()[name].signature)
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

// findRoles fills in defined.
func (s *source) findRoles() error {
	known := roles()
	var helpers []*ast.FuncDecl
	for _, decl := range s.syntax.Decls {
		for _, id := range declaredNames(decl) {
			f, isFunc := decl.(*ast.FuncDecl)
			if _, isRole := known[id.Name]; isRole {
				s.defined[id.Name] = id
				if isFunc && f.Type.TypeParams != nil {
					return s.wrongSignature(id.Name)
				}
			} else if isFunc {
				helpers = append(helpers, f)
			}
		}
	}
	for _, f := range helpers {
		if name := s.meantAs(f); name != "" {
			return s.errorf(f.Name, "%s would never be called: name it %s, exactly so, or remove it", f.Name.Name, name)
		}
	}
	if s.defined["PDE"] == nil {
		return fmt.Errorf("%s has no function PDE: add func PDE%s", s.name, known["PDE"].signature)
	}
	return nil
}

// declaredNames returns the functions and variables that a declaration makes.
func declaredNames(decl ast.Decl) []*ast.Ident {
	var names []*ast.Ident
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		if decl.Recv == nil {
			names = append(names, decl.Name)
		}
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			if variables, ok := spec.(*ast.ValueSpec); ok && decl.Tok == token.VAR {
				names = append(names, variables.Names...)
			}
		}
	}
	return names
}

// meantAs returns the undefined role that a function was probably meant to
// have, or "": it has two parameters and nearly the name, and nothing uses it.
// Left alone, a misspelt BC would silently give the answer for u = 0.
func (s *source) meantAs(f *ast.FuncDecl) string {
	if f.Type.Params.NumFields() != 2 {
		return ""
	}
	_, takesPointer := f.Type.Params.List[0].Type.(*ast.StarExpr)
	known := roles()
	for _, name := range slices.Sorted(maps.Keys(known)) {
		_, edits := textfile.Nearest(f.Name.Name, append(known[name].aliases, name))
		if edits <= 1 && s.defined[name] == nil && takesPointer == (name != "Curve") && !s.uses(f.Name) {
			return name
		}
	}
	return ""
}

// uses reports whether a name occurs anywhere but in its declaration or after a dot.
func (s *source) uses(declared *ast.Ident) bool {
	selected := map[*ast.Ident]bool{declared: true}
	for node := range ast.Preorder(s.syntax) {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			selected[node.Sel] = true
		case *ast.Ident:
			if node.Name == declared.Name && !selected[node] {
				return true
			}
		}
	}
	return false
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
