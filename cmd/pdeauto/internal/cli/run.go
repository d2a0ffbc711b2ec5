package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/plugin"
	"github.com/pdeauto/pdeauto/demos"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// A job is what the arguments of run ask for.
type job struct {
	store.Origin
	from, save string // as given; they may be empty
	// onPoint and onNote, if set, hear of each point and each warning too.
	onPoint func()
	onNote  func(text string)
}

func runCommand() *cobra.Command {
	var (
		j           job
		json, quiet bool
	)
	cmd := &cobra.Command{
		Use:   "run [demo] NAME [KEY=value...]",
		Short: "Trace branches, or integrate in time",
		Long: `Run the equations in NAME.go with the constants in c.NAME.toml, or a built-in
demo. Each KEY=value overrides a constant.

Results go to b.NAME, s.NAME and d.NAME in the current folder. A run from the
start replaces them and keeps the old ones with a ~; a restart (IRS=LABEL) adds
to them. Ctrl-C ends the branch at a label from which it can be restarted.`,
		Example: `  pdeauto run demo bratu
  pdeauto run demo bratu IRS=LP1 NCOL=8
  pdeauto run demo bratu NTST=3 STOP='["LP1"]' --json
  pdeauto run mine IRS=BP1 ISW=-1 DS=-
  pdeauto run mine PAR.eps=0.1 UZR.lambda=[1,2] --save small-eps`,
		Args: cobra.MatchAll(takes(math.MaxInt, "NAME"), func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("save") && j.save == "" { // as from an unset variable
				return errors.New("--save has an empty name")
			}
			return nil
		}),
		ValidArgsFunction: completeRun,
		RunE: func(cmd *cobra.Command, args []string) error {
			r := newReport(cmd, json, quiet)
			if json { // what the equations print must not spoil the JSON
				defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
				os.Stdout = os.Stderr
			}
			ctx, stop := watchSignals(cmd.Context(), nil,
				func() { r.hint("Ending the branch; press Ctrl-C again to stop at once.") },
				func() {
					_ = r.finish() // the status says enough
					os.Exit(statusInterrupted)
				})
			defer stop()
			j.setArguments(args)
			err := j.run(ctx, r)
			return errors.Join(err, r.finish())
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&j.Constants, "constants", "c", "", "read the constants from `FILE`")
	flags.StringVar(&j.from, "from", "", "restart from a label of the results called `NAME`")
	flags.StringVar(&j.save, "save", "", "call the results `NAME`")
	flags.BoolVar(&json, "json", false, "print the labelled points as JSON instead of a table")
	flags.BoolVarP(&quiet, "quiet", "q", false, "print no table and no progress")
	completeFlags(cmd, completeStudies, "from", "save")
	return cmd
}

// setArguments takes "demo NAME" or "NAME", and then the overrides. A file of
// the user's may be called demo.go too.
func (j *job) setArguments(args []string) {
	j.Demo = args[0] == "demo" && len(args) > 1 && !strings.Contains(args[1], "=")
	if j.Demo {
		args = args[1:]
	}
	j.Problem, j.Overrides = args[0], args[1:]
	if !j.Demo {
		j.Problem = problemMeant(j.Problem)
	}
}

// problemMeant allows for what a shell completes a name to: either file of the
// problem, or a folder that is called after it.
func problemMeant(name string) string {
	folder, base := filepath.Split(name)
	for _, candidate := range []string{
		name,
		strings.TrimSuffix(name, ".go"),
		folder + strings.TrimSuffix(strings.TrimPrefix(base, "c."), ".toml"),
		filepath.Join(name, filepath.Base(name)),
	} {
		if exists(candidate + ".go") {
			return candidate
		}
	}
	return strings.TrimSuffix(name, ".go")
}

// name is what the results are called unless --save says otherwise.
func (j *job) name() string { return filepath.Base(j.Problem) }

// run checks all that it can before it compiles, and compiles before it writes.
func (j *job) run(ctx context.Context, r *report) error {
	sets, err := j.stages()
	if err != nil {
		return badInput(err)
	}
	if err := j.checkStart(sets); err != nil {
		return err
	}
	equations, err := j.equations(ctx, r)
	if ctx.Err() != nil {
		return interrupted{}
	} else if err != nil {
		return err
	}
	return j.compute(ctx, equations, sets, r)
}

func (j *job) compute(ctx context.Context, equations eq.Equations, sets []*constants.Set, r *report) error {
	limitHeap()
	remove, err := j.unpackMeshes(sets)
	defer remove()
	if err != nil {
		return err
	}
	model := pde.New(equations)
	if err := checkMeshes(model, sets); err != nil {
		return err
	}
	return j.runStages(ctx, model, sets, r)
}

// stages reads the constants.
func (j *job) stages() ([]*constants.Set, error) {
	file, err := j.constantsFile()
	if err != nil {
		return nil, err
	}
	return constants.Parse(file.name, file.text, j.Overrides...)
}

// A constantsFile is the text of the constants, with the path that it has or would have.
type constantsFile struct {
	name string
	text []byte
}

func (j *job) constantsFile() (constantsFile, error) {
	if j.Demo {
		if demo, err := findDemo(j.Problem); err != nil || j.Constants == "" {
			return constantsFile{"c." + demo.Name + ".toml", demo.Constants}, err
		}
	} else if !exists(j.Problem + ".go") {
		return constantsFile{}, j.noEquations()
	}
	path := j.Constants
	if path == "" {
		var err error
		if path, err = constants.Find(j.Problem); err != nil {
			folder, base := filepath.Split(j.Problem)
			return constantsFile{}, problem.Inputf("there is no %sc.%s.toml with the constants for %s.go; write one, or name another with -c", folder, base, j.Problem)
		}
	}
	text, err := readSmall(path)
	if err != nil {
		err = fmt.Errorf("cannot read the constants: %w", err)
	}
	return constantsFile{path, text}, err
}

func (j *job) noEquations() error {
	cure := "`pdeauto new " + j.Problem + "` makes one"
	if _, ok := demos.Find(j.Problem); ok {
		cure = "for the built-in demo, write `pdeauto run demo " + j.Problem + "`"
	} else if j.Problem == "demo" {
		return problem.Inputf("name a demo: %s", strings.Join(demos.Names(), ", "))
	} else if strings.Contains(j.Problem, "=") {
		cure = "the name of the problem comes before any KEY=value"
	}
	return problem.Inputf("there is no equation file %s.go; %s", j.Problem, cure)
}

func (j *job) equations(ctx context.Context, r *report) (eq.Equations, error) {
	if j.Demo {
		demo, err := findDemo(j.Problem)
		return demo.Equations, err
	}
	return plugin.Load(ctx, j.Problem+".go", r.remark, r.warn)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
