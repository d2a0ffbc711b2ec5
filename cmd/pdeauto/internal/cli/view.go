package cli

import (
	"cmp"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/page"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
	"github.com/pdeauto/pdeauto/pde"
)

func viewCommand() *cobra.Command {
	var (
		output   string
		branches []int
	)
	cmd := &cobra.Command{
		Use:   "view NAME [-o FILE.html]",
		Short: "Write an interactive page of the results",
		Long: `Write one HTML page that any current browser opens, with no network. It has the
diagram, and for each label the solution, its leading eigenvalues, its error
estimate and the command that restarts from it. The arrow keys step through the
labels.`,
		Example:           "  pdeauto view bratu\n  pdeauto view heat -o film.html",
		Args:              takes(0, "NAME"),
		ValidArgsFunction: completeStudyAndLabels(0),
		RunE: func(cmd *cobra.Command, args []string) error {
			study, curves, err := openCurves(args[0], branches)
			if err != nil {
				return err
			}
			name := filepath.Base(study.Name)
			path := cmp.Or(output, name+".html")
			if _, err := extensionOf(path, "a page", ".html", ".htm"); err != nil {
				return err
			}
			html, err := page.Make(name, curves, studySource{study, map[*store.Branch]*job{}})
			if err != nil {
				return err
			}
			if err := writeWhole(path, func(w io.Writer) error { _, err := io.WriteString(w, html); return err }); err != nil {
				return err
			}
			return tell(cmd, "Wrote %s; open it in a browser.", path)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE` (default NAME.html)")
	cmd.Flags().IntSliceVar(&branches, "branch", nil, "show only the branches with these `NUMBERS`")
	return cmd
}

// A studySource tells the page about the labels of a study.
type studySource struct {
	*store.Study
	restarts map[*store.Branch]*job // as they become known
}

func (s studySource) Solution(label int) (sample.Solution, error) {
	record, err := s.Record(label)
	if err != nil {
		return nil, err
	}
	return pde.Open(record.Snapshot)
}
