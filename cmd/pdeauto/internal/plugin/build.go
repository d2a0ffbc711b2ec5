package plugin

import (
	"context"
	"crypto/rand"
	_ "embed"
	"fmt"
	"go/version"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/transform"
	"github.com/pdeauto/pdeauto/pde/twin"
)

// eqSource is a copy of package eq, since go:embed cannot reach upward. A test
// keeps the two the same.
//
//go:generate cp ../../../../pde/eq/eq.go eq.go.txt
//go:embed eq.go.txt
var eqSource string

// A builder compiles a program in a module of its own.
type builder struct {
	program *program
	tools   *toolchain
	root    string // the module's folder
	// module is new for each build, since a process can load each import path
	// only once. That of the copy of eq ends in "/eq", by which a stack trace
	// tells its frames from the user's.
	module string
	eq     string // the source of that copy
}

// build compiles a program in the folder work, and returns the library.
func build(ctx context.Context, tools *toolchain, p *program, work string) (string, error) {
	b := &builder{p, tools, filepath.Join(work, "module"), "pdeauto.invalid/x" + strings.ToLower(rand.Text()), eqSource}
	if p.clashesWithEq() {
		b.eq = strings.ReplaceAll(eqSource, "Vector", transform.RenamedPrefix+"Vector")
	}
	if err := b.write(b.sources()); err != nil {
		return "", err
	}
	library := filepath.Join(work, "equations.so")

	// The compiler words a fault of the user's best, so only the build without a
	// twin decides whether there is one.
	options := transform.Options{Package: "equations", Runtime: b.module + "/twin", Export: true, Lines: true}
	var plain transform.Twin
	checked, err := b.check(ctx)
	if err == nil {
		var output string
		if output, err = b.compile(ctx, checked.Generate(options), library); err == nil {
			return library, nil
		}
		options.NoTwins = true
		plain = checked.Generate(options)
		plain.Notes = []string{p.twinFailure(output)}
	} else {
		plain.Notes = []string{twin.Note(filepath.Base(p.main().name), "the equations", fmt.Sprintf("their types cannot be found (%v)", err))}
	}
	if output, err := b.compile(ctx, plain, library); err != nil {
		return "", p.buildError(output, err)
	}
	return library, nil
}

// sources returns the files of the module that are the same with any twin.
func (b *builder) sources() map[string]string {
	files := map[string]string{
		"go.mod":   fmt.Sprintf("module %s\ngo %s\n", b.module, strings.TrimPrefix(version.Lang(b.tools.release), "go")),
		"eq/eq.go": b.eq,
	}
	for name, data := range b.program.data {
		files["equations/"+name] = string(data)
	}
	for i, s := range b.program.sources {
		files["equations/"+b.program.copyName(i)] = s.rewritten(b.module + "/eq")
	}
	return files
}

// copyName returns the name of a source in the module. The user's own might be a
// build constraint, such as wall_linux.go.
func (p *program) copyName(source int) string { return fmt.Sprintf("equations%04d.go", source) }

func (b *builder) write(files map[string]string) error {
	for name, text := range files {
		if err := writeFile(filepath.Join(b.root, name), []byte(text)); err != nil {
			return fmt.Errorf("cannot compile %s: %w", b.program.main().name, err)
		}
	}
	return nil
}

func writeFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o600)
}

// compile builds the library with a twin, which may be empty. It returns what
// the go command says.
func (b *builder) compile(ctx context.Context, generated transform.Twin, library string) (output string, err error) {
	files := map[string]string{"main.go": b.mainSource(generated), "equations/twin.go": generated.Source}
	if generated.Source == "" {
		files["equations/twin.go"] = "package equations\n"
	}
	files["twin/twin.go"] = runtimeFor(generated.Source)
	if err := b.write(files); err != nil {
		return "", err
	}
	args := slices.Concat([]string{"build", "-buildmode=plugin", "-buildvcs=false", "-ldflags=-s -w", "-o", library}, b.tools.flags)
	said, err := b.tools.command(ctx, b.root, args...).CombinedOutput()
	return strings.ReplaceAll(string(said), b.module+"/eq", eqPath), err
}

// mainSource returns the plugin's main package, which lists the user's functions.
func (b *builder) mainSource(generated transform.Twin) string {
	text := fmt.Sprintf("package main\n\nimport (%q; %q)\n\n", b.module+"/eq", b.module+"/equations")
	text += fmt.Sprintf("var Signatures eq.Equations\n\nvar Notes = %#v\n\n", append([]string{}, generated.Notes...))
	if generated.Source != "" {
		text += "var Twin = equations." + generated.Variable + "\n\n"
	}
	text += "var Functions = map[string]any{\n"
	for _, name := range slices.Sorted(maps.Keys(b.program.defined)) {
		text += fmt.Sprintf("\t%q: equations.%[1]s,\n", name)
	}
	return text + "}\n"
}

// A complaint is a message of the compiler's about one of the user's files.
type complaint struct {
	in           *source
	line, column int
	message      string
}

var located = regexp.MustCompile(`^(?:.*[/\\])?([^/\\]+?):(\d+)(?::(\d+))?: (.*)`)

// locate reads a line of the compiler's, which shortens folders as it sees fit.
func (p *program) locate(line string) (complaint, bool) {
	if m := located.FindStringSubmatch(line); m != nil {
		for i, s := range p.sources {
			if m[1] == filepath.Base(s.fullName) || m[1] == p.copyName(i) {
				number, _ := strconv.Atoi(m[2])
				column, _ := strconv.Atoi("0" + m[3])
				return complaint{s, number, max(column, 1), m[4]}, true
			}
		}
	}
	return complaint{}, false
}

// twinFailure returns the note for a twin that does not compile.
func (p *program) twinFailure(output string) string {
	place := filepath.Base(p.main().name)
	for line := range strings.SplitSeq(output, "\n") {
		if c, ok := p.locate(line); ok {
			place = fmt.Sprintf("%s:%d", filepath.Base(c.in.name), c.line)
			break
		}
	}
	return twin.Note(place, "the equations", "the code here cannot be differentiated")
}

// buildError turns the output of a failed build into messages about the user's
// files, under the names that the user gave.
func (p *program) buildError(output string, failure error) error {
	var messages []string
	for line := range strings.SplitSeq(output, "\n") {
		c, ok := p.locate(strings.TrimSpace(line))
		if indented := strings.HasPrefix(line, "\t"); ok && !indented {
			messages = append(messages, c.in.describe(c.line, c.column, c.message))
		} else if !ok && indented && len(messages) > 0 {
			messages = append(messages, line)
		}
	}
	name := p.main().name
	if len(messages) == 0 {
		return fmt.Errorf("cannot compile %s (%w); check that Go and the C compiler work, with their libraries:\n%s", name, failure, strings.TrimSpace(output))
	}
	return fmt.Errorf("%s does not compile:\n%s", name, strings.Join(messages, "\n"))
}
