package queue

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// A ticket is a task's place in a batch.
type ticket struct {
	batch *sweep.Batch
	order int
	// succeeded is when the task's process was first seen to have succeeded.
	succeeded time.Time
}

func (t *ticket) task() sweep.Task { return t.batch.Orders[t.order].Task }

// A Tally counts the tasks of a sweep.
type Tally struct{ Done, Failed, Running, Waiting, Points int }

// A Listener hears how a sweep goes.
type Listener interface {
	// Ended is called once for each task that was followed to its end.
	Ended(t sweep.Task, state sweep.State, tally Tally)
	// Progress is called after each look at the tasks.
	Progress(tally Tally)
	// Remark says what is going on, and Warn what is wrong.
	Remark(text string)
	Warn(text string)
}

const (
	// visibilityDelay is how long NFS may hide from this machine a file that a
	// node has written: its default of 60 s for folders, and a margin.
	visibilityDelay = 90 * time.Second
	// cancelPatience is how long cancelled tasks are waited for. They take
	// five seconds at most to end their branches.
	cancelPatience = 20 * time.Second
)

// Follow waits for the tasks that were joined or started. If ctx ends, it
// cancels them, calls cancelled, and waits a little for them to keep their points.
func (r *Run) Follow(ctx context.Context, cancelled func()) error {
	if r.wait(ctx, r.settle) {
		r.tidy()
		return nil
	}
	r.listener.Remark("Cancelling the tasks; they keep their points.")
	if err := cancelAll(r.tickets); err != nil {
		return fmt.Errorf("%w, but the jobs could not be cancelled: %w", ctx.Err(), err)
	}
	cancelled()
	patience, stop := context.WithTimeout(context.WithoutCancel(ctx), cancelPatience)
	defer stop()
	if r.wait(patience, r.settle) {
		r.tidy()
	}
	return ctx.Err()
}

// wait calls look until it reports the end, which wait then reports too, or
// until ctx ends. The pauses grow with the time waited, since frequent calls of
// squeue slow a cluster down for everyone.
func (r *Run) wait(ctx context.Context, look func() bool) bool {
	shortest, longest := 10*time.Millisecond, 500*time.Millisecond
	if slices.ContainsFunc(r.batches, func(b *sweep.Batch) bool { return b.Slurm }) {
		shortest, longest = 500*time.Millisecond, 30*time.Second
	}
	for start := time.Now(); ctx.Err() == nil; {
		if look() {
			return true
		}
		select {
		case <-ctx.Done():
		case <-time.After(max(shortest, min(time.Since(start)/10, longest))):
		}
	}
	return false
}

// standings surveys the batches of some tickets. Where a queue does not answer,
// a task counts as running until it says itself that it is done.
func (r *Run) standings(tickets []*ticket) []standing {
	surveys := make(map[*sweep.Batch][]standing)
	all := make([]standing, len(tickets))
	for i, t := range tickets {
		if _, asked := surveys[t.batch]; !asked {
			var err error
			if surveys[t.batch], err = queueOf(t.batch).survey(); err != nil && !r.warned {
				r.warned = true
				r.listener.Warn(fmt.Sprintf("warning: Slurm does not answer, and is asked again until it does: %v", err))
			}
		}
		if survey := surveys[t.batch]; survey != nil {
			all[i] = survey[t.order]
		} else if r.stateOf(t).Status != sweep.Done {
			all[i].phase = running
		}
	}
	return all
}

// stateOf returns what a task has said of itself in this batch.
func (r *Run) stateOf(t *ticket) sweep.State {
	if folder, err := os.Open(r.sweep.Path(t.task(), "")); err == nil {
		folder.Close() // opening it makes NFS look anew
	}
	if state := r.sweep.State(t.task()); state.Batch == t.batch.ID() {
		return state
	}
	return sweep.State{}
}

// settle takes note of the tasks that have ended, and reports whether all have.
func (r *Run) settle() bool {
	var rest []*ticket
	now := Tally{}
	for i, s := range r.standings(r.tickets) {
		t := r.tickets[i]
		if s.phase == pending {
			now.Waiting++
			rest = append(rest, t)
			continue
		}
		state := r.stateOf(t)
		if s.succeeded && t.succeeded.IsZero() {
			t.succeeded = time.Now()
		}
		if s.phase == running || s.succeeded && state.Status != sweep.Done && time.Since(t.succeeded) < visibilityDelay {
			now.Running++
			now.Points += state.Points
			rest = append(rest, t)
			continue
		}
		state = conclude(t, s, state)
		r.record(t.task(), state)
		tally := r.ended
		tally.Waiting = len(r.sweep.Tasks) - tally.Done - tally.Failed
		r.listener.Ended(t.task(), state, tally)
	}
	r.tickets = rest
	now.Done, now.Failed, now.Points = r.ended.Done, r.ended.Failed, now.Points+r.ended.Points
	r.listener.Progress(now)
	return len(rest) == 0
}

// conclude returns the final state of a task whose process has ended.
func conclude(t *ticket, s standing, state sweep.State) sweep.State {
	switch {
	case state.Status == sweep.Done:
		return state
	case s.cause != "":
		state.Message = s.cause
	case state.Status != sweep.Failed:
		state.Message = "it ended without a result"
		log := logOf(t.batch, t.order)
		if words := lastWords(log); words != "" {
			state.Message += fmt.Sprintf(": %s (see %s)", words, log)
		} else if _, err := os.Stat(log); err != nil && t.batch.Slurm {
			state.Message += "; check that the nodes can reach " + t.batch.Dir
		}
	}
	state.Status, state.Batch = sweep.Failed, cmp.Or(state.Batch, t.batch.ID())
	return state
}

func cancelAll(tickets []*ticket) (err error) {
	orders := make(map[*sweep.Batch][]int)
	for _, t := range tickets {
		orders[t.batch] = append(orders[t.batch], t.order)
	}
	for b, some := range orders {
		failure := queueOf(b).cancel(some)
		if failure == nil && b.Slurm { // so that the next command does not join them
			failure = local{b}.cancel(some)
		}
		err = cmp.Or(err, failure)
	}
	return err
}
