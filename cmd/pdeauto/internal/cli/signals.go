package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

const (
	// echo is the time within which a second signal is taken for a copy of the
	// first: tools such as timeout signal both the process and its group.
	echo = 200 * time.Millisecond
	// grace is the time that a run has to end its branch after SIGTERM, which
	// comes from a program that may not ask twice.
	grace = 5 * time.Second
)

// watchSignals returns a context that Ctrl-C or SIGTERM ends, after calling
// first. Another such signal, or the end of the grace, calls last. A closed pipe
// no longer ends the process, so that "pdeauto run x | head" loses no work.
func watchSignals(parent context.Context, first, last func()) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancel(parent)
	signals, done := make(chan os.Signal, 4), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGPIPE)
	go func() {
		var since time.Time
		var overdue <-chan time.Time
		for {
			select {
			case <-done:
				return
			case <-overdue:
				last()
			case s := <-signals:
				if s == syscall.SIGTERM && overdue == nil {
					overdue = time.After(grace)
				}
				switch {
				case s == syscall.SIGPIPE:
				case since.IsZero():
					since = time.Now()
					first()
					cancel()
				case time.Since(since) > echo:
					last()
				}
			}
		}
	}()
	// The signals stay caught, since the process is about to end with its own status.
	return ctx, func() { close(done); cancel() }
}
