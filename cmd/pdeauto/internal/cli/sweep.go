package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/queue"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// A sweepJob is what the arguments of sweep ask for.
type sweepJob struct {
	study              job
	over, sbatch       []string
	jobs               int
	slurm, json, quiet bool
}

func sweepCommand() *cobra.Command {
	var j sweepJob
	cmd := &cobra.Command{
		Use:   "sweep [demo] NAME --over KEY=a,b,c [--over ...] [KEY=value...]",
		Short: "Run a study for each combination of values, here or on a cluster",
		Long: `Run a study once for each combination of the values of --over, in the folder
NAME.sweep, and print one table of the results. The tasks share this machine's
cores and memory, or with --slurm become a job array.

The same command again runs only what is missing, failed or changed, and joins
what is still under way. Ctrl-C cancels the tasks; losing the terminal does not.
Labels given as IRS are those of the results NAME in the current folder.`,
		Example: `  pdeauto sweep demo bratu --over NTST=1,2,3 --over NCOL=4,6 STOP=LP1
  pdeauto sweep mine --over IRS=BP1,BP2 ISW=-1
  pdeauto sweep mine --over 'domain.cells=[8,2],[16,4]' --json
  pdeauto sweep mine --over PAR.eps=0.1,0.2,0.4 --slurm --sbatch=--time=30`,
		Args:              cobra.MatchAll(takes(math.MaxInt, "NAME"), j.checkFlags),
		ValidArgsFunction: completeRun,
		RunE: func(cmd *cobra.Command, args []string) error {
			j.study.setArguments(args)
			return j.run(cmd)
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&j.over, "over", nil, "run once for each value in `KEY=a,b,c`; may be repeated")
	flags.IntVarP(&j.jobs, "jobs", "j", 0, "run at most `N` tasks at a time (default: one for each core; with --slurm, no limit)")
	flags.BoolVar(&j.slurm, "slurm", false, "submit the tasks to Slurm as a job array")
	flags.StringArrayVar(&j.sbatch, "sbatch", nil, "pass `OPTION` to sbatch; may be repeated")
	flags.StringVarP(&j.study.Constants, "constants", "c", "", "read the constants from `FILE`")
	flags.StringVar(&j.study.from, "from", "", "restart from labels of the results called `NAME`")
	flags.StringVar(&j.study.save, "save", "", "call the folder `NAME`.sweep")
	flags.BoolVar(&j.json, "json", false, "print JSON instead of a table")
	flags.BoolVarP(&j.quiet, "quiet", "q", false, "print no table and no progress")
	completeFlags(cmd, completeStudies, "from")
	completeFlags(cmd, completeOver, "over")
	completeFlags(cmd, cobra.NoFileCompletions, "jobs", "sbatch", "save")
	return cmd
}

func (j *sweepJob) checkFlags(cmd *cobra.Command, _ []string) error {
	switch flags := cmd.Flags(); {
	case flags.Changed("jobs") && j.jobs < 1:
		return errors.New("--jobs must be 1 or more")
	case len(j.sbatch) > 0 && !j.slurm:
		return errors.New("--sbatch has no effect without --slurm; add that, or remove it")
	case flags.Changed("save") && strings.Trim(filepath.Base(j.study.save), "./") == "":
		return errors.New("--save has an empty name")
	}
	return nil
}

func (j *sweepJob) run(cmd *cobra.Command) error {
	name := strings.TrimSuffix(filepath.Clean(j.study.target()), sweep.Suffix)
	s := &sweep.Sweep{Folder: name + sweep.Suffix, Name: filepath.Base(name), Command: commandLine()}
	j.study.save = "" // labels are looked for in the results that have the problem's name
	if len(j.over) == 0 {
		return noOver(s.Folder)
	}
	var err error
	if s.Tasks, err = sweep.Combine(j.over); err != nil {
		return err
	}
	plan, err := planSweep(&j.study, s)
	if err != nil {
		return err
	}
	var options []string
	if j.slurm {
		if options, err = queue.SlurmOptions(j.sbatch); err != nil {
			return err
		}
	}

	// A login node sends SIGTERM when a session ends, which must not cancel the jobs.
	signals := []os.Signal{os.Interrupt}
	if !j.slurm {
		signals = append(signals, syscall.SIGTERM)
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), signals...)
	defer stop()
	r := newSweepReport(cmd, j.quiet)
	run := queue.New(s, r)
	err = run.Start(ctx, func(b *sweep.Batch, tasks []int) error {
		b.Jobs, b.Slurm = j.jobs, j.slurm
		return plan.prepare(ctx, b, tasks, r.report)
	}, options)
	if err != nil {
		_ = r.finish() // it has no points to print
		if ctx.Err() != nil {
			return interrupted{}
		}
		return err
	}
	err = run.Follow(ctx, func() { afterEcho(stop) })
	if err == context.Canceled { //nolint:errorlint // an error that wraps it says more
		err = fmt.Errorf("%w; the same command runs the tasks that are not done", interrupted{})
	}
	printed := r.finish()
	if j.json || !j.quiet {
		printed = printSweep(cmd, s, run.State, j.json)
	}
	if err == nil {
		err = r.conclude(s, run.State)
	}
	return errors.Join(err, printed)
}

// commandLine returns the command of this process, for a POSIX shell.
func commandLine() string {
	words := []string{"pdeauto"}
	for _, arg := range os.Args[1:] {
		words = append(words, shellWord(arg))
	}
	return strings.Join(words, " ")
}

func noOver(folder string) error {
	if last, err := sweep.Open(folder); err == nil && last.Command != "" {
		return problem.Inputf("--over is missing. To join or complete the last sweep in %s, repeat its command:\n\t%s", folder, last.Command)
	}
	return problem.Inputf("--over is missing: name a key and its values, as --over PAR.eps=0.1,0.2 or --over NTST=2,3")
}
