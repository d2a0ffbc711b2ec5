// Package transform writes the differentiated twin of an equation file.
//
// The twin is one more file of the same package. It holds a copy of every
// declaration that the equations reach, under a new name, with twin.Real for
// float64 and twin.Complex for complex128. Operators become methods, constants
// are folded, and generic code is copied once for each instance. Loops, branches
// and closures stay as they are.
//
//	types.go       types             declarations.go  functions, methods and variables
//	expression.go  expressions       call.go          conversions and built-in functions
//	statement.go   statements        library.go       calls of the standard library
//	state.go       what is refused   names.go         the names compared with Side and Region
package transform

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/pde/twin"
)

// own is the source of the generator.
//
//go:embed transform.go types.go declarations.go expression.go call.go statement.go library.go state.go names.go
var own embed.FS

// Version returns a text that changes whenever the generator does, for the key
// of a cache of its output.
func Version() string {
	hash := sha256.New()
	files, _ := own.ReadDir(".") // embedded files can always be read
	for _, file := range files {
		text, _ := own.ReadFile(file.Name())
		hash.Write(text)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// A Package is the files of one set of equations, with their types.
type Package struct {
	positions *token.FileSet
	files     []*ast.File
	types     *types.Package
	info      *types.Info
	eq        *types.Package
	functions map[*types.Func]*ast.FuncDecl
}

// CheckEq finds the types in the source of package eq.
func CheckEq(positions *token.FileSet, importPath, source string) (*types.Package, error) {
	file, err := parser.ParseFile(positions, "eq.go", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	return new(types.Config).Check(importPath, positions, []*ast.File{file}, nil)
}

// Check finds the types in an equation file and its companions. They import the
// package eq, and others that come from the importer.
func Check(positions *token.FileSet, files []*ast.File, eq *types.Package, importer types.Importer) (*Package, error) {
	p := &Package{positions: positions, files: files, eq: eq, functions: map[*types.Func]*ast.FuncDecl{}}
	p.info = &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Instances: map[*ast.Ident]types.Instance{},
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
	}
	config := types.Config{Importer: withEq{eq, importer}}
	var err error
	if p.types, err = config.Check("equations", positions, files, p.info); err != nil {
		return nil, err
	}
	for _, file := range files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				function, _ := p.info.Defs[decl.Name].(*types.Func)
				p.functions[function] = decl
			}
		}
	}
	return p, nil
}

type withEq struct {
	eq     *types.Package
	others types.Importer
}

func (i withEq) Import(path string) (*types.Package, error) {
	if path == i.eq.Path() {
		return i.eq, nil
	}
	return i.others.Import(path)
}

// Hooks returns the functions that have the name and the signature of a member
// of eq.Equations.
func (p *Package) Hooks() []string {
	var hooks []string
	for member := range p.eq.Scope().Lookup("Equations").Type().Underlying().(*types.Struct).Fields() {
		switch object := p.types.Scope().Lookup(member.Name()).(type) {
		case *types.Func, *types.Var:
			if types.Identical(object.Type().Underlying(), member.Type()) {
				hooks = append(hooks, member.Name())
			}
		}
	}
	return hooks
}

// place returns a position as the name of the file, without its folder, and a line.
func (p *Package) place(pos token.Pos) string {
	at := p.positions.PositionFor(pos, false)
	return fmt.Sprintf("%s:%d", filepath.Base(at.Filename), at.Line)
}

// Options say how a twin is written.
type Options struct {
	Package string // the name in its package clause
	Runtime string // the import path of package twin
	Export  bool   // whether the variable that holds the twin.File is exported
	Lines   bool   // whether line directives point the compiler's messages at the original
	NoTwins bool   // whether to leave out all but the names of sides and regions
}

// A Twin is a generated file.
type Twin struct {
	Source   string
	Variable string   // the name of its twin.File
	Runtime  string   // the name under which it imports package twin
	Notes    []string // one for each function that could not be transformed
}

// Generate writes the twins of all the hooks that can have one.
func (p *Package) Generate(options Options) Twin {
	var hooks, notes []string
	for _, hook := range p.Hooks() {
		if _, wanted := reflect.TypeFor[twin.Equations]().FieldByName(hook); !wanted || options.NoTwins {
			continue
		}
		if refused := p.try(hook); refused == nil {
			hooks = append(hooks, hook)
		} else if !strings.HasSuffix(hook, "Measure") { // few runs differentiate a measure
			notes = append(notes, twin.Note(p.place(refused.at), hook, refused.reason))
		}
	}
	result := newGenerator(p, options).file(hooks)
	result.Notes = notes
	return result
}

// A refusal says why some code has no twin. It ends the generator by a panic.
type refusal struct {
	at     token.Pos
	reason string
}

func refuse(node ast.Node, format string, args ...any) {
	panic(&refusal{node.Pos(), fmt.Sprintf(format, args...)})
}

// try returns why a hook has no twin, or nil.
func (p *Package) try(hook string) (refused *refusal) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *refusal:
			refused = cause
		default: // the file can still run
			refused = &refusal{p.types.Scope().Lookup(hook).Pos(), fmt.Sprintf("its code is of an unforeseen form (%v)", cause)}
		}
	}()
	newGenerator(p, Options{}).file([]string{hook})
	return nil
}

// A generator writes one twin.
type generator struct {
	source  *Package
	info    *types.Info
	options Options
	runtime string // the name of package twin

	taken   map[string]bool     // every identifier, old or new
	imports map[string]string   // the name of each path
	twins   map[instance]string // the name of each declaration that is written or queued
	queue   []func() string
	wanted  map[string]bool // the names of the methods that may be called
	methods []method        // those of the twins' types that are not yet wanted
	copied  []*types.Var    // the variables that are copied from their originals
	rerun   map[*types.Var]bool

	scope scope
}

// A scope is what depends on the place in the source.
type scope struct {
	arguments map[*types.TypeParam]types.Type
	function  *ast.FuncDecl
	// iterating is set where a comparison may steer an iteration.
	iterating bool
	// active is set where a number may depend on the fields.
	active bool
}

func newGenerator(p *Package, options Options) *generator {
	g := &generator{
		source: p, info: p.info, options: options,
		taken: map[string]bool{}, imports: map[string]string{}, twins: map[instance]string{},
		wanted: map[string]bool{"Error": true}, rerun: map[*types.Var]bool{},
	}
	for _, file := range p.files {
		for node := range ast.Preorder(file) {
			if id, ok := node.(*ast.Ident); ok {
				g.taken[id.Name] = true
			}
		}
	}
	g.runtime = g.unique("twin")
	g.imports[options.Runtime] = g.runtime
	return g
}

// unique returns a new identifier.
func (g *generator) unique(stem string) string {
	name := stem
	for i := 2; g.taken[name]; i++ {
		name = stem + strconv.Itoa(i)
	}
	g.taken[name] = true
	return name
}

// imported returns the name of a package of the standard library.
func (g *generator) imported(importPath string) string {
	if g.imports[importPath] == "" {
		g.imports[importPath] = g.unique("std" + path.Base(importPath))
	}
	return g.imports[importPath]
}

// file writes the twins of some hooks, and all that they reach.
func (g *generator) file(hooks []string) Twin {
	var members strings.Builder
	for _, hook := range hooks {
		fmt.Fprintf(&members, "%s: %s,\n", hook, g.global(g.source.types.Scope().Lookup(hook), nil))
	}
	declarations, setup := g.drain()

	variable := "twinFile"
	if g.options.Export {
		variable = "TwinFile"
	}
	variable = g.unique(variable)
	var b strings.Builder
	fmt.Fprintf(&b, "package %s\n\nimport (\n", g.options.Package)
	for _, imported := range slices.Sorted(maps.Keys(g.imports)) {
		fmt.Fprintf(&b, "%s %q\n", g.imports[imported], imported)
	}
	fmt.Fprintf(&b, ")\n\nvar %s = %s.File{\n%s", variable, g.runtime, g.tables())
	fmt.Fprintf(&b, "Equations: func() %s.Equations {\n%sreturn %[1]s.Equations{\n%[3]s}\n},\n}\n%s", g.runtime, setup, &members, declarations)
	return Twin{Source: b.String(), Variable: variable, Runtime: g.runtime}
}

// tables writes the members of a twin.File that are data.
func (g *generator) tables() string {
	var variables, places, names strings.Builder
	for _, v := range g.copied {
		fmt.Fprintf(&variables, "{Original: &%s, Twin: &%s},\n", v.Name(), g.twins[instance{object: v}])
	}
	for _, hook := range g.source.Hooks() {
		fmt.Fprintf(&places, "%q: %q,\n", hook, g.source.place(g.source.types.Scope().Lookup(hook).Pos()))
	}
	for _, name := range g.source.comparedNames() {
		fmt.Fprintf(&names, "{Text: %q, Region: %t, Place: %q},\n", name.Text, name.Region, name.Place)
	}
	text := fmt.Sprintf("Places: map[string]string{\n%s},\n", &places)
	if variables.Len() > 0 {
		text += fmt.Sprintf("Variables: []%s.Variable{\n%s},\n", g.runtime, &variables)
	}
	if names.Len() > 0 {
		text += fmt.Sprintf("Names: []%s.Name{\n%s},\n", g.runtime, &names)
	}
	return text
}

// line returns a directive that gives the next line a node's place.
func (g *generator) line(node ast.Node) string {
	if !g.options.Lines {
		return ""
	}
	at := g.source.positions.PositionFor(node.Pos(), false)
	return fmt.Sprintf("//line %s:%d\n", at.Filename, at.Line)
}
