package queue

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/filelock"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

const (
	// SharedFlag is given to a task that has only a part of the machine.
	SharedFlag = "shared"
	// StatusCramped ends such a task as soon as more memory could change its results.
	StatusCramped = 75

	// machineLock, in the sweep's folder, lets one batch at a time use the machine.
	machineLock = ".machine.lock"

	neverStarted = "it was cancelled before it started"
)

// A claim is an order that asks for some of the equal shares of the machine.
type claim struct{ order, shares int }

type exit struct {
	claim
	err error
}

// A dispatcher runs the orders of a local batch. It divides the cores and the
// memory into one share for each task that may run at a time. A task for which
// that is too little starts again with twice as many, up to the whole machine.
type dispatcher struct {
	local
	program      string
	shares, free int
	waiting      []claim
	exits        chan exit
}

// Dispatch runs a local batch to its end. It writes to ready once the batch can
// be followed.
func Dispatch(b *sweep.Batch, ready io.Writer) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	lock, err := filelock.Acquire(b.Path(dispatcherLock), lockPatience)
	if err != nil {
		return err
	}
	defer lock.Release() //nolint:errcheck // the end of the process frees it too
	beat := func() {
		if lock.Unenforced {
			_ = os.WriteFile(b.Path(heartbeat), []byte{'\n'}, 0o666) // the next tick tries again
		}
	}
	defer os.Remove(b.Path(heartbeat))
	beat()
	_, _ = ready.Write([]byte{readySign}) // the batch runs even if nobody waits for it

	shares := min(cmp.Or(b.Jobs, runtime.GOMAXPROCS(0)), len(b.Orders))
	d := &dispatcher{local: local{b}, program: program, shares: shares, free: shares, exits: make(chan exit)}
	for i := range b.Orders {
		d.waiting = append(d.waiting, claim{i, 1})
	}
	var machine *filelock.Lock
	for clock := time.Tick(tick); ; {
		if machine == nil {
			if machine, err = filelock.Acquire(filepath.Join(filepath.Dir(b.Folder), machineLock), 0); err != nil && !errors.Is(err, filelock.ErrHeld) {
				return err
			}
		}
		for machine != nil && len(d.waiting) > 0 && d.waiting[0].shares <= d.free {
			d.start()
		}
		if len(d.waiting) == 0 && d.free == d.shares {
			break
		}
		select {
		case e := <-d.exits:
			d.collect(e)
		case <-clock:
			beat()
			d.dropCancelled()
		}
	}
	if machine == nil {
		return nil
	}
	return machine.Release()
}

// start runs the first waiting order.
func (d *dispatcher) start() {
	c := d.waiting[0]
	if d.waiting = d.waiting[1:]; d.cancelled(c.order) {
		d.end(c.order, neverStarted)
		return
	}
	d.free -= c.shares
	cmd := exec.Command(d.program, Worker, d.Folder, strconv.Itoa(c.order))
	if c.shares < d.shares {
		cmd.Args = append(cmd.Args, "--"+SharedFlag)
		cmd.Env = append(os.Environ(),
			fmt.Sprint("GOMAXPROCS=", max(1, runtime.GOMAXPROCS(0)*c.shares/d.shares)),
			fmt.Sprintf("GOMEMLIMIT=%.0f", budget.Shared()*float64(c.shares)/float64(d.shares)))
	}
	go func() {
		log, err := os.Create(logOf(d.Batch, c.order))
		if err == nil {
			cmd.Stdout, cmd.Stderr = log, log
			err = cmd.Run()
			log.Close()
		}
		d.exits <- exit{c, err}
	}()
}

// collect takes back the shares of a process that has ended.
func (d *dispatcher) collect(e exit) {
	d.free += e.shares
	status, ran := errors.AsType[*exec.ExitError](e.err)
	switch {
	case ran && status.ExitCode() == StatusCramped && e.shares < d.shares:
		d.waiting = append(d.waiting, claim{e.order, min(2*e.shares, d.shares)})
	case ran && !status.Exited():
		d.end(e.order, fmt.Sprintf("its process was ended (%v); if that was for lack of memory, lower --jobs", status))
	case !ran && e.err != nil:
		d.end(e.order, fmt.Sprintf("its process did not start: %v", e.err))
	default:
		d.end(e.order, "")
	}
}

func (d *dispatcher) end(order int, cause string) {
	partial := d.file(order, endSuffix+".new")
	if os.WriteFile(partial, []byte(cause), 0o666) == nil { // otherwise the order ends with the dispatcher
		_ = os.Rename(partial, d.file(order, endSuffix))
	}
}

func (d *dispatcher) dropCancelled() {
	files := d.files()
	d.waiting = slices.DeleteFunc(d.waiting, func(c claim) bool {
		cancelled := files[strconv.Itoa(c.order)+stopSuffix] || len(files) == 0
		if cancelled {
			d.end(c.order, neverStarted)
		}
		return cancelled
	})
}
