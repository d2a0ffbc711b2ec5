package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/plugin"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/queue"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// workerCommand is what the queues of a sweep start; see package queue.
func workerCommand() *cobra.Command {
	var shared bool
	cmd := &cobra.Command{
		Use:    queue.Worker + " BATCH [INDEX]",
		Hidden: true,
		Args:   takes(1, "BATCH"),
		RunE: func(cmd *cobra.Command, args []string) error {
			b, err := sweep.OpenBatch(args[0])
			if err != nil {
				return err
			}
			if len(args) == 1 {
				ignoreClosedPipes()
				return queue.Dispatch(b, cmd.OutOrStdout())
			}
			index, err := strconv.Atoi(args[1])
			if err != nil || index < 0 || index >= len(b.Orders) {
				return problem.Inputf("the batch has no task %q", args[1])
			}
			// More shares are no help if ulimit is what binds.
			if shared && budget.Limit() == budget.Shared() {
				budget.OnCramped(func() { os.Exit(queue.StatusCramped) })
			}
			return work(cmd, b, index)
		},
	}
	cmd.Flags().BoolVar(&shared, queue.SharedFlag, false, "")
	return cmd
}

// work runs one task, in the folder in which the sweep was started.
func work(cmd *cobra.Command, b *sweep.Batch, index int) error {
	if err := os.Chdir(b.Dir); err != nil {
		return err
	}
	cancelled, leave, err := queue.Attend(b, index)
	if err != nil {
		return err
	}
	defer leave()
	s, order := &sweep.Sweep{Folder: b.Sweep, Name: b.Name}, b.Orders[index]
	if err := s.Clear(order.Task); err != nil {
		return err
	}
	log, err := os.Create(s.Path(order.Task, sweep.LogFile))
	if err != nil {
		return err
	}
	os.Stdout, os.Stderr = log, log // for what the equations print too
	d := &stateKeeper{sweep: s, task: order.Task, state: sweep.State{Batch: b.ID(), Status: sweep.Running}}
	if err := d.save(); err != nil {
		return err
	}
	ctx, stop := watchSignals(cmd.Context(), cancelled, func() {}, func() {
		_ = d.end(interrupted{}) // the status says enough
		os.Exit(statusInterrupted)
	})
	defer stop()
	j := &job{Origin: b.Origin, from: b.From, save: s.Path(order.Task, b.Name), onPoint: d.point, onNote: d.note}
	j.Overrides = slices.Concat(j.Overrides, order.Overrides())
	r := newReport(cmd, false, false)
	err = errors.Join(j.runOrder(ctx, b, order, r), r.finish())
	return errors.Join(err, d.end(err))
}

// runOrder is [job.run] on the inputs that a batch has kept.
func (j *job) runOrder(ctx context.Context, b *sweep.Batch, order sweep.Order, r *report) error {
	sets, err := constants.Parse(b.ConstantsName, b.Constants, j.Overrides...)
	if err != nil {
		return badInput(err)
	}
	for _, set := range sets {
		if name, copied := order.Meshes[set.Domain.Mesh]; copied {
			set.Domain.Mesh = b.Input(name)
		}
	}
	if err := j.checkStart(sets); err != nil {
		return err
	}
	if make(startDigests).of(sets, j.sources()) != order.Start {
		return fmt.Errorf("the solution at IRS=%v has changed since the sweep began; run the sweep again to start from the new one", sets[0].From)
	}
	var equations eq.Equations
	if j.Demo {
		equations, err = j.equations(ctx, r)
	} else {
		equations, err = plugin.Open(b.Input(compiledEquations), func(text string) { r.warn(text); j.onNote(text) })
	}
	if err != nil {
		return err
	}
	return j.compute(ctx, equations, sets, r)
}

const (
	// stateEvery is the least time between two reports of a task's progress.
	stateEvery = time.Second
	// maxNotes is how many of a task's warnings reach the terminal. Its log has all.
	maxNotes = 10
)

// A stateKeeper keeps the state of a running task up to date in its folder.
type stateKeeper struct {
	mu    sync.Mutex
	sweep *sweep.Sweep
	task  sweep.Task
	state sweep.State
	timer *time.Timer // set while a change waits to be saved
}

func (k *stateKeeper) save() error { return k.sweep.SetState(k.task, k.state) }

func (k *stateKeeper) point() {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.state.Points++; k.timer == nil {
		k.timer = time.AfterFunc(stateEvery, func() {
			k.mu.Lock()
			defer k.mu.Unlock()
			if k.timer = nil; k.state.Status == sweep.Running {
				_ = k.save() // it is only progress
			}
		})
	}
}

func (k *stateKeeper) note(text string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if slices.Contains(k.state.Notes, text) { // as from several stages
		return
	}
	if len(k.state.Notes) < maxNotes {
		k.state.Notes = append(k.state.Notes, text)
	} else if len(k.state.Notes) == maxNotes {
		k.state.Notes = append(k.state.Notes, "there are more notes in "+k.sweep.Path(k.task, sweep.LogFile))
	}
}

func (k *stateKeeper) end(err error) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.sweep.Sync(k.task)
	k.state.Status = sweep.Done
	if err != nil {
		k.state.Status, k.state.Message, k.state.BadInput = sweep.Failed, err.Error(), status(err) == statusBadInput
	}
	return k.save()
}
