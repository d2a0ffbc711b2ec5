package cli

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/page"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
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
diagram, and for each label the solution, its leading eigenvalues and stored
eigenfunctions, its error estimate and the command that restarts from it. An orbit
is animated, and has its multipliers. The arrow keys step through the labels. The
diagrams of a sweep are overlaid.`,
		Example:           "  pdeauto view bratu\n  pdeauto view heat -o film.html",
		Args:              takes(0, "NAME"),
		ValidArgsFunction: completeStudyAndLabels(0),
		RunE: func(cmd *cobra.Command, args []string) error {
			var path string
			if err := withProgress(cmd, func(say func(string)) (err error) {
				path, err = view(args[0], branches, output, say)
				return err
			}); err != nil {
				return err
			}
			return tell(cmd, "Wrote %s; open it in a browser.", path)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE` (default NAME.html)")
	cmd.Flags().IntSliceVar(&branches, "branch", nil, "show only the branches with these `NUMBERS`")
	return cmd
}

// view writes the page, and returns its path.
func view(name string, branches []int, output string, say func(string)) (string, error) {
	say("reading the branches")
	r, err := openResults(name, branches)
	if err != nil {
		return "", err
	}
	path := cmp.Or(output, r.name+".html")
	if _, err := extensionOf(path, "a page", ".html", ".htm"); err != nil {
		return "", err
	}
	html, err := page.Make(r.name, r.curves, newPageSource(r), say)
	if err != nil {
		return "", err
	}
	return path, writeWhole(path, func(w io.Writer) error { _, err := io.WriteString(w, html); return err })
}

// A pageSource tells the page about the labels of some results.
type pageSource struct {
	results  *results
	restarts map[*store.Branch]*job // as they become known
}

func newPageSource(r *results) pageSource { return pageSource{r, make(map[*store.Branch]*job)} }

func (s pageSource) Record(b *store.Branch, p *store.Point) (sample.Record, error) {
	return readRecord(s.results.studies[b], p)
}
