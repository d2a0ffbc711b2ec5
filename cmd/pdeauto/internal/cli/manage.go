package cli

import (
	"errors"
	"math"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/store"
)

const (
	selectorHelp = `

A LABEL is a number (7), a type with a count (UZ2), a whole type (RG), or a range
(3-8). The points stay on their branches, without labels and stored solutions.`
	backupHelp = "\n\nThe files as they were are kept with a ~."
)

func manageCommands() []*cobra.Command {
	return []*cobra.Command{
		changing(&cobra.Command{
			Use:               "relabel NAME",
			Short:             "Number the labels from 1",
			Long:              "Number the labels 1, 2, 3, ... in the order of the file.",
			Example:           "  pdeauto relabel bratu",
			Args:              takes(0, "NAME"),
			ValidArgsFunction: completeStudyAndLabels(0),
		}, "Labels renumbered", func(args []string) (int, error) { return store.Relabel(args[0]) }),
		changing(&cobra.Command{
			Use:               "delete NAME LABEL...",
			Short:             "Delete labels and their solutions",
			Long:              "Delete the given labels." + selectorHelp,
			Example:           "  pdeauto delete bratu RG\n  pdeauto delete bratu 2 UZ3 10-14",
			Args:              takes(math.MaxInt, "NAME", "LABEL"),
			ValidArgsFunction: completeStudyAndLabels(math.MaxInt),
		}, "Labels deleted", func(args []string) (int, error) { return store.Delete(args[0], args[1:]...) }),
		changing(&cobra.Command{
			Use:               "keep NAME LABEL...",
			Short:             "Delete all labels but some",
			Long:              "Delete all labels but the given ones." + selectorHelp,
			Example:           "  pdeauto keep bratu LP BP HB",
			Args:              takes(math.MaxInt, "NAME", "LABEL"),
			ValidArgsFunction: completeStudyAndLabels(math.MaxInt),
		}, "Labels deleted", func(args []string) (int, error) { return store.Keep(args[0], args[1:]...) }),
		changing(&cobra.Command{
			Use:   "join NAME",
			Short: "Join the halves of each branch",
			Long: `Make one branch of two runs that left a point in opposite directions, or of a
run and the one that went on from its end. Labels keep their numbers, and restart
as they did before.`,
			Example:           "  pdeauto run demo cubic IRS=BP1 ISW=-1\n  pdeauto run demo cubic IRS=BP1 ISW=-1 DS=-\n  pdeauto join cubic",
			Args:              takes(0, "NAME"),
			ValidArgsFunction: completeStudyAndLabels(0),
		}, "Joins made", func(args []string) (int, error) { return store.Join(args[0]) }),
		changing(&cobra.Command{
			Use:   "append FROM TO",
			Short: "Add one study to another",
			Long: `Add the branches of FROM to the end of TO, with new numbers and labels. FROM
stays as it is. If there is no TO, it becomes a copy.`,
			Example:           "  pdeauto append upper bratu",
			Args:              takes(0, "FROM", "TO"),
			ValidArgsFunction: completeStudies,
		}, "Branches added", func(args []string) (int, error) { return store.Concatenate(args[0], args[1]) }),
		cleanCommand(),
	}
}

// changing completes a command that changes a study and counts what it did.
func changing(cmd *cobra.Command, counted string, change func(args []string) (int, error)) *cobra.Command {
	cmd.Long += backupHelp
	cmd.DisableFlagsInUseLine = true
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		count, err := change(args)
		if err != nil {
			return err
		}
		return tell(cmd, "%s: %d", counted, count)
	}
	return cmd
}

func cleanCommand() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:   "clean [NAME...]",
		Short: "Remove the ~ files, or whole results",
		Long: `Remove the ~ files of the named results, or of all in this folder, and whatever a
killed run has left. Equation and constants files are never touched.`,
		Example:           "  pdeauto clean\n  pdeauto clean bratu --all",
		ValidArgsFunction: completeStudies,
		Args: func(_ *cobra.Command, args []string) error {
			if all && len(args) == 0 {
				return errors.New("--all removes results for good, so it needs their NAME")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, names []string) error {
			if len(names) == 0 {
				names = store.Names(".")
			}
			var errs []error
			for _, name := range names {
				removed, err := store.Clean(name, all)
				errs = append(errs, err)
				for _, path := range removed {
					errs = append(errs, tell(cmd, "Removed %s", path))
				}
			}
			return errors.Join(errs...)
		},
	}
	cmd.Flags().BoolVar(&all, "all", false, "remove the b., s., d. and m. files too")
	return cmd
}
