package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/problem"
)

func evalCommand() *cobra.Command {
	var flags subjectFlags
	var words []string
	cmd := &cobra.Command{
		Use:   "eval NAME LABEL X [Y [Z]]",
		Short: "Print the fields at a place",
		Long: `Print the value of each field at a place, from the polynomials of a stored solution.
A complex eigenfunction gets two lines: its real parts, and then its imaginary parts.`,
		Example: `  pdeauto eval bratu LP1 0.5 0.5
  pdeauto eval disk 3 -0.25 0
  pdeauto eval bratu LP1 0.5 0.5 --mode 1`,
		DisableFlagsInUseLine: true,
		ValidArgsFunction:     completeStudyAndLabels(1),
		Args: func(cmd *cobra.Command, args []string) (err error) {
			if wantsHelp(args) {
				return nil
			}
			if words, err = parseLongFlags(cmd, args); err != nil {
				return err
			}
			return takes(2, "NAME", "LABEL", "X")(cmd, words)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if wantsHelp(args) {
				return cmd.Help()
			}
			x, err := parsePlace(words[2:])
			if err != nil {
				return err
			}
			s, err := flags.open(cmd, words[0], words[1])
			if err != nil {
				return err
			}
			if dim := s.solution.Dim(); len(words[2:]) != dim {
				return problem.Inputf("the domain of %s is %d-dimensional: give %s", words[0], dim, [...]string{"X", "X and Y", "X, Y and Z"}[dim-1])
			}
			return eval(cmd.OutOrStdout(), s, x, words[2:])
		},
	}
	flags.addTo(cmd, "")
	cmd.Flags().SetInterspersed(false) // after NAME, -0.5 is a number and not a flag
	return cmd
}

func wantsHelp(args []string) bool {
	return slices.Contains(args, "-h") || slices.Contains(args, "--help")
}

// parseLongFlags reads the flags among the arguments, each of which has a value,
// and returns the rest. It drops the "--" that people put before negative numbers.
func parseLongFlags(cmd *cobra.Command, args []string) (rest []string, err error) {
	var flags []string
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "--":
		case !strings.HasPrefix(arg, "--"):
			rest = append(rest, arg)
		case strings.Contains(arg, "=") || i+1 == len(args):
			flags = append(flags, arg)
		default:
			i++
			flags = append(flags, arg, args[i])
		}
	}
	return rest, cmd.Flags().Parse(flags)
}

func parsePlace(coordinates []string) (x [3]float64, err error) {
	for i, text := range coordinates {
		var ok bool
		if x[i], ok = parseFinite(text); !ok {
			return x, problem.Inputf("the coordinate %q is not a number such as 0.5 or -1e-3", text)
		}
	}
	return x, nil
}

// eval prints the fields at the place x, which the user typed as the coordinates.
func eval(out io.Writer, s *subject, x [3]float64, coordinates []string) error {
	u := make([]float64, len(s.solution.Fields()))
	if !s.solution.At(x, u) {
		lo, hi := s.solution.Bounds()
		var ranges []string
		for i := range coordinates {
			ranges = append(ranges, fmt.Sprintf("[%.6g, %.6g]", lo[i], hi[i]))
		}
		return problem.Inputf("(%s) is outside the domain, which lies within %s", strings.Join(coordinates, ", "), strings.Join(ranges, " x "))
	}
	lines := make([][]float64, len(u)/len(s.branch.Fields)) // one for each part
	for i, value := range u {
		lines[i%len(lines)] = append(lines[i%len(lines)], value)
	}
	for _, line := range lines {
		if _, err := fmt.Fprintln(out, strings.Trim(fmt.Sprint(line), "[]")); err != nil {
			return err
		}
	}
	return nil
}
