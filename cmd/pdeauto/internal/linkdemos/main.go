// Linkdemos writes the generated files of the demos in the present folder: for
// each NAME, the twin NAME/NAME_twin.go and the registration link_NAME.go.
package main

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/transform"
)

const module = "github.com/pdeauto/pdeauto"

func main() {
	files, err := generate(".")
	if err != nil {
		log.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(name, text, 0o666); err != nil {
			log.Fatal(err)
		}
	}
}

// generate returns the generated files of the demos in a folder, by their paths.
func generate(folder string) (map[string][]byte, error) {
	positions := token.NewFileSet()
	source, err := os.ReadFile(filepath.Join(folder, "../pde/eq/eq.go"))
	if err != nil {
		return nil, err
	}
	eq, err := transform.CheckEq(positions, module+"/pde/eq", string(source))
	if err != nil {
		return nil, err
	}
	constants, err := filepath.Glob(filepath.Join(folder, "*", "c.*.toml"))
	if err != nil {
		return nil, err
	}
	files, standard := map[string][]byte{}, importer.ForCompiler(positions, "source", nil)
	for _, path := range constants {
		name := filepath.Base(filepath.Dir(path))
		if filepath.Base(path) != "c."+name+".toml" {
			continue
		}
		if err := link(files, positions, eq, standard, folder, name); err != nil {
			return nil, fmt.Errorf("demo %s: %w", name, err)
		}
	}
	// The equation files of tests, internal/.../NAME/NAME.go, get a twin alone.
	return files, filepath.WalkDir(filepath.Join(folder, "internal"), func(path string, _ os.DirEntry, err error) error {
		if os.IsNotExist(err) {
			return nil
		}
		if err == nil && filepath.Base(path) == filepath.Base(filepath.Dir(path))+".go" {
			_, _, err = addTwin(files, positions, eq, standard, path)
		}
		return err
	})
}

// addTwin adds the twin of an equation file, and returns its package with the name of that.
func addTwin(files map[string][]byte, positions *token.FileSet, eq *types.Package, standard types.Importer, path string) (*transform.Package, string, error) {
	syntax, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
	if err != nil {
		return nil, "", err
	}
	checked, err := transform.Check(positions, []*ast.File{syntax}, eq, standard)
	if err != nil {
		return nil, "", err
	}
	files[strings.TrimSuffix(path, ".go")+"_twin.go"], err = checked.Linked()
	return checked, syntax.Name.Name, err
}

// link adds the two files of one demo.
func link(files map[string][]byte, positions *token.FileSet, eq *types.Package, standard types.Importer, folder, name string) error {
	checked, packageName, err := addTwin(files, positions, eq, standard, filepath.Join(folder, name, name+".go"))
	if err != nil {
		return err
	}

	entries, err := os.ReadDir(filepath.Join(folder, name))
	if err != nil {
		return err
	}
	var embedded, members []string
	for _, entry := range entries {
		if file := entry.Name(); file == name+".go" || !strings.HasSuffix(file, ".go") && !entry.IsDir() && file[0] != '.' {
			embedded = append(embedded, name+"/"+file)
		}
	}
	for _, hook := range checked.Hooks() {
		members = append(members, fmt.Sprintf("%s: %s.%[1]s", hook, packageName))
	}
	files[filepath.Join(folder, "link_"+name+".go")] = fmt.Appendf(nil, registration,
		transform.Header, module, name, strings.Join(embedded, " "), strings.Join(members, ", "))
	return nil
}

const registration = `%[1]s

package demos

import (
	"embed"

	"%[2]s/demos/%[3]s"
	"%[2]s/pde/eq"
)

//go:embed %[4]s
var %[3]sFiles embed.FS

func init() {
	linked[%[3]q] = link{%[3]sFiles, eq.Equations{%[5]s}}
}
`
