package cli

import (
	"bufio"
	"errors"
	"iter"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

func listCommand() *cobra.Command {
	var json bool
	cmd := &cobra.Command{
		Use:               "list NAME",
		Short:             "Print the labelled points",
		Long:              "Print the labelled points in b.NAME, or those of a sweep.\nNAME~ means the results before the last replacement.",
		Example:           "  pdeauto list bratu\n  pdeauto list bratu --json\n  pdeauto list bratu~",
		Args:              takes(0, "NAME"),
		ValidArgsFunction: completeStudyAndLabels(0),
		RunE: func(cmd *cobra.Command, args []string) error {
			if folder, ok := sweep.Find(args[0]); ok {
				return listSweep(cmd, folder, json)
			}
			out := bufio.NewWriter(cmd.OutOrStdout())
			printer := newPointPrinter(out, terminalWidth(cmd.OutOrStdout()), json)
			return errors.Join(list(args[0], printer), printer.finish(), out.Flush())
		},
	}
	cmd.Flags().BoolVar(&json, "json", false, "print JSON instead of a table")
	return cmd
}

func list(name string, printer pointPrinter) error {
	study, err := store.Open(name)
	if err != nil {
		return err
	}
	var present extras
	for _, p := range study.Labelled() {
		present = present.with(p)
	}
	printer.expect(present)
	for b, p := range listed(study) {
		if err := printer.print(&b.Header, p); err != nil {
			return err
		}
	}
	return nil
}

// listed yields the labelled points of a study as the run printed them.
func listed(study *store.Study) iter.Seq2[*store.Branch, *store.Point] {
	return func(yield func(*store.Branch, *store.Point) bool) {
		var doubts diagram.Doubts
		for i := range study.Branches {
			for _, p := range study.Branches[i].Points {
				if p := doubts.Pass(p); p.Label != 0 && !yield(&study.Branches[i], &p) {
					return
				}
			}
		}
	}
}
