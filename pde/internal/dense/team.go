package dense

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pdeauto/pdeauto/pde/internal/parallel"
)

// patience is how long a worker without work looks for some before it sleeps.
// It is about what waking a thread costs.
const patience = 60 * time.Microsecond

// A Team shares one computation among threads by fork and join. Its goroutines
// start when work is offered and end when there is none, so it needs no closing.
// The zero value is ready for use.
type Team struct {
	leader Worker
	events atomic.Uint64 // counts offers made and finished

	mu      sync.Mutex
	changed sync.Cond
	threads int
	working int       // offers taken and not done, less the workers that wait for one
	busy    []bool    // by index − 1: does the helper have a goroutine?
	helpers []*Worker // likewise
	offers  []*offer  // not yet taken, oldest and so largest first
}

// A Worker is one thread of a team.
type Worker struct {
	Kernels
	Index int // distinct within the team, and less than its number of threads

	team   *Team // nil if the worker is alone
	buffer []float64
}

// An offer is work that any worker may take.
type offer struct {
	job  func(*Worker)
	done bool
}

// Lead returns the calling goroutine's worker, for a computation on at most
// the given number of threads.
func (t *Team) Lead(threads int) *Worker {
	t.leader.Kernels, t.leader.team = selected, nil
	if threads > 1 {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.leader.team, t.changed.L, t.threads = t, &t.mu, threads
		for i := len(t.helpers) + 1; i < threads; i++ {
			t.helpers = append(t.helpers, &Worker{Kernels: selected, Index: i, team: t})
			t.busy = append(t.busy, false)
		}
	}
	return &t.leader
}

// Alone reports whether nobody can take work from w.
func (w *Worker) Alone() bool { return w.team == nil }

// scratch returns storage that starts on a cache line. It is valid until the
// next call of scratch or Both.
func (w *Worker) scratch(n int) []float64 {
	if n > len(w.buffer) {
		// The allocator aligns powers of two to their size.
		w.buffer = make([]float64, 1<<bits.Len(uint(n)))
	}
	return w.buffer[:n]
}

// Both runs first on w, and second on w afterwards or on another worker
// meanwhile. While it waits for that one, w takes other work, but never an offer
// of its own: those are older, and so have been taken.
func (w *Worker) Both(first, second func(*Worker)) {
	t := w.team
	if t == nil {
		first(w)
		second(w)
		return
	}
	o := &offer{job: second}
	t.post(o)
	first(w)

	t.mu.Lock()
	if i := slices.Index(t.offers, o); i >= 0 {
		t.offers = slices.Delete(t.offers, i, i+1)
		t.mu.Unlock()
		second(w)
		return
	}
	t.working--
	for !o.done {
		if !t.take(w) && !t.watch() {
			t.changed.Wait()
		}
	}
	t.working++
	t.mu.Unlock()
}

// hasIdle reports whether a worker may be waiting for an offer.
func (t *Team) hasIdle() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.working < t.threads-1
}

// post makes an offer, and starts a helper if one is idle.
func (t *Team) post(o *offer) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.offers = append(t.offers, o)
	t.announce()
	if i := slices.Index(t.busy[:t.threads-1], false); i >= 0 {
		t.busy[i] = true
		go t.help(t.helpers[i])
	}
}

// help takes offers until they stop coming.
func (t *Team) help(w *Worker) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for t.busy[w.Index-1] {
		t.busy[w.Index-1] = w.Index < t.threads && (t.take(w) || t.watch())
	}
}

// take runs the oldest offer, if there is one. The caller holds the lock.
func (t *Team) take(w *Worker) bool {
	if len(t.offers) == 0 {
		return false
	}
	o := t.offers[0]
	t.offers = slices.Delete(t.offers, 0, 1)
	t.working++
	t.mu.Unlock()
	defer func() {
		t.mu.Lock()
		o.done = true
		t.working--
		t.announce()
	}()
	o.job(w)
	return true
}

// watch reports whether anything happens soon. The caller holds the lock.
func (t *Team) watch() bool {
	seen := t.events.Load()
	t.mu.Unlock()
	parallel.Spin(patience, func() bool { return t.events.Load() != seen })
	t.mu.Lock()
	return t.events.Load() != seen
}

// announce tells those who watch or wait. The caller holds the lock.
func (t *Team) announce() {
	t.events.Add(1)
	t.changed.Broadcast()
}
