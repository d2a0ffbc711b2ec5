package cli

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
)

// A pointPrinter shows labelled points, as a table or as JSON.
type pointPrinter interface {
	expect(e extras)
	print(h *store.Header, p *store.Point) error
	finish() error
}

// newPointPrinter takes the width of the terminal that out ends in, or 0.
func newPointPrinter(out io.Writer, room int, json bool) pointPrinter {
	if json {
		return &jsonArray{out: out}
	}
	return &table{out: out, room: room}
}

// A report is all that a run prints. It is safe for concurrent use, and keeps
// the progress line out of the way of the rest.
type report struct {
	mu       sync.Mutex
	points   pointPrinter // nil if none are wanted, or after finish
	stderr   io.Writer
	progress *progress // nil unless on a terminal
	quiet    bool
	doubts   diagram.Doubts
	err      error // the first in printing points
}

func newReport(cmd *cobra.Command, json, quiet bool) *report {
	r := &report{stderr: cmd.ErrOrStderr(), quiet: quiet}
	if json || !quiet {
		r.points = newPointPrinter(cmd.OutOrStdout(), terminalWidth(cmd.OutOrStdout()), json)
	}
	if !quiet {
		r.progress = startProgress(r.stderr, &r.mu)
	}
	return r
}

// expect announces what the points of the next stage may have.
func (r *report) expect(e extras) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.points != nil {
		r.points.expect(e)
	}
}

// point shows a point that is on disk.
func (r *report) point(h *store.Header, p store.Point) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.progress.reach(h, new(p))
	if p = r.doubts.Pass(p); p.Label != 0 && r.points != nil && r.err == nil {
		r.progress.erase()
		r.err = r.points.print(h, &p)
	}
}

// activity says on the progress line what is being done, until the next point or
// the next call.
func (r *report) activity(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.progress.describe(text)
}

// withProgress does the work of a command that prints no points, with a progress line.
func withProgress(cmd *cobra.Command, work func(say func(string)) error) error {
	r := &report{stderr: cmd.ErrOrStderr()}
	r.progress = startProgress(r.stderr, &r.mu)
	return errors.Join(work(r.activity), r.finish())
}

// warn prints what bears on the results, even when quiet.
func (r *report) warn(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.progress.erase()
	_, _ = fmt.Fprintln(r.stderr, text) // there is nowhere else to complain
}

// remark says what is going on.
func (r *report) remark(text string) {
	if !r.quiet {
		r.warn(text)
	}
}

// hint is a remark for a person at a terminal.
func (r *report) hint(text string) {
	if r.progress != nil {
		r.warn(text)
	}
}

// finish completes the output. A reader that has stopped reading is no error.
func (r *report) finish() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.progress.stop()
	if r.points != nil && r.err == nil {
		r.err = r.points.finish()
	}
	r.points = nil
	if errors.Is(r.err, syscall.EPIPE) {
		return nil
	}
	return r.err
}
