package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// echo is the time within which a second signal is taken for a copy of the
// first: tools such as timeout signal both the process and its group.
const echo = 200 * time.Millisecond

// watchSignals returns a context that Ctrl-C ends, after calling first. Another
// Ctrl-C calls second. A closed pipe no longer ends the process, so that
// "pdeauto run x | head" loses no work.
func watchSignals(parent context.Context, first, second func()) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancel(parent)
	signals, done := make(chan os.Signal, 4), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGPIPE)
	go func() {
		var since time.Time
		for {
			select {
			case <-done:
				return
			case s := <-signals:
				switch {
				case s != os.Interrupt:
				case since.IsZero():
					since = time.Now()
					first()
					cancel()
				case time.Since(since) > echo:
					second()
				}
			}
		}
	}()
	// The signals stay caught, since the process is about to end with its own status.
	return ctx, func() { close(done); cancel() }
}
