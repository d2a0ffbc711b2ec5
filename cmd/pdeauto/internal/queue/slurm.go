package queue

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// slurm is the queue of a cluster.
type slurm struct{ *sweep.Batch }

// commandTimeout outlasts the retries of Slurm's commands when its controller is busy.
const commandTimeout = 3 * time.Minute

// call runs one of Slurm's commands and returns its output. Ctrl-C does not reach
// it, so that no job is submitted without being recorded.
func call(name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.SysProcAttr, cmd.WaitDelay = detached(), time.Second
	// These would filter or reshape the answers, make sbatch wait, or pass the
	// size of the present job on to the new ones.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc([]string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SLURM_CPUS_PER_TASK="}, func(p string) bool { return strings.HasPrefix(entry, p) })
	})
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		err = errors.New(strings.TrimSpace(string(exit.Stderr)))
	} else if err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return string(out), err
}

// on returns the arguments that address the cluster of an array.
func on(a sweep.Array, args ...string) []string {
	if a.Cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + a.Cluster}, args...)
}

// job returns the array of an order and Slurm's name for its job, or "".
func (s slurm) job(order int) (sweep.Array, string) {
	for _, a := range s.Arrays {
		if a.First <= order && order < a.First+a.Count {
			return a, a.ID + "_" + strconv.Itoa(order-a.First)
		}
	}
	return sweep.Array{}, ""
}

// survey asks for all the user's jobs, since squeue fails if it is asked for
// one that Slurm has forgotten.
func (s slurm) survey() ([]standing, error) {
	listings := make(map[string]map[string]string) // by cluster
	all := make([]standing, len(s.Orders))
	for i := range all {
		a, job := s.job(i)
		if job == "" {
			all[i].cause = "it was not submitted"
			continue
		}
		if listings[a.Cluster] == nil {
			out, err := call("squeue", on(a, "--noheader", "--all", "--array", "--states=all", fmt.Sprint("--user=", os.Getuid()), "--format=%F_%K %T")...)
			if err != nil {
				return nil, err
			}
			listings[a.Cluster] = jobStates(out)
		}
		all[i] = standingOf(listings[a.Cluster][job])
	}
	return all, nil
}

// jobStates reads the lines "JOB STATE" of squeue.
func jobStates(listing string) map[string]string {
	states := make(map[string]string)
	for line := range strings.Lines(listing) {
		if words := strings.Fields(line); len(words) == 2 {
			states[words[0]] = words[1]
		}
	}
	return states
}

// standingOf interprets a job's state, which is "" once Slurm has forgotten it.
// A state that is not known to be final may be followed by more work.
func standingOf(state string) standing {
	switch state {
	case "", "FAILED":
		return standing{}
	case "COMPLETED":
		return standing{succeeded: true}
	case "TIMEOUT":
		return standing{cause: "Slurm ended it at its time limit; allow more with --sbatch=--time=..."}
	case "OUT_OF_MEMORY":
		return standing{cause: "Slurm ended it for lack of memory; allow more with --sbatch=--mem=..."}
	case "CANCELLED", "NODE_FAIL", "BOOT_FAIL", "PREEMPTED", "DEADLINE":
		return standing{cause: "Slurm ended it in the state " + state}
	case "RUNNING", "COMPLETING", "SIGNALING", "STAGE_OUT":
		return standing{phase: running}
	}
	return standing{phase: pending}
}

// cancel names a whole array where it can, which is one request and lets no
// waiting job start in the meantime. Later arrays go first, since they may wait
// for the earlier ones.
func (s slurm) cancel(orders []int) error {
	var errs []error
	for _, a := range slices.Backward(s.Arrays) {
		var jobs []string
		for _, order := range slices.Backward(orders) {
			if holder, job := s.job(order); holder == a {
				jobs = append(jobs, job)
			}
		}
		if len(jobs) == a.Count {
			jobs = []string{a.ID}
		}
		for some := range slices.Chunk(jobs, 1000) { // within the limit of a command line
			_, err := call("scancel", on(a, append([]string{"--quiet"}, some...)...)...)
			errs = append(errs, err)
		}
	}
	return cmp.Or(errs...)
}

// arrayLimit returns the most jobs in an array, from the text of "scontrol show
// config". Indices start at 0 and stay below MaxArraySize.
func arrayLimit(config string) int {
	limit := 1001 // Slurm's default
	if m := regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d{1,9})\b`).FindStringSubmatch(config); m != nil {
		limit, _ = strconv.Atoi(m[1])
	}
	if m := regexp.MustCompile(`(?mi)^SchedulerParameters\s*=.*\bmax_array_tasks=(\d{1,9})\b`).FindStringSubmatch(config); m != nil {
		if tasks, _ := strconv.Atoi(m[1]); tasks > 0 {
			limit = min(limit, tasks)
		}
	}
	return limit
}
