package queue

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pdeauto/pdeauto/auto/filelock"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// sweepLock, in the sweep's folder, is held while tasks are chosen and started.
const sweepLock = ".lock"

// A Run brings the tasks of a sweep to their ends: [Run.Start], then
// [Run.Follow], and [Run.State] for the outcome.
type Run struct {
	sweep    *sweep.Sweep
	listener Listener
	batches  []*sweep.Batch
	tickets  []*ticket              // of the tasks that have not ended
	states   map[string]sweep.State // of those that have, by folder
	ended    Tally
	warned   bool // that Slurm does not answer
}

// New returns a run of a sweep whose tasks have their Inputs.
func New(s *sweep.Sweep, listener Listener) *Run {
	return &Run{sweep: s, listener: listener, states: make(map[string]sweep.State)}
}

// State returns how a task ended. It is Waiting if the task has not.
func (r *Run) State(t sweep.Task) sweep.State { return r.states[t.Folder] }

func (r *Run) record(t sweep.Task, state sweep.State) {
	r.states[t.Folder] = state
	r.ended.Points += state.Points
	if state.Status == sweep.Done {
		r.ended.Done++
	} else {
		r.ended.Failed++
	}
}

// Start joins the tasks that are under way and starts those that are missing,
// failed or changed. Prepare fills in a batch for the tasks with those indices.
// The options are those of [SlurmOptions].
func (r *Run) Start(ctx context.Context, prepare func(b *sweep.Batch, tasks []int) error, options []string) error {
	if err := os.MkdirAll(r.sweep.Folder, 0o777); err != nil {
		return problem.Inputf("cannot write the sweep: %w", err)
	}
	defer os.Remove(r.sweep.Folder) // only if it is still empty
	lock, err := r.lock(ctx)
	if err != nil {
		return err
	}
	defer lock.Release() //nolint:errcheck // the end of the process frees it too
	outdated, err := r.join()
	if err != nil {
		return err
	}
	todo := r.remaining()
	if done, joined := r.ended.Done, len(r.tickets); done+joined > 0 {
		r.listener.Remark(fmt.Sprintf("Tasks done already: %d. Under way: %d. To run: %d.", done, joined, len(todo)))
	}
	if len(todo) == 0 {
		return r.sweep.Save()
	}
	b, err := r.sweep.NewBatch()
	if err != nil {
		return problem.Inputf("cannot write the sweep: %w", err)
	}
	if err = prepare(b, todo); err == nil {
		err = r.replace(ctx, outdated)
	}
	if err == nil {
		err = r.launch(b, options)
	}
	if err != nil {
		b.Close(false)
		return err
	}
	if err := r.sweep.Save(); err != nil {
		r.listener.Warn(fmt.Sprintf("warning: the list of tasks is not saved, so plot and view cannot show them: %v", err))
	}
	return nil
}

// lock waits for any other command that is starting tasks of this sweep.
func (r *Run) lock(ctx context.Context) (*filelock.Lock, error) {
	for first := true; ctx.Err() == nil; first = false {
		lock, err := filelock.Acquire(filepath.Join(r.sweep.Folder, sweepLock), 500*time.Millisecond)
		switch {
		case err == nil:
			if lock.Unenforced {
				r.listener.Warn("warning: this file system has no locks; do not start two sweeps in " + r.sweep.Folder + " at the same moment")
			}
			return lock, nil
		case !errors.Is(err, filelock.ErrHeld):
			return nil, problem.Inputf("cannot write the sweep: %w", err)
		case first:
			r.listener.Remark("Waiting for another command that is starting tasks in " + r.sweep.Folder + ".")
		}
	}
	return nil, ctx.Err()
}

// join takes up the tickets of the sweep's tasks that are under way, and returns
// those that are cancelled or whose inputs have changed. It leaves other tasks alone.
func (r *Run) join() (outdated []*ticket, err error) {
	wanted := make(map[string]string)
	for _, t := range r.sweep.Tasks {
		wanted[t.Folder] = t.Inputs
	}
	for _, b := range r.sweep.Batches() {
		survey, err := queueOf(b).survey()
		if err != nil {
			return nil, fmt.Errorf("cannot ask Slurm about the jobs of an earlier sweep: %w; try again, or if they have ended, remove %s", err, b.Folder)
		}
		if allEnded(survey) {
			b.Close(false)
			continue
		}
		r.batches = append(r.batches, b)
		for i, s := range survey {
			t := &ticket{batch: b, order: i}
			switch inputs, ours := wanted[t.task().Folder]; {
			case !ours || s.phase == ended:
			case inputs == t.task().Inputs && !local{b}.cancelled(i):
				r.tickets = append(r.tickets, t)
			default:
				outdated = append(outdated, t)
			}
		}
	}
	// Those that are outdated must not finish after all, over results that hold.
	for _, t := range outdated {
		r.states[t.task().Folder] = sweep.State{}
	}
	return outdated, nil
}

func allEnded(survey []standing) bool {
	return !slices.ContainsFunc(survey, func(s standing) bool { return s.phase != ended })
}

// remaining records the tasks that are complete, and returns the indices of
// those that are neither that nor joined.
func (r *Run) remaining() (todo []int) {
	joined := make(map[string]bool)
	for _, t := range r.tickets {
		joined[t.task().Folder] = true
	}
	for i, t := range r.sweep.Tasks {
		switch _, outdated := r.states[t.Folder]; {
		case joined[t.Folder]:
		case !outdated && r.sweep.Complete(t):
			r.record(t, r.sweep.State(t))
		default:
			todo = append(todo, i)
		}
	}
	return todo
}

// replace cancels outdated tasks, and waits until they have left their folders.
func (r *Run) replace(ctx context.Context, outdated []*ticket) error {
	if len(outdated) == 0 {
		return ctx.Err()
	}
	r.listener.Remark(fmt.Sprintf("Ending the outdated tasks that are still under way: %d.", len(outdated)))
	if err := cancelAll(outdated); err != nil {
		return err
	}
	r.wait(ctx, func() bool { return allEnded(r.standings(outdated)) })
	return ctx.Err()
}

// launch hands a batch to its queue. If Slurm takes only a part, that part runs.
func (r *Run) launch(b *sweep.Batch, options []string) error {
	if !b.Slurm {
		if err := startLocal(b); err != nil {
			return err
		}
	} else if err := submit(b, options); len(b.Arrays) == 0 {
		return err
	} else {
		var ids []string
		for _, a := range b.Arrays {
			ids = append(ids, a.ID)
		}
		r.listener.Remark("Submitted as Slurm job " + strings.Join(ids, ", ") + ". If this terminal is lost, the same command joins the sweep again.")
		if err != nil {
			r.listener.Warn(fmt.Sprintf("warning: only a part of the tasks is submitted; run the sweep again for the rest. %v", err))
		}
	}
	r.batches = append(r.batches, b)
	for i := range b.Orders {
		r.tickets = append(r.tickets, &ticket{batch: b, order: i})
	}
	return nil
}

// tidy removes the batches that have ended, but for the logs of failed tasks.
func (r *Run) tidy() {
	for _, b := range r.batches {
		if survey, err := queueOf(b).survey(); err == nil && allEnded(survey) {
			b.Close(slices.ContainsFunc(b.Orders, func(o sweep.Order) bool { return r.states[o.Folder].Status == sweep.Failed }))
		}
	}
}
