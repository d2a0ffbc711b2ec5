package cli

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/textfile"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/plugin"
	"github.com/pdeauto/pdeauto/demos"
)

func demoCommand() *cobra.Command {
	return &cobra.Command{
		Use:                   "demo [NAME]",
		Short:                 "List the demos, or copy one here to edit",
		Long:                  "List the built-in demos, or write one's NAME.go and c.NAME.toml here, with its mesh if it has one. No file is overwritten.",
		Example:               "  pdeauto demo\n  pdeauto demo bratu && pdeauto run bratu",
		DisableFlagsInUseLine: true,
		Args:                  takes(1),
		ValidArgsFunction:     completeDemo,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listDemos(cmd)
			}
			demo, err := findDemo(args[0])
			if err != nil {
				return err
			}
			return writeProblem(cmd, demo.Name, demo.Source, demo.Constants, demo.Files)
		},
	}
}

func listDemos(cmd *cobra.Command) error {
	var lines []string
	for _, name := range demos.Names() {
		demo, _ := demos.Find(name)
		lines = append(lines, fmt.Sprintf("%-12s %s", name, demo.Summary))
	}
	return tell(cmd, "%s", strings.Join(lines, "\n"))
}

func findDemo(name string) (demos.Demo, error) {
	demo, ok := demos.Find(name)
	if !ok {
		nearest, _ := textfile.Nearest(name, demos.Names())
		return demo, problem.Inputf("there is no demo %q; the nearest is %s, of %s", name, nearest, strings.Join(demos.Names(), ", "))
	}
	return demo, nil
}

func newCommand() *cobra.Command {
	return &cobra.Command{
		Use:                   "new NAME",
		Short:                 "Write a commented problem to start from",
		Long:                  "Write NAME.go and c.NAME.toml: a commented problem that runs as it is. No file is overwritten.",
		Example:               "  pdeauto new mine && pdeauto run mine",
		DisableFlagsInUseLine: true,
		Args:                  takes(0, "NAME"),
		ValidArgsFunction:     cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			name := strings.TrimSuffix(args[0], ".go")
			_, base := filepath.Split(name)
			if strings.Trim(base, ".") == "" {
				return problem.Inputf("%q is not a name for a problem; write NAME, or FOLDER/NAME", args[0])
			}
			equations, constantsText := plugin.Starter(base)
			return writeProblem(cmd, name, equations, constantsText, nil)
		},
	}
}

// writeProblem writes all the files of a problem, or none.
func writeProblem(cmd *cobra.Command, name string, equations, constantsText []byte, data map[string][]byte) error {
	folder, base := filepath.Split(name)
	goPath, tomlPath := name+".go", folder+"c."+base+".toml"
	if path, err := constants.Find(name); err == nil && !exists(goPath) {
		return inTheWay(path)
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return badInput(err)
	}
	paths, texts := []string{goPath, tomlPath}, [][]byte{equations, constantsText}
	for _, file := range slices.Sorted(maps.Keys(data)) {
		paths, texts = append(paths, folder+file), append(texts, data[file])
	}
	for i, path := range paths {
		if err := writeNew(path, texts[i]); err != nil {
			for _, written := range paths[:i] {
				err = errors.Join(err, os.Remove(written))
			}
			return err
		}
	}
	last := len(paths) - 1
	return tell(cmd, "Wrote %s and %s. Run them with: pdeauto run %s", strings.Join(paths[:last], ", "), paths[last], shellWord(name))
}

// writeNew writes a whole file that does not exist yet, or nothing.
func writeNew(path string, data []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, os.ErrExist) {
		return inTheWay(path)
	} else if err != nil {
		return badInput(err)
	}
	_, err = f.Write(data)
	if err = errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

func inTheWay(path string) error {
	return problem.Inputf("%s exists already, and is left as it is; move it, or choose another name or folder", path)
}

// shellWord quotes text if a POSIX shell would not take it as one plain word.
func shellWord(text string) string {
	if !strings.ContainsAny(text, " \t\n|&;<>()$`\\\"'*?[]#~!{}") {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
