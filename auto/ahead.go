package auto

import (
	"context"
	"runtime"

	"github.com/pdeauto/pdeauto/auto/internal/family"
)

const (
	// footprint is the memory of a branch, in factorizations: its own, those of
	// its eigenvalues, those of an error estimate, and its waiting rows.
	footprint = 16
	// backlog is how many rows of a branch may wait for their turn.
	backlog = 128
)

// An ahead is a branch that is traced before its turn.
type ahead struct {
	rows chan family.Row
	// err is set before rows is closed.
	err error
	// quit is closed, and cancel called, when no more rows are wanted.
	quit   chan struct{}
	cancel context.CancelFunc
}

// lookAhead starts the tasks behind the head of the queue, as far as there are
// processors and memory.
func (d *diagram) lookAhead(ctx context.Context) {
	workers := min(runtime.GOMAXPROCS(0), d.queue[0].start.Site.Problem().Shape().Room/footprint, len(d.queue))
	for i := 1; i < workers; i++ {
		if t := d.queue[i]; t.ahead == nil {
			ctx, cancel := context.WithCancel(ctx)
			a := &ahead{rows: make(chan family.Row, backlog), quit: make(chan struct{}), cancel: cancel}
			t.ahead = a
			go func() {
				defer close(a.rows)
				a.err = t.compute(ctx, nil, a.send)
			}()
		}
	}
}

// send keeps a row, without the eigenvectors that only its description needed.
func (a *ahead) send(row *family.Row) error {
	row.Spectrum = family.Spectrum{}
	select {
	case a.rows <- *row:
		return nil
	case <-a.quit:
		return errKnown
	}
}

// stop ends the tracing, and waits for it.
func (a *ahead) stop() {
	close(a.quit)
	a.cancel()
	for open := true; open; {
		_, open = <-a.rows
	}
}

// run gives the rows of a task to a sink, as they arrive.
func (d *diagram) run(ctx context.Context, t *task, sink family.Sink) error {
	if t.ahead == nil {
		return t.compute(ctx, d.out.options.OnProgress, sink)
	}
	defer t.ahead.stop()
	for row := range t.ahead.rows {
		if err := sink(&row); err != nil {
			return err
		}
	}
	return t.ahead.err
}

// abandon stops the tasks that are left.
func (d *diagram) abandon() {
	for _, t := range d.queue {
		if t.ahead != nil {
			t.ahead.stop()
		}
	}
}
