package cli

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/export"
)

// An exportJob holds the flags of export.
type exportJob struct {
	output   string
	branches []int
	fields   []string
	parts    int
}

func exportCommand() *cobra.Command {
	var j exportJob
	cmd := &cobra.Command{
		Use:   "export NAME [LABEL] -o FILE",
		Short: "Write the branches, or one solution, for other programs",
		Long: `Write every point of the branches as .csv, or the solution at a label as .csv or
as .vtu, which ParaView and meshio read. A solution is evaluated from its
polynomials, at evenly spaced points of each element.`,
		Example: `  pdeauto export bratu -o branches.csv
  pdeauto export bratu LP1 -o fold.vtu
  pdeauto export bratu LP1 --parts 4 -o fold.csv`,
		Args:              takes(1, "NAME"),
		ValidArgsFunction: completeStudyAndLabels(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				return j.writeBranches(cmd, args[0])
			}
			return j.writeSolution(cmd, args[0], args[1])
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&j.output, "output", "o", "", "write to `FILE`: .csv, or .vtu for a solution")
	flags.IntSliceVar(&j.branches, "branch", nil, "branches: write only those with these `NUMBERS`")
	flags.StringArrayVar(&j.fields, "field", nil, "solution: write only the field `NAME`; may be repeated")
	flags.IntVar(&j.parts, "parts", 0, "solution: cut each side of an element into `N` parts (default NCOL+1, or more on a coarse mesh)")
	completeFlags(cmd, completeFromCurves(fieldChoices), "field")
	return cmd
}

func (j *exportJob) writeBranches(cmd *cobra.Command, name string) error {
	if err := refuseFlags(cmd, "a solution: give a LABEL after NAME", "field", "parts"); err != nil {
		return err
	}
	if _, err := extensionOf(j.output, "the branches (for a solution, give a LABEL after NAME)", ".csv"); err != nil {
		return err
	}
	_, curves, err := openCurves(name, j.branches)
	if err != nil {
		return err
	}
	return writeWhole(j.output, func(w io.Writer) error { return export.Branches(w, curves) })
}

func (j *exportJob) writeSolution(cmd *cobra.Command, name, label string) error {
	if err := refuseFlags(cmd, "the branches: leave out the LABEL", "branch"); err != nil {
		return err
	}
	if cmd.Flags().Changed("parts") && j.parts < 1 {
		return problem.Inputf("--parts must be 1 or more, not %d", j.parts)
	}
	extension, err := extensionOf(j.output, "a solution", ".vtu", ".csv")
	if err != nil {
		return err
	}
	study, err := store.Open(name)
	if err != nil {
		return err
	}
	b, p, err := study.Find(label)
	if err != nil {
		return err
	}
	solution, err := studySource{Study: study}.Solution(p.Label)
	if err != nil {
		return err
	}
	mesh, err := export.NewMesh(solution, j.fields, j.parts)
	if err != nil {
		return err
	}
	if extension == ".csv" {
		return writeWhole(j.output, mesh.WriteCSV)
	}
	var facts []export.Fact
	for i, name := range b.Parameters {
		facts = append(facts, export.Fact{Name: name, Value: p.Par[i]})
	}
	if b.Time { // ParaView orders a series of files by this name
		facts = append(facts, export.Fact{Name: "TimeValue", Value: p.T})
	}
	return writeWhole(j.output, func(w io.Writer) error { return mesh.WriteVTU(w, facts) })
}
