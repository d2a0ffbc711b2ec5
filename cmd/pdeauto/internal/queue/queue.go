// Package queue runs the tasks of a sweep, on this machine (local.go) or through
// Slurm (slurm.go), and follows them (follow.go).
//
// In both cases the tasks belong to no terminal, and all that is known of them
// is in the sweep's folder or with Slurm. So any later command can follow them
// just as the one that started them does. A task is the process
//
//	pdeauto sweep-worker BATCH INDEX
//
// and without INDEX that command is the dispatcher of a local batch.
package queue

import (
	"os"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// Worker is the command of pdeauto that a queue starts.
const Worker = "sweep-worker"

// A phase is where a task stands in its queue.
type phase int

const (
	ended phase = iota
	pending
	running
)

// A standing is what a queue knows of a task.
type standing struct {
	phase phase
	// cause says why the queue ended the task, if it did.
	cause string
	// succeeded says that the task's process ended with the status 0.
	succeeded bool
}

// A queue runs the orders of a batch.
type queue interface {
	// survey returns the standing of each order.
	survey() ([]standing, error)
	cancel(orders []int) error
}

const logSuffix = ".out"

// logOf returns the path of what the process of an order printed outside the
// task's own log, such as the trace of a crash.
func logOf(b *sweep.Batch, order int) string { return b.Path(strconv.Itoa(order) + logSuffix) }

func queueOf(b *sweep.Batch) queue {
	if b.Slurm {
		return slurm{b}
	}
	return local{b}
}

// lastWords returns the line of a log that best says why a process ended.
func lastWords(path string) (words string) {
	text, _ := os.ReadFile(path) // without a log there are none
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "fatal error:") || strings.HasPrefix(line, "panic:") {
			return line
		} else if line != "" {
			words = line
		}
	}
	return words
}
