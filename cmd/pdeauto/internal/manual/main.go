// Manual writes the man pages of pdeauto, from the help of its commands, into the
// folder that its argument names. "make dist" runs it.
package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: manual FOLDER")
		os.Exit(2)
	}
	if err := write(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func write(folder string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	root := cli.Root()
	root.DisableAutoGenTag = true
	asMarkdown(root)
	return doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "pdeauto " + strings.Fields(root.Version)[0], Manual: "pdeauto manual"}, folder)
}

// asMarkdown keeps the help as it is written, though cobra reads it as Markdown.
func asMarkdown(cmd *cobra.Command) {
	special := regexp.MustCompile("[\\\\`*_<>\\[\\]~#$]")
	lines := strings.Split(cmd.Long, "\n")
	for i, line := range lines {
		if !strings.HasPrefix(line, "\t") { // which is shown verbatim already
			lines[i] = special.ReplaceAllString(line, `\$0`)
		}
	}
	cmd.Long = strings.Join(lines, "\n")
	for _, child := range cmd.Commands() {
		asMarkdown(child)
	}
}
