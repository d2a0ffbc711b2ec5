// Package demos holds the built-in problems. Each folder is an equation file
// and its constants, as a user would write them; they are both linked in and
// embedded as text.
//
// To add one, make a folder NAME with NAME.go, c.NAME.toml and any files that
// those name, and run go generate. That writes the differentiated twin
// NAME/NAME_twin.go and the registration link_NAME.go. Run it again after a
// change of NAME.go.
package demos

//go:generate go run ../cmd/pdeauto/internal/linkdemos

import (
	"bytes"
	"embed"
	"maps"
	"slices"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// A link is what the generated file of a demo puts into linked.
type link struct {
	files     embed.FS
	equations eq.Equations
}

var linked = map[string]link{}

// introductory are the demos that are listed first, the simplest at the top.
var introductory = []string{
	"poisson", "bratu", "eigen", "sine", "cubic", "brusselator", "rod", "pellet", "bratu1d", "bratu3d", "minimal",
	"channel", "cavity", "heat", "ignition", "neumann", "hopf", "gelfand", "allencahn", "disk", "lshape", "bearing",
}

// A Demo is one built-in problem.
type Demo struct {
	Name      string
	Summary   string // the first line of its constants
	Equations eq.Equations
	// Source and Constants are the text of NAME.go and c.NAME.toml.
	Source, Constants []byte
	// Files holds the other files of its folder, such as a mesh, by name.
	Files map[string][]byte
}

// Names lists the demos, the simplest first.
func Names() []string {
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(linked)), func(name string) bool { return slices.Contains(introductory, name) })
	return slices.Concat(introductory, others)
}

// Find returns the demo of that name, if there is one.
func Find(name string) (Demo, bool) {
	found, ok := linked[name]
	if !ok {
		return Demo{}, false
	}
	demo := Demo{Name: name, Equations: found.equations, Files: map[string][]byte{}}
	entries, _ := found.files.ReadDir(name) // embedded files can always be read
	for _, entry := range entries {
		switch data, _ := found.files.ReadFile(name + "/" + entry.Name()); entry.Name() {
		case name + ".go":
			demo.Source = data
		case "c." + name + ".toml":
			demo.Constants = data
		default:
			demo.Files[entry.Name()] = data
		}
	}
	summary, _, _ := bytes.Cut(bytes.TrimPrefix(demo.Constants, []byte("# ")), []byte("\n"))
	demo.Summary = string(bytes.TrimSpace(summary))
	return demo, true
}
