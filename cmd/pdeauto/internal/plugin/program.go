package plugin

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A program is an equation file, with the files beside it that belong to it.
type program struct {
	positions *token.FileSet
	sources   []*source // the equation file is the first
	defined   map[string]definition
	data      map[string][]byte // what go:embed names, by its path from the folder
	warnings  []string
}

func (p *program) main() *source { return p.sources[0] }

// readProgram reads an equation file and finds the faults that need no compiler.
func readProgram(name string) (*program, error) {
	p := &program{positions: token.NewFileSet(), data: map[string][]byte{}}
	main, err := readSource(p.positions, name)
	if err != nil {
		return nil, err
	}
	if p.sources = []*source{main}; main.fault != nil {
		return nil, main.fault
	}
	p.addCompanions()
	for _, s := range p.sources {
		if s.fault != nil {
			return nil, s.fault
		}
		if err := s.checkImports(); err != nil {
			return nil, err
		}
		if err := p.readEmbedded(s); err != nil {
			return nil, err
		}
		p.warnings = append(p.warnings, s.truncations()...)
	}
	return p, p.findRoles()
}

// digest returns a hash of all the files, without their folder.
func (p *program) digest() string {
	hash := sha256.New()
	for _, s := range p.sources {
		fmt.Fprintf(hash, "%q %d %s", filepath.Base(s.fullName), len(s.text), s.text)
	}
	for _, name := range slices.Sorted(maps.Keys(p.data)) {
		fmt.Fprintf(hash, "%q %d %s", name, len(p.data[name]), p.data[name])
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// embedPattern matches one pattern of a go:embed directive.
var embedPattern = regexp.MustCompile("\"(?:[^\"\\\\]|\\\\.)*\"|`[^`]*`|\\S+")

// readEmbedded reads the files that the go:embed directives of a file name.
func (p *program) readEmbedded(s *source) error {
	for _, group := range s.syntax.Comments {
		for _, comment := range group.List {
			words := embedPattern.FindAllString(comment.Text, -1)
			if words[0] != "//go:embed" {
				continue
			}
			for _, pattern := range words[1:] {
				if unquoted, err := strconv.Unquote(pattern); err == nil {
					pattern = unquoted
				}
				if err := p.readMatches(strings.TrimPrefix(pattern, "all:")); err != nil {
					return s.errorf(comment, "cannot embed %s: %v", pattern, err)
				}
			}
		}
	}
	return nil
}

func (p *program) readMatches(pattern string) error {
	folder := filepath.Dir(p.main().name)
	matches, err := fs.Glob(os.DirFS(folder), pattern)
	if err != nil || len(matches) == 0 || pattern == "." {
		return fmt.Errorf("no such file is beside %s, or in a folder below", p.main().name)
	}
	for _, match := range matches {
		err := fs.WalkDir(os.DirFS(folder), match, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && !strings.HasSuffix(path, ".go") {
				p.data[path], err = readFile(filepath.Join(folder, path))
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// clashesWithEq reports whether the program has its own Vector, and also imports
// the names of package eq with a dot.
func (p *program) clashesWithEq() bool {
	dot := func(spec *ast.ImportSpec) bool {
		return spec.Name != nil && spec.Name.Name == "." && importPath(spec) == eqPath
	}
	return p.declares("Vector") && slices.ContainsFunc(p.sources, func(s *source) bool { return slices.ContainsFunc(s.syntax.Imports, dot) })
}

func (p *program) declares(name string) bool {
	return name != "_" && slices.ContainsFunc(p.sources, func(s *source) bool { return s.declared()[name] != nil })
}

// names lists the Go files, for a message.
func (p *program) names() string {
	var names []string
	for _, s := range p.sources {
		names = append(names, s.name)
	}
	return strings.Join(names, ", ")
}
