package queue

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/pdeauto/pdeauto/auto/filelock"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// The processes of a local batch speak through files in its folder. Those of an
// order are named by its index and one of the suffixes.
const (
	lockSuffix = ".lock" // held by the task while it runs
	stopSuffix = ".stop" // asks the task to end
	endSuffix  = ".end"  // the task has ended; it holds the cause, if unusual

	dispatcherLock = "dispatcher.lock"
	// heartbeat stands in for that lock where a file system has none. The
	// dispatcher renews it, and counts as dead once it is older than heartbeatLife.
	heartbeat     = "heartbeat"
	heartbeatLife = 30 * time.Second

	// tick is how often the dispatcher and the tasks look for a request to stop.
	tick = 100 * time.Millisecond
	// lockPatience outlasts a survey that tests a lock.
	lockPatience = 2 * time.Second
)

// local is the queue of this machine.
type local struct{ *sweep.Batch }

func (l local) file(order int, suffix string) string { return l.Path(strconv.Itoa(order) + suffix) }

// startLocal starts the dispatcher of a batch, and waits until it holds its lock.
func startLocal(b *sweep.Batch) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	cmd := exec.Command(program, Worker, b.Folder)
	cmd.SysProcAttr = detached()
	ready, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	cmd.Stderr = cmd.Stdout
	if err := errors.Join(b.Save(), cmd.Start()); err != nil {
		return fmt.Errorf("cannot start the tasks: %w", err)
	}
	first := make([]byte, 1)
	if n, _ := ready.Read(first); n == 0 || first[0] != readySign {
		rest, _ := io.ReadAll(ready)
		return fmt.Errorf("cannot start the tasks (%w): %s%s", cmd.Wait(), first[:n], rest)
	}
	go cmd.Wait() //nolint:errcheck // the files say how the tasks ended
	return nil
}

// readySign is what the dispatcher prints once it can be followed.
const readySign = '\n'

// files returns the names in the batch's folder. One that is gone has none.
func (l local) files() map[string]bool {
	entries, _ := os.ReadDir(l.Folder)
	names := make(map[string]bool, len(entries))
	for _, e := range entries {
		names[e.Name()] = true
	}
	return names
}

// cancelled reports whether an order has been asked to end, or its batch removed.
func (l local) cancelled(order int) bool {
	_, notAsked := os.Stat(l.file(order, stopSuffix))
	_, err := os.Stat(l.Folder)
	return notAsked == nil || errors.Is(err, os.ErrNotExist)
}

func (l local) survey() ([]standing, error) {
	beat, err := os.Stat(l.Path(heartbeat))
	dispatching := filelock.Held(l.Path(dispatcherLock)) || err == nil && time.Since(beat.ModTime()) < heartbeatLife
	files, all := l.files(), make([]standing, len(l.Orders))
	for i := range all {
		switch name := strconv.Itoa(i); {
		case files[name+endSuffix]:
			cause, _ := os.ReadFile(l.file(i, endSuffix)) // without it the task's own state speaks
			all[i].cause = string(cause)
		case files[name+lockSuffix] && (dispatching || filelock.Held(l.file(i, lockSuffix))):
			all[i].phase = running
		case dispatching:
			all[i].phase = pending
		}
	}
	return all, nil
}

// cancel begins with the last, so that none starts in the place of one before it.
func (l local) cancel(orders []int) error {
	for _, i := range slices.Backward(orders) {
		if err := os.WriteFile(l.file(i, stopSuffix), nil, 0o666); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Attend is called by the process of a task. It tells the queue that the task
// runs until leave is called, and closes stop if the queue cancels it. Slurm
// needs neither, since it watches the process and sends it a signal.
func Attend(b *sweep.Batch, order int) (stop <-chan struct{}, leave func(), err error) {
	if b.Slurm {
		return nil, func() {}, nil
	}
	l := local{b}
	lock, err := filelock.Acquire(l.file(order, lockSuffix), lockPatience)
	if err != nil {
		return nil, nil, err
	}
	asked := make(chan struct{})
	go func() {
		defer close(asked)
		for !l.cancelled(order) {
			time.Sleep(tick)
		}
	}()
	return asked, func() { _ = lock.Release() }, nil // the end of the process frees it too
}
