package cli

import (
	"cmp"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
)

func convertCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "convert FILE",
		Short: "Turn constants in AUTO's syntax into TOML",
		Long: `Turn a constants file in AUTO's own syntax into TOML, and say what was changed or
dropped. The result is printed, and saved as FILE.toml, which "run" then prefers.
If FILE itself ends in .toml it is replaced, and kept with a ~. No other file is
overwritten.`,
		Example: "  pdeauto convert c.bratu\n  pdeauto convert c.bratu -o c.mine.toml",
		Args:    takes(0, "FILE"),
		RunE:    func(cmd *cobra.Command, args []string) error { return convert(cmd, args[0], output) },
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "save as `FILE` without printing; - only prints")
	return cmd
}

func convert(cmd *cobra.Command, path, output string) error {
	if found, err := constants.Find(strings.TrimSuffix(path, ".go")); err == nil && (!exists(path) || strings.HasSuffix(path, ".go")) {
		path = found
	}
	data, err := readSmall(path)
	if err != nil {
		return badInput(err)
	}
	text, notes, err := constants.Convert(path, data)
	if err != nil {
		return badInput(err)
	}
	target := cmp.Or(output, strings.TrimSuffix(path, ".toml")+".toml")
	if target != "-" && !redirectedTo(cmd.OutOrStdout(), target) {
		if err := saveConverted(path, target, text); err != nil {
			return err
		}
		notes = append(notes, "wrote "+target)
	}
	if output == "" || output == "-" {
		_, err = cmd.OutOrStdout().Write(text)
	}
	for _, note := range notes {
		cmd.PrintErrln(note)
	}
	return err
}

// readSmall reads a file, unless it is far too long to hold constants.
func readSmall(path string) ([]byte, error) {
	const limit = 16 << 20
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(f, limit))
	if len(data) == limit {
		err = problem.Inputf("%s is too long to be a constants file", path)
	}
	return data, errors.Join(err, f.Close())
}

// redirectedTo reports whether the shell has already made the file the output.
func redirectedTo(out io.Writer, path string) bool {
	f, ok := out.(*os.File)
	if !ok {
		return false
	}
	open, openErr := f.Stat()
	named, namedErr := os.Stat(path)
	return openErr == nil && namedErr == nil && os.SameFile(open, named)
}

func saveConverted(source, target string, text []byte) error {
	if target != source {
		return writeNew(target, text)
	}
	if err := os.Rename(source, source+"~"); err != nil {
		return badInput(err)
	}
	if err := writeNew(target, text); err != nil {
		return errors.Join(err, os.Rename(source+"~", source))
	}
	return nil
}
