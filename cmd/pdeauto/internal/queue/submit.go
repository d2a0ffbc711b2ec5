package queue

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// script is the same for every sweep, so no name or value of the user's can be
// taken for a command. Its arguments are the batch's folder and the index of the
// array's first order. With exec, Slurm's signals reach the task itself. It opens
// its own log, because --output takes a % or a \ in the folder for a pattern.
const script = `#!/bin/sh
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-1}"
order=$(($2 + SLURM_ARRAY_TASK_ID))
exec "$1/inputs/pdeauto" ` + Worker + ` "$1" "$order" >"$1/$order` + logSuffix + `" 2>&1
`

// SlurmOptions checks that Slurm is there, and returns the user's options as
// arguments of sbatch.
func SlurmOptions(options []string) (args []string, err error) {
	for _, option := range options {
		option = strings.TrimSpace(option)
		m := regexp.MustCompile(`(?s)^(--[\w-]+|-\w)(\s+(.*))?`).FindStringSubmatch(option)
		switch {
		case m == nil:
			return nil, problem.Inputf("--sbatch %q is not an option of sbatch; give each with its dashes and its value, as --sbatch=--time=30", option)
		case slices.Contains([]string{"-a", "--array", "-W", "--wait", "--wrap", "--test-only"}, m[1]):
			return nil, problem.Inputf("--sbatch %s cannot be used, since the sweep submits its own job array and waits for it; --jobs limits the tasks that run at a time", m[1])
		case m[2] != "": // as "-p debug"
			args = append(args, m[1], m[3])
		default:
			args = append(args, option)
		}
	}
	for _, command := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(command); err != nil {
			return nil, problem.Inputf("--slurm needs Slurm's %s, which is not on the PATH; log in to the cluster, or leave --slurm out to use this machine", command)
		}
	}
	return args, nil
}

// submit hands a batch to Slurm: as one array, or as several if the cluster
// allows none so large. After an error, those in b.Arrays have been accepted.
func submit(b *sweep.Batch, options []string) error {
	// The nodes may not see the installed program, and it may be replaced while
	// the jobs wait, after which it could not load the compiled equations.
	program, err := os.Executable()
	if err == nil {
		err = errors.Join(b.Copy(program, "pdeauto", 0o777), os.WriteFile(b.Path("job.sh"), []byte(script), 0o666), b.Save())
	}
	if err != nil {
		return err
	}
	config, _ := call("scontrol", "show", "config") // without it the default holds, and sbatch says what is wrong
	limit := arrayLimit(config)
	if limit == 0 {
		return problem.Inputf("this cluster allows no job arrays (MaxArraySize = 0); run the sweep without --slurm, inside one job")
	}
	for first := 0; first < len(b.Orders); first += limit {
		a := sweep.Array{First: first, Count: min(limit, len(b.Orders)-first)}
		out, err := call("sbatch", sbatchArguments(b, a, options)...)
		if err != nil {
			return problem.Inputf("Slurm did not take the jobs; check the options of --sbatch, one in each, and that the cluster is up:\n%w", err)
		}
		m := regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;(\S+))?\s*$`).FindStringSubmatch(out)
		if m == nil {
			return fmt.Errorf("sbatch gave no job number, but %q; see with squeue whether the jobs exist", out)
		}
		a.ID, a.Cluster = m[1], m[2]
		b.Arrays = append(b.Arrays, a)
		if err := b.Save(); err != nil {
			return err
		}
	}
	return nil
}

// sbatchArguments puts the user's options after those that they may override.
func sbatchArguments(b *sweep.Batch, a sweep.Array, options []string) []string {
	indices := fmt.Sprintf("--array=0-%d", a.Count-1)
	if b.Jobs > 0 {
		indices += "%" + strconv.Itoa(b.Jobs)
	}
	args := slices.Concat([]string{"--job-name=" + b.Name + sweep.Suffix, "--output=/dev/null"}, options, []string{"--parsable", indices})
	if b.Jobs > 0 && len(b.Arrays) > 0 { // the limit holds within one array only
		args = append(args, "--dependency=afterany:"+b.Arrays[len(b.Arrays)-1].ID)
	}
	return append(args, b.Path("job.sh"), b.Folder, strconv.Itoa(a.First))
}
