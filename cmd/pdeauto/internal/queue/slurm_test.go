package queue

import (
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"":                                 1001,
		"MaxArraySize            = 4\nx=5": 4,
		"MaxArraySize = 0":                 0,
		"MaxArraySize = 100001\nSchedulerParameters = bf_continue,max_array_tasks=1000,defer": 1000,
	} {
		if got := arrayLimit(config); got != want {
			t.Errorf("%q gives %d, want %d", config, got, want)
		}
	}
}

func TestJobStates(t *testing.T) {
	states := jobStates("CLUSTER: big\n7_0 TIMEOUT\n7_1 COMPLETING\n7_2 REQUEUED\n7_3 COMPLETED\n8_N/A RUNNING\n")
	for job, want := range map[string]phase{"7_0": ended, "7_1": running, "7_2": pending, "7_3": ended, "7_4": ended} {
		if got := standingOf(states[job]); got.phase != want || strings.Contains(got.cause, "time limit") != (job == "7_0") {
			t.Errorf("%s: %+v", job, got)
		}
	}
}

func FuzzAnswersOfSlurm(f *testing.F) {
	f.Add("MaxArraySize = 99999999999999999999\n7_0 RUNNING")
	f.Fuzz(func(t *testing.T, text string) {
		for job, state := range jobStates(text) {
			if job == "" || state == "" {
				t.Errorf("the job %q has the state %q", job, state)
			}
		}
		if arrayLimit(text) < 0 {
			t.Error("a negative limit")
		}
	})
}

func TestALimitOnJobsHoldsAcrossArrays(t *testing.T) {
	b := &sweep.Batch{Folder: "f", Name: "x", Jobs: 2, Arrays: []sweep.Array{{ID: "7", Count: 4}}}
	args := sbatchArguments(b, sweep.Array{First: 4, Count: 3}, []string{"--comment=a b"})
	for _, want := range []string{"--array=0-2%2", "--dependency=afterany:7", "--comment=a b", "4"} {
		if !slices.Contains(args, want) {
			t.Errorf("%q lacks %s", args, want)
		}
	}
}
