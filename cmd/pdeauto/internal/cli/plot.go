package cli

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/plot/vg"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/figure"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// A plotJob holds the flags of plot.
type plotJob struct {
	figure.Options
	output, size, xlim, ylim string
	dpi                      int

	x, y, labels string
	branches     []int
	noLegend     bool

	fields, slices []string
	mesh           bool
	levels         int
	colourRange    string
	subject        subjectFlags
	phases         int
}

func plotCommand() *cobra.Command {
	var j plotJob
	cmd := &cobra.Command{
		Use:   "plot NAME [LABEL] -o FILE",
		Short: "Draw the diagram, or one solution",
		Long: `Draw the bifurcation diagram, or the solution at a label, as .png, .svg or .pdf.

In a diagram stable branches are solid and unstable ones dashed. Two-parameter
curves and time integrations get panels of their own, unless --x and --y put them
together. A solution has a panel for each field: a graph on an interval, filled
contours in the plane, slices of a solid. An orbit is drawn over space and time on
an interval, and otherwise at several phases. The diagrams of a sweep are overlaid.`,
		Example: `  pdeauto plot bratu -o diagram.pdf
  pdeauto plot bratu --y "MAX u" --xlim 5,7 --xlabel λ --size 8.5x6cm -o fold.svg
  pdeauto plot bratu LP1 --mesh -o fold.png
  pdeauto plot bratu LP1 --mode 1 -o mode.png
  pdeauto plot bratu3d LP1 --slice z=0.25 --slice z=0.5 -o slices.png`,
		Args:              takes(1, "NAME"),
		ValidArgsFunction: completeStudyAndLabels(1),
		RunE:              j.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&j.output, "output", "o", "", "write to `FILE`: .png, .svg or .pdf")
	flags.StringVar(&j.size, "size", "", "width and height, as `WxH` or W, in in (default), cm, mm, pt or px")
	flags.IntVar(&j.dpi, "dpi", 200, "dots per inch of a .png")
	flags.StringVar(&j.Title, "title", "", "put `TEXT` above the figure")
	flags.StringVar(&j.X.Title, "xlabel", "", "call the horizontal axis `TEXT`")
	flags.StringVar(&j.Y.Title, "ylabel", "", "call the vertical axis `TEXT`")
	flags.StringVar(&j.xlim, "xlim", "", "ends of the horizontal axis, as `LO,HI`; either may be left out")
	flags.StringVar(&j.ylim, "ylim", "", "ends of the vertical axis, as `LO,HI`")
	flags.BoolVar(&j.X.Log, "logx", false, "make the horizontal axis logarithmic")
	flags.BoolVar(&j.Y.Log, "logy", false, "make the vertical axis logarithmic")
	flags.StringVarP(&j.x, "x", "x", "", "diagram: the `COLUMN` on the horizontal axis")
	flags.StringVarP(&j.y, "y", "y", "", "diagram: the `COLUMN` on the vertical axis")
	flags.IntSliceVar(&j.branches, "branch", nil, "diagram: draw only the branches with these `NUMBERS`")
	flags.StringVar(&j.labels, "labels", "special", "diagram: `WHICH` points to name: special, all or none")
	flags.BoolVar(&j.noLegend, "no-legend", false, "diagram: leave out the legend")
	flags.StringArrayVar(&j.fields, "field", nil, "solution: draw only the field `NAME`; may be repeated")
	flags.BoolVar(&j.mesh, "mesh", false, "solution: draw the edges of the elements")
	flags.IntVar(&j.levels, "levels", 24, "solution: use at most about `N` colours")
	flags.StringVar(&j.colourRange, "range", "", "solution: ends of the colour bar, as `LO,HI`")
	flags.StringSliceVar(&j.slices, "slice", nil, "solution: cut a solid at a `PLANE` such as z=0.5; may be repeated")
	j.subject.addTo(cmd, "solution: ")
	flags.IntVar(&j.phases, "phases", 4, "solution: draw an orbit in two or three dimensions at `N` phases")
	completeFlags(cmd, completeFromCurves(columnChoices), "x", "y")
	completeFlags(cmd, completeFromCurves(fieldChoices), "field")
	completeFlags(cmd, cobra.FixedCompletions([]string{"special", "all", "none"}, cobra.ShellCompDirectiveNoFileComp), "labels")
	return cmd
}

func (j *plotJob) run(cmd *cobra.Command, args []string) error {
	extension, err := extensionOf(j.output, "a figure", figure.Extensions()...)
	if err != nil {
		return err
	}
	if j.dpi < 20 || j.dpi > 4800 {
		return problem.Inputf("--dpi must be from 20 to 4800, not %d", j.dpi)
	}
	if j.Width, j.Height, err = parseSize(j.size, j.dpi); err != nil {
		return err
	}
	if j.X.Limits, err = parseLimits("xlim", j.xlim); err != nil {
		return err
	}
	if j.Y.Limits, err = parseLimits("ylim", j.ylim); err != nil {
		return err
	}
	return withProgress(cmd, func(say func(string)) error {
		say("drawing")
		var f *figure.Figure
		if len(args) == 1 {
			f, err = j.diagram(cmd, args[0])
		} else {
			f, err = j.solution(cmd, args[0], args[1])
		}
		if err != nil {
			return err
		}
		return writeWhole(j.output, func(w io.Writer) error { return f.Write(w, extension, j.dpi) })
	})
}

func (j *plotJob) diagram(cmd *cobra.Command, name string) (*figure.Figure, error) {
	if err := refuseFlags(cmd, "a solution: give a LABEL after NAME", "field", "mesh", "levels", "range", "slice", "mode", "phase", "phases"); err != nil {
		return nil, err
	}
	o := figure.DiagramOptions{Options: j.Options, Routine: j.labels == "all", Unnamed: j.labels == "none", NoLegend: j.noLegend}
	if !o.Routine && !o.Unnamed && j.labels != "special" {
		return nil, problem.Inputf("--labels must be special, all or none, not %q", j.labels)
	}
	_, curves, err := openCurves(name, j.branches)
	if err != nil {
		return nil, err
	}
	panels, err := diagram.Panels(curves, j.x, j.y, len(j.branches) > 0)
	if err != nil {
		return nil, err
	}
	return figure.Diagram(panels, o)
}

func (j *plotJob) solution(cmd *cobra.Command, name, label string) (*figure.Figure, error) {
	if err := refuseFlags(cmd, "a diagram: leave out the LABEL", "x", "y", "branch", "labels"); err != nil {
		return nil, err
	}
	if j.levels < 2 || j.levels > 256 {
		return nil, problem.Inputf("--levels must be from 2 to 256, not %d", j.levels)
	}
	o := figure.SolutionOptions{Options: j.Options, Mesh: j.mesh, Bands: j.levels}
	var err error
	if o.Range, err = parseLimits("range", j.colourRange); err != nil {
		return nil, err
	}
	for _, text := range j.slices {
		name, place, _ := strings.Cut(strings.ToLower(text), "=")
		axis := slices.Index(strings.Split(sample.Coordinates, ""), strings.TrimSpace(name))
		at, ok := parseFinite(place)
		if !ok || axis < 0 {
			return nil, problem.Inputf("--slice must be a plane such as x=0.5, y=0 or z=-1, not %q", text)
		}
		o.Slices = append(o.Slices, figure.Slice{Axis: axis, At: at})
	}
	s, err := j.subject.open(cmd, name, label)
	if err != nil {
		return nil, err
	}
	return j.draw(cmd, s, o)
}

func (j *plotJob) draw(cmd *cobra.Command, s *subject, o figure.SolutionOptions) (*figure.Figure, error) {
	const mostPhases = 24
	o.Fields = s.fields(j.fields)
	if !s.whole || s.solution.Dim() == 1 {
		if err := refuseFlags(cmd, "a whole orbit in two or three dimensions", "phases"); err != nil {
			return nil, err
		}
	}
	switch {
	case j.phases < 1 || j.phases > mostPhases:
		return nil, problem.Inputf("--phases must be from 1 to %d, not %d", mostPhases, j.phases)
	case s.whole:
		return figure.Orbit(s.record, j.phases, o)
	case s.mode != nil && !cmd.Flags().Changed("title"):
		o.Title = strings.ReplaceAll(fmt.Sprintf("mode %d, %s %s", j.subject.mode, s.valueName(), complexText(s.mode.Value)), "-", "−")
	}
	return figure.Solution(s.solution, o)
}

func parseFinite(text string) (float64, bool) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
}

// parseLimits reads "LO,HI" or "LO:HI", of which either may be empty.
func parseLimits(flag, text string) (figure.Limits, error) {
	var ends [2]*float64
	parts := strings.Split(strings.ReplaceAll(text, ":", ","), ",")
	ok := len(parts) == 2 || text == ""
	for i := 0; ok && i < len(parts); i++ {
		if strings.TrimSpace(parts[i]) != "" {
			ends[i] = new(float64)
			*ends[i], ok = parseFinite(parts[i])
		}
	}
	if !ok || ends[0] != nil && ends[1] != nil && *ends[0] >= *ends[1] {
		return figure.Limits{}, problem.Inputf("--%s must be two increasing numbers such as 0,2.5, of which one may be left out, not %q", flag, text)
	}
	return figure.Limits{Lo: ends[0], Hi: ends[1]}, nil
}

// parseSize reads "WxH", "W" or "xH". A unit on one side serves for both, and
// a side that is left out is 0.
func parseSize(text string, dpi int) (width, height vg.Length, err error) {
	units := map[string]vg.Length{"in": vg.Inch, "cm": vg.Centimeter, "mm": vg.Millimeter, "pt": 1, "px": vg.Inch / vg.Length(dpi)}
	bare, unit, kinds := strings.ToLower(text), vg.Inch, 0
	for name, length := range units {
		if strings.Contains(bare, name) {
			bare, unit = strings.ReplaceAll(bare, name, " "), length
			kinds++
		}
	}
	var sides [2]vg.Length
	w, h, _ := strings.Cut(bare, "x")
	for i, side := range []string{w, h} {
		v, ok := parseFinite(side)
		sides[i] = vg.Length(v) * unit
		if side != "" && (!ok || kinds > 1 || sides[i] < vg.Inch || sides[i] > 100*vg.Inch) {
			return 0, 0, problem.Inputf("--size must be like 6x4, 8.5cm or 1200x800px, with sides from 1 to 100 inches, not %q", text)
		}
	}
	return sides[0], sides[1], nil
}
