// Package parallel shares work among threads, in pieces that do not depend on how
// many there are.
//
// A [Team] runs one computation by fork and join (team.go), and [Chunks] runs a
// loop on a team. All teams draw on the same helpers, which stay awake for a
// moment between jobs unless other programs need the processors (idle.go).
package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// MaxWorkers bounds the worker indices of [Chunks].
const MaxWorkers = 64

// A loop is one call of [Chunks].
type loop struct {
	team    Team
	n, size int
	do      func(worker, first, end int)
	taken   atomic.Int64 // chunks
}

// Chunks calls do on the ranges [0, size), [size, 2·size), ... that cover
// [0, n). Calls that run at the same time have different worker indices.
func Chunks(n, size int, do func(worker, first, end int)) {
	threads := 1
	if n > size {
		threads = min(runtime.GOMAXPROCS(0), MaxWorkers, (n+size-1)/size)
	}
	if threads == 1 {
		for first := 0; first < n; first += size {
			do(0, first, min(first+size, n))
		}
		return
	}
	l := &loop{n: n, size: size, do: do}
	// On a busy machine the helpers are asleep, and only a long loop repays waking them.
	for start := clock(); machine.busy(start) && clock()-start < worthWaking; {
		if !l.next(0) {
			return
		}
	}
	l.team.Start(threads)
	l.spread(0, threads)
}

// worthWaking is the duration of a loop beside which waking a thread costs little.
const worthWaking = 500 * time.Microsecond

// spread works on the loop with up to the given number of threads.
func (l *loop) spread(worker, threads int) {
	if threads == 1 || int(l.taken.Load())*l.size >= l.n {
		for more := true; more; {
			more = l.next(worker)
		}
		return
	}
	l.team.Both(worker, func(worker int) { l.spread(worker, threads/2) }, func(worker int) { l.spread(worker, threads-threads/2) })
}

// next does one chunk, and reports whether there was one.
func (l *loop) next(worker int) bool {
	first := int(l.taken.Add(1)-1) * l.size
	if first >= l.n {
		return false
	}
	l.do(worker, first, min(first+l.size, l.n))
	return true
}
