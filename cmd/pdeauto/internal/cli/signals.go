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

// ignoreClosedPipes keeps the process alive when its reader has gone, so that
// "pdeauto run x | head" loses no work.
func ignoreClosedPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

// afterEcho calls f once a further signal can no longer be a copy of the last.
func afterEcho(f func()) { time.AfterFunc(echo, f) }

// watchSignals returns a context that Ctrl-C or SIGTERM ends, after calling
// first. Another such signal, or the end of the grace, calls last. The closing
// of terminate, which may be nil, acts like SIGTERM.
func watchSignals(parent context.Context, terminate <-chan struct{}, first, last func()) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancel(parent)
	signals, done := make(chan os.Signal, 4), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	ignoreClosedPipes()
	go func() {
		var since time.Time
		var overdue <-chan time.Time
		for {
			select {
			case <-done:
				return
			case <-terminate:
				terminate = nil
				go func() { signals <- syscall.SIGTERM }()
			case <-overdue:
				last()
			case s := <-signals:
				if s == syscall.SIGTERM && overdue == nil {
					overdue = time.After(grace)
				}
				switch {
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
