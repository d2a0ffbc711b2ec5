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
)

// eqSource is a copy of package eq, since go:embed cannot reach upward. A test
// keeps the two the same.
//
//go:generate cp ../../../../pde/eq/eq.go eq.go.txt
//go:embed eq.go.txt
var eqSource string

// build compiles an equation file in the folder work, and returns the library.
func build(ctx context.Context, tools *toolchain, src *source, work string) (string, error) {
	// A process can load each import path only once. That of the copy of eq
	// ends in "/eq", by which a stack trace tells its frames from the user's.
	module := "pdeauto.invalid/x" + strings.ToLower(rand.Text())
	private := module + "/eq"
	language := strings.TrimPrefix(version.Lang(tools.release), "go")
	root := filepath.Join(work, "module")
	for name, text := range map[string]string{
		"go.mod":                 fmt.Sprintf("module %s\ngo %s\n", module, language),
		"main.go":                mainSource(module, src),
		"equations/equations.go": src.rewritten(private),
		"eq/eq.go":               eqSource,
	} {
		if err := writeFile(filepath.Join(root, name), []byte(text)); err != nil {
			return "", fmt.Errorf("cannot compile %s: %w", src.name, err)
		}
	}
	library := filepath.Join(work, "equations.so")
	args := slices.Concat([]string{"build", "-buildmode=plugin", "-buildvcs=false", "-ldflags=-s -w", "-o", library}, tools.flags)
	if output, err := tools.command(ctx, root, args...).CombinedOutput(); err != nil {
		return "", src.buildError(strings.ReplaceAll(string(output), private, eqPath), err)
	}
	return library, nil
}

func writeFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o600)
}

// mainSource returns the plugin's main package, which lists the user's functions.
func mainSource(module string, src *source) string {
	text := fmt.Sprintf("package main\n\nimport %q\n\nvar Functions = map[string]any{\n", module+"/equations")
	for _, name := range slices.Sorted(maps.Keys(src.defined)) {
		text += fmt.Sprintf("\t%q: equations.%[1]s,\n", name)
	}
	return text + "}\n"
}

// buildError turns the output of a failed build into messages about the user's
// file, under the name that the user gave.
func (s *source) buildError(output string, failure error) error {
	// The go command shortens the folder of a file as it sees fit.
	located := regexp.MustCompile(`^(?:.*[/\\])?(?:` + regexp.QuoteMeta(filepath.Base(s.fullName)) + `|equations\.go):(\d+)(?::(\d+))?: (.*)`)
	var messages []string
	for line := range strings.SplitSeq(output, "\n") {
		if m := located.FindStringSubmatch(line); m != nil {
			number, _ := strconv.Atoi(m[1])
			column, _ := strconv.Atoi("0" + m[2])
			messages = append(messages, s.describe(number, max(column, 1), m[3]))
		} else if len(messages) > 0 && strings.HasPrefix(line, "\t") && !strings.Contains(line, filepath.Base(s.fullName)) {
			messages = append(messages, line)
		}
	}
	if len(messages) == 0 {
		return fmt.Errorf("cannot compile %s (%w); check that Go and the C compiler work, with their libraries:\n%s", s.name, failure, strings.TrimSpace(output))
	}
	return fmt.Errorf("%s does not compile:\n%s", s.name, strings.Join(messages, "\n"))
}
