package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// patience is how long a thread without work stays awake. Waking one costs as
	// much as a whole loop over a small mesh, and the loops of a Newton iteration
	// follow each other within this time.
	patience = 150 * time.Microsecond
	// timeSlice is less than a system gives to a program that was waiting for a
	// processor. A spinning thread that loses so much time was in another's way.
	timeSlice = 700 * time.Microsecond
	// After that no thread spins for a pause, which grows between these bounds
	// while it keeps happening.
	shortestPause, longestPause = 20 * time.Millisecond, 2 * time.Second
)

var epoch = time.Now()

func clock() time.Duration { return time.Since(epoch) }

// contention notes when other programs wanted the processors.
type contention struct {
	until atomic.Int64 // the end of the pause, by clock

	mu    sync.Mutex
	pause time.Duration
}

var machine contention

// busy reports whether threads should sleep as soon as they have no work.
func (c *contention) busy(now time.Duration) bool { return now < time.Duration(c.until.Load()) }

// note begins a pause. It is longer than the last if that one ended recently.
func (c *contention) note(now time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch since := now - time.Duration(c.until.Load()); {
	case since < 0:
		return
	case c.pause > 0 && since < max(c.pause, 5*shortestPause):
		c.pause = min(4*c.pause, longestPause)
	default:
		c.pause = shortestPause
	}
	c.until.Store(int64(now + c.pause))
}

// spin waits for a condition without sleeping, for no longer than patience, and
// not at all on a busy machine.
func spin(condition func() bool) {
	start := clock()
	for now := start; now-start < patience && !machine.busy(now) && !condition(); {
		runtime.Gosched()
		before := now
		if now = clock(); now-before > timeSlice {
			machine.note(now)
		}
	}
}
