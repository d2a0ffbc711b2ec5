package cli

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
	"github.com/pdeauto/pdeauto/pde"
)

// subjectFlags are those by which eval, plot and export choose among what is
// stored at a label.
type subjectFlags struct {
	mode  int
	phase float64
}

func (f *subjectFlags) addTo(cmd *cobra.Command, prefix string) {
	cmd.Flags().IntVar(&f.mode, "mode", 0, prefix+"take the stored eigenfunction `N`, from 1, instead of the solution")
	cmd.Flags().Float64Var(&f.phase, "phase", 0, prefix+"take an orbit at this `PART` of its period, from 0 to 1")
}

// A subject is what a command is to evaluate, draw or export.
type subject struct {
	branch   *store.Branch
	point    *store.Point
	record   sample.Record
	solution sample.Solution
	mode     *store.Mode // if the solution is an eigenfunction
	whole    bool        // it is an orbit, of which no single phase or mode was chosen
}

func (f *subjectFlags) open(cmd *cobra.Command, name, label string) (*subject, error) {
	modal, phased := cmd.Flags().Changed("mode"), cmd.Flags().Changed("phase")
	switch {
	case modal && phased:
		return nil, problem.Inputf("give --mode or --phase, not both")
	case modal && f.mode < 1:
		return nil, problem.Inputf("--mode counts from 1, and cannot be %d", f.mode)
	case !(f.phase >= 0 && f.phase <= 1):
		return nil, problem.Inputf("--phase is a part of the period, from 0 to 1, and cannot be %v", f.phase)
	}
	s, err := openLabel(name, label)
	if err != nil {
		return nil, err
	}
	switch stored := s.record.Stored; {
	case f.mode > len(stored.Modes):
		return nil, noMode(s.point, f.mode, len(stored.Modes))
	case modal:
		s.solution, s.mode = s.record.Mode(f.mode-1), &stored.Modes[f.mode-1]
	case phased && stored.Orbit == nil:
		return nil, problem.Inputf("--phase applies only to a periodic orbit, and label %d is none", s.point.Label)
	case phased:
		s.solution = s.record.Phase(f.phase)
	default:
		s.solution, s.whole = s.record.Solution(), stored.Orbit != nil
	}
	return s, nil
}

func noMode(p *store.Point, wanted, stored int) error {
	have := fmt.Sprintf("only %d eigenfunctions", stored)
	if stored < 2 {
		have = [...]string{"no eigenfunction", "only 1 eigenfunction"}[stored]
	}
	return problem.Inputf("label %d has %s stored; compute it again with modes=%d, which stores so many at every label", p.Label, have, wanted)
}

func openLabel(name, label string) (*subject, error) {
	if folder, ok := sweep.Find(name); ok {
		return nil, labelOfSweep(folder)
	}
	study, err := store.Open(name)
	if err != nil {
		return nil, err
	}
	s := new(subject)
	if s.branch, s.point, err = study.Find(label); err != nil {
		return nil, err
	}
	s.record, err = readRecord(study, s.point)
	return s, err
}

func readRecord(study *store.Study, p *store.Point) (sample.Record, error) {
	stored, err := study.Solution(p.Label)
	if err != nil {
		return sample.Record{}, err
	}
	solution, err := pde.Open(stored.Snapshot)
	if err != nil {
		return sample.Record{}, err
	}
	return sample.Record{Stored: stored, Period: p.Period, Function: func(u []float64) sample.Solution { return solution.With(u) }}, nil
}

// isComplex reports whether the solution has two parts for each field.
func (s *subject) isComplex() bool { return s.mode != nil && s.mode.Im != nil }

// fields returns the fields that the user means by some names. Of a complex
// eigenfunction, u stands for both Re u and Im u.
func (s *subject) fields(names []string) (fields []string) {
	for _, name := range names {
		if s.isComplex() && slices.Contains(s.branch.Fields, name) {
			fields = append(fields, sample.PartsOf(name)...)
		} else {
			fields = append(fields, name)
		}
	}
	return fields
}

// valueName is what the value of a mode is called.
func (s *subject) valueName() string {
	if s.branch.Periodic {
		return "multiplier"
	}
	return "eigenvalue"
}

// complexText writes a number for a reader, as 0.25 - 3i, to four digits of its size.
func complexText(z complex128) string {
	if math.Abs(real(z)) < 5e-5*math.Abs(imag(z)) {
		return fmt.Sprintf("%.4gi", imag(z))
	}
	text := fmt.Sprintf("%.4g", real(z)+0)
	if imag(z) != 0 {
		text += fmt.Sprintf(" %c %.4gi", fmt.Sprintf("%+g", imag(z))[0], math.Abs(imag(z)))
	}
	return text
}
