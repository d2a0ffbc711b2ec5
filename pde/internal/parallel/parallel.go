// Package parallel spreads a loop over the processors, in pieces that do not
// depend on how many there are.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// MaxWorkers bounds the worker indices.
const MaxWorkers = 64

// patience is how long a thread without work stays awake. Waking one costs as
// much as a whole loop over a small mesh, and the loops of a Newton iteration
// follow each other within this time.
const patience = 300 * time.Microsecond

// A loop is one call of [Chunks].
type loop struct {
	n, size, threads int
	do               func(worker, first, end int)
	// These count the chunks taken and finished, and the helpers that came.
	taken, finished, helpers atomic.Int64
	pending                  sync.WaitGroup
}

var (
	// latest is the loop that began last, until its chunks are all taken.
	latest atomic.Pointer[loop]
	// idle counts the helpers that watch latest.
	idle atomic.Int64
)

// Chunks calls do on the ranges [0, size), [size, 2·size), ... that cover
// [0, n). Calls that run at the same time have different worker indices.
func Chunks(n, size int, do func(worker, first, end int)) {
	chunks := (n + size - 1) / size
	threads := min(runtime.GOMAXPROCS(0), MaxWorkers, chunks)
	if threads <= 1 {
		for first := 0; first < n; first += size {
			do(0, first, min(first+size, n))
		}
		return
	}
	l := &loop{n: n, size: size, threads: threads, do: do}
	l.pending.Add(chunks)
	latest.Store(l)
	for range threads - 1 - int(idle.Load()) {
		go help(l)
	}
	l.work(0)
	latest.CompareAndSwap(l, nil)
	Spin(patience, func() bool { return int(l.finished.Load()) == chunks })
	l.pending.Wait()
}

func (l *loop) work(worker int) {
	for {
		first := int(l.taken.Add(1)-1) * l.size
		if first >= l.n {
			return
		}
		l.do(worker, first, min(first+l.size, l.n))
		l.finished.Add(1)
		l.pending.Done()
	}
}

// help works on a loop, and on later ones until they stop coming or have
// helpers enough.
func help(l *loop) {
	for l != nil {
		worker := int(l.helpers.Add(1))
		if worker >= l.threads {
			return
		}
		l.work(worker)
		idle.Add(1)
		Spin(patience, func() bool { return l.successor() != nil })
		idle.Add(-1)
		l = l.successor() // only now, since a loop may just have counted on this helper
	}
}

// successor returns another loop that may have chunks left, or nil.
func (l *loop) successor() *loop {
	if next := latest.Load(); next != l {
		return next
	}
	return nil
}

// Spin waits for a condition without sleeping, for at most the given time.
func Spin(limit time.Duration, condition func() bool) {
	for start := time.Now(); !condition() && time.Since(start) < limit; {
		runtime.Gosched()
	}
}
