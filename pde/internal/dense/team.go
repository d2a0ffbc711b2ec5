package dense

import (
	"math/bits"

	"github.com/pdeauto/pdeauto/pde/internal/parallel"
)

// A Team is the workers of one computation. The zero value is ready for use.
type Team struct {
	threads parallel.Team
	workers []*Worker
}

// A Worker is one thread of a team, with its scratch storage.
type Worker struct {
	Kernels
	Index int // distinct within the team, and less than its number of threads

	team            *Team // nil if the worker is alone
	packed, rotated buffer
}

// Lead returns the calling goroutine's worker, for a computation on at most
// the given number of threads.
func (t *Team) Lead(threads int) *Worker {
	for i := len(t.workers); i < threads; i++ {
		t.workers = append(t.workers, &Worker{Kernels: selected, Index: i, team: t})
	}
	leader := t.workers[0]
	if leader.team = nil; threads > 1 {
		leader.team = t
		t.threads.Start(threads)
	}
	return leader
}

// Alone reports whether nobody can take work from w.
func (w *Worker) Alone() bool { return w.team == nil }

// Both runs first on w, and second on w afterwards or on another worker
// meanwhile. While it waits for that one, w may do other work of the team.
func (w *Worker) Both(first, second func(*Worker)) {
	t := w.team
	if t == nil {
		first(w)
		second(w)
		return
	}
	t.threads.Both(w.Index, func(int) { first(w) }, func(i int) { second(t.workers[i]) })
}

// A buffer is storage that starts on a cache line.
type buffer []float64

// get returns n entries, which are valid until the next call of get or Both.
func (b *buffer) get(n int) []float64 {
	if n > len(*b) {
		// The allocator aligns powers of two to their size.
		*b = make([]float64, 1<<bits.Len(uint(n)))
	}
	return (*b)[:n]
}
