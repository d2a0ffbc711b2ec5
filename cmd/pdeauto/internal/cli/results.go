package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde"
)

func listCommand() *cobra.Command {
	var json bool
	cmd := &cobra.Command{
		Use:               "list NAME",
		Short:             "Print the labelled points",
		Long:              "Print the labelled points in b.NAME. NAME~ means the results before the last replacement.",
		Example:           "  pdeauto list bratu\n  pdeauto list bratu --json\n  pdeauto list bratu~",
		Args:              takes(0, "NAME"),
		ValidArgsFunction: completeStudyAndLabels(0),
		RunE: func(cmd *cobra.Command, args []string) error {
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
	for b, p := range study.Labelled() {
		if err := printer.print(&b.Header, p); err != nil {
			return err
		}
	}
	return nil
}

func evalCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "eval NAME LABEL X [Y [Z]]",
		Short: "Print the fields at a place",
		Long:  "Print the value of each field at a place, from the polynomials of a stored solution.",
		Example: `  pdeauto eval bratu LP1 0.5 0.5
  pdeauto eval disk 3 -0.25 0`,
		DisableFlagsInUseLine: true,
		ValidArgsFunction:     completeStudyAndLabels(1),
		Args: func(cmd *cobra.Command, args []string) error {
			if wantsHelp(args) {
				return nil
			}
			return takes(2, "NAME", "LABEL", "X")(cmd, withoutDashes(args))
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if wantsHelp(args) {
				return cmd.Help()
			}
			args = withoutDashes(args)
			return eval(cmd.OutOrStdout(), args[0], args[1], args[2:])
		},
	}
	cmd.Flags().SetInterspersed(false) // after NAME, -0.5 is a number and not a flag
	return cmd
}

func wantsHelp(args []string) bool {
	return slices.Contains(args, "-h") || slices.Contains(args, "--help")
}

// withoutDashes drops the "--" that people put before negative numbers.
func withoutDashes(args []string) []string {
	return slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "--" })
}

func eval(out io.Writer, name, label string, coordinates []string) error {
	var x [3]float64
	for i, text := range coordinates {
		var err error
		if x[i], err = strconv.ParseFloat(text, 64); err != nil || math.IsNaN(x[i]) || math.IsInf(x[i], 0) {
			return problem.Inputf("the coordinate %q is not a number such as 0.5 or -1e-3", text)
		}
	}
	solution, err := openSolution(name, label)
	if err != nil {
		return err
	}
	dim := solution.Dim()
	if len(coordinates) != dim {
		return problem.Inputf("the domain of %s is %d-dimensional: give %s", name, dim, [...]string{"X", "X and Y", "X, Y and Z"}[dim-1])
	}
	u := make([]float64, len(solution.Fields()))
	if !solution.At(x, u) {
		lo, hi := solution.Bounds()
		var ranges []string
		for i := range dim {
			ranges = append(ranges, fmt.Sprintf("[%.6g, %.6g]", lo[i], hi[i]))
		}
		return problem.Inputf("(%s) is outside the domain, which lies within %s", strings.Join(coordinates, ", "), strings.Join(ranges, " x "))
	}
	_, err = fmt.Fprintln(out, strings.Trim(fmt.Sprint(u), "[]"))
	return err
}

func openSolution(name, label string) (*pde.Solution, error) {
	study, err := store.Open(name)
	if err != nil {
		return nil, err
	}
	_, p, err := study.Find(label)
	if err != nil {
		return nil, err
	}
	record, err := study.Record(p.Label)
	if err != nil {
		return nil, err
	}
	return pde.Open(record.Snapshot)
}
