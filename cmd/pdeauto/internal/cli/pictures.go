package cli

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/problem"
)

func pictureCommands() []*cobra.Command {
	return []*cobra.Command{plotCommand(), viewCommand(), exportCommand()}
}

// refuseFlags fails if one of the flags was given, although it applies to
// something else.
func refuseFlags(cmd *cobra.Command, appliesTo string, flags ...string) error {
	for _, flag := range flags {
		if cmd.Flags().Changed(flag) {
			return problem.Inputf("--%s applies only to %s", flag, appliesTo)
		}
	}
	return nil
}

// extensionOf returns the extension of an output file, in lower case, if it is
// one of those in which the thing can be written.
func extensionOf(path, thing string, known ...string) (string, error) {
	extension := strings.ToLower(filepath.Ext(path))
	switch {
	case path == "":
		return "", problem.Inputf("name the file for %s with -o FILE; it can end in %s", thing, strings.Join(known, ", "))
	case !slices.Contains(known, extension):
		return "", problem.Inputf("cannot write %s as %q; the name must end in %s", thing, path, strings.Join(known, ", "))
	}
	return extension, nil
}

// writeWhole makes or replaces a file in one step, so that a failure leaves
// what was there. It keeps the permissions of the old file, and a link to it.
func writeWhole(path string, write func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, err := os.Stat(target)
	if err == nil && !old.Mode().IsRegular() {
		return problem.Inputf("cannot write %s: it is there already, and is not a plain file", path)
	}
	partial := filepath.Join(filepath.Dir(target), ".pdeauto-"+rand.Text()[:8]+".part")
	f, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return badInput(cannotWrite(path, err))
	}
	defer os.Remove(partial)
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // not every file system has permissions
	}
	out := bufio.NewWriterSize(f, 1<<16)
	if err = write(out); err == nil {
		err = errors.Join(out.Flush(), f.Sync())
	}
	if err = errors.Join(err, f.Close()); err != nil {
		return cannotWrite(path, err)
	}
	return os.Rename(partial, target)
}

// cannotWrite names the user's file in an error about the temporary one.
func cannotWrite(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, cause.Err)
	}
	return err
}
