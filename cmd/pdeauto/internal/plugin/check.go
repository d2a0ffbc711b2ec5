package plugin

import (
	"context"
	"go/ast"
	"go/importer"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/transform"
)

// check finds the types in the program.
func (b *builder) check(ctx context.Context) (*transform.Package, error) {
	p := b.program
	var files []*ast.File
	var imports []string
	for _, s := range p.sources {
		file := *s.syntax
		file.Name = p.main().syntax.Name // the package clauses may differ
		files = append(files, &file)
		for _, spec := range file.Imports {
			if path := importPath(spec); path != eqPath {
				imports = append(imports, path)
			}
		}
	}
	exports, err := b.exports(ctx, imports)
	if err != nil {
		return nil, err
	}
	eq, err := transform.CheckEq(p.positions, eqPath, b.eq)
	if err != nil {
		return nil, err
	}
	lookup := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	return transform.Check(p.positions, files, eq, importer.ForCompiler(p.positions, "gc", lookup))
}

// exports returns the files with the types of some standard packages. They are
// compiled as for a plugin, so that the build finds them in Go's cache.
func (b *builder) exports(ctx context.Context, imports []string) (map[string]string, error) {
	exports := map[string]string{}
	if len(imports) == 0 {
		return exports, nil
	}
	args := slices.Concat([]string{"list", "-export", "-buildmode=plugin", "-f", "{{.ImportPath}} {{.Export}}"}, b.tools.flags, []string{"--"}, imports)
	output, err := b.tools.command(ctx, b.root, args...).Output()
	for line := range strings.SplitSeq(string(output), "\n") {
		path, file, _ := strings.Cut(line, " ")
		exports[path] = file
	}
	return exports, err
}
