package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/export"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// An exportJob holds the flags of export.
type exportJob struct {
	output   string
	branches []int
	fields   []string
	parts    int
	subject  subjectFlags
	phases   int
}

func exportCommand() *cobra.Command {
	var j exportJob
	cmd := &cobra.Command{
		Use:   "export NAME [LABEL] -o FILE",
		Short: "Write the branches, or one solution, for other programs",
		Long: `Write every point of the branches as .csv, or the solution at a label as .csv or
as .vtu, which ParaView and meshio read. A solution is evaluated from its
polynomials, at evenly spaced points of each element. A .pvd holds an orbit as a
series of .vtu files, which are written beside it. A sweep gives one .csv.`,
		Example: `  pdeauto export bratu -o branches.csv
  pdeauto export bratu LP1 -o fold.vtu
  pdeauto export bratu LP1 --parts 4 -o fold.csv
  pdeauto export bratu LP1 --mode 1 -o mode.vtu`,
		Args:              takes(1, "NAME"),
		ValidArgsFunction: completeStudyAndLabels(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withProgress(cmd, func(say func(string)) error {
				say("exporting")
				if len(args) == 1 {
					return j.writeBranches(cmd, args[0])
				}
				return j.writeSolution(cmd, args[0], args[1], say)
			})
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&j.output, "output", "o", "", "write to `FILE`: .csv, .vtu for a solution, or .pvd for an orbit")
	flags.IntSliceVar(&j.branches, "branch", nil, "branches: write only those with these `NUMBERS`")
	flags.StringArrayVar(&j.fields, "field", nil, "solution: write only the field `NAME`; may be repeated")
	flags.IntVar(&j.parts, "parts", 0, "solution: cut each side of an element into `N` parts (default NCOL+1, or more on a coarse mesh)")
	j.subject.addTo(cmd, "solution: ")
	flags.IntVar(&j.phases, "phases", 32, "orbit: write a .pvd with `N` phases")
	completeFlags(cmd, completeFromCurves(fieldChoices), "field")
	return cmd
}

func (j *exportJob) writeBranches(cmd *cobra.Command, name string) error {
	if err := refuseFlags(cmd, "a solution: give a LABEL after NAME", "field", "parts", "mode", "phase", "phases"); err != nil {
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

func (j *exportJob) writeSolution(cmd *cobra.Command, name, label string, say func(string)) error {
	if err := refuseFlags(cmd, "the branches: leave out the LABEL", "branch"); err != nil {
		return err
	}
	if cmd.Flags().Changed("parts") && j.parts < 1 {
		return problem.Inputf("--parts must be 1 or more, not %d", j.parts)
	}
	extension, err := extensionOf(j.output, "a solution", ".vtu", ".csv", ".pvd")
	if err != nil {
		return err
	}
	s, err := j.subject.open(cmd, name, label)
	if err != nil {
		return err
	}
	if extension == ".pvd" {
		return j.writeSeries(s, say)
	}
	if err := refuseFlags(cmd, "a series: write FILE.pvd", "phases"); err != nil {
		return err
	}
	if extension == ".vtu" {
		return j.writeVTU(j.output, s, s.solution, j.subject.phase)
	}
	mesh, err := export.NewMesh(s.solution, s.fields(j.fields), j.parts)
	if err != nil {
		return err
	}
	return writeWhole(j.output, mesh.WriteCSV)
}

// writeVTU writes the subject's solution, or its orbit at a phase.
func (j *exportJob) writeVTU(path string, s *subject, solution sample.Solution, phase float64) error {
	mesh, err := export.NewMesh(solution, s.fields(j.fields), j.parts)
	if err != nil {
		return err
	}
	var facts []export.Fact
	for i, name := range s.branch.Parameters {
		facts = append(facts, export.Fact{Name: name, Value: s.point.Par[i]})
	}
	const time = "TimeValue" // ParaView orders a series of files by this name
	if s.branch.Time {
		facts = append(facts, export.Fact{Name: time, Value: s.point.T})
	} else if s.branch.Periodic {
		facts = append(facts, export.Fact{Name: time, Value: phase * s.point.Period}, export.Fact{Name: "period", Value: s.point.Period})
	}
	if s.mode != nil {
		for i, name := range sample.PartsOf(s.valueName()) {
			facts = append(facts, export.Fact{Name: name, Value: [...]float64{real(s.mode.Value), imag(s.mode.Value)}[i]})
		}
	}
	return writeWhole(path, func(w io.Writer) error { return mesh.WriteVTU(w, facts) })
}

// writeSeries writes an orbit at evenly spaced phases, and last the list of them.
func (j *exportJob) writeSeries(s *subject, say func(string)) error {
	const mostPhases = 1000
	if !s.whole {
		return problem.Inputf("a .pvd holds a whole periodic orbit; for any other label, or with --mode or --phase, write a .vtu")
	}
	if j.phases < 1 || j.phases > mostPhases {
		return problem.Inputf("--phases must be from 1 to %d, not %d", mostPhases, j.phases)
	}
	frames := make([]export.Frame, j.phases)
	for i := range frames {
		say(fmt.Sprintf("exporting phase %d of %d", i+1, j.phases))
		phase := float64(i) / float64(j.phases)
		path := fmt.Sprintf("%s_%03d.vtu", strings.TrimSuffix(j.output, filepath.Ext(j.output)), i)
		if err := j.writeVTU(path, s, s.record.Phase(phase), phase); err != nil {
			return err
		}
		frames[i] = export.Frame{File: filepath.Base(path), Time: phase * s.point.Period}
	}
	return writeWhole(j.output, func(w io.Writer) error { return export.WritePVD(w, frames) })
}
