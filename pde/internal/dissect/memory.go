package dissect

import (
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
)

const (
	// chunk is the number of entries allocated at once for small fronts.
	chunk = 1 << 18
	// largeFront is the number of entries in a stream above which a front has its own storage.
	largeFront = chunk / 16
)

// aligned rounds a number of entries up to whole vectors.
func aligned(n int) int { return (n + 3) &^ 3 }

// complementSize returns the entries of a complement of order n.
func complementSize(n int) int { return aligned(n * (n + 1)) }

// A space is the storage of one worker.
type space[T dense.Scalar] struct {
	stack[T]           // for fronts and complements; alternate levels of the tree use alternate ends
	lower, upper []T   // the rest of a chunk, for each stream of the factors
	runs         []run // of a part, moved by delays
}

// reserve returns room for the two streams of an eliminated front. Delays change
// the sizes from one factorization to the next, so small fronts are laid out anew
// each time, in the order of the sweeps.
func (f *Factors[T]) reserve(sp *space[T], fr *front[T]) (lower, upper []T) {
	size := dense.PackedSize(fr.Order(), fr.Pivots)
	switch {
	case fr.large == nil && size <= largeFront:
		return f.cut(&sp.lower, size), f.cut(&sp.upper, size)
	case fr.large == nil:
		fr.large = allocate[T](2 * size)
	case 2*size > len(fr.large):
		fr.large = allocate[T](2 * (size + size/16))
	}
	return fr.large[:size], fr.large[size : 2*size]
}

// cut takes n entries from the rest of a chunk, or from a new one.
func (f *Factors[T]) cut(rest *[]T, n int) (taken []T) {
	if aligned(n) > len(*rest) {
		*rest = f.chunks.get(max(aligned(n), min(chunk, f.plan.entries/2)))
	}
	taken, *rest = (*rest)[:n], (*rest)[aligned(n):]
	return taken
}

// allocate returns n zeros, on huge pages if there are many.
func allocate[T dense.Scalar](n int) []T {
	data := make([]T, n)
	if n > 4*largeFront {
		adviseHugePages(dense.Reals(data))
	}
	return data
}

// resized returns a slice of length n with any contents, x itself if it has room.
func resized[T dense.Scalar](x []T, n int) []T {
	if n > cap(x) {
		return allocate[T](n)
	}
	return x[:n]
}

// A stack hands out scratch storage with any contents, from either end of one
// array. Setting a top to an earlier value releases what was pushed since.
type stack[T dense.Scalar] struct {
	data []T
	top  [2]int
	_    [88]byte // keeps different threads' stacks off one cache line
}

// expect makes room for n more entries. What was pushed before stays in the old array.
func (s *stack[T]) expect(n int) {
	if need := s.top[0] + s.top[1] + n; need > len(s.data) {
		s.data = allocate[T](aligned(need + need/4))
	}
}

func (s *stack[T]) push(end, n int) []T {
	s.expect(aligned(n))
	start := s.top[end]
	s.top[end] += aligned(n)
	if end == 1 {
		start = len(s.data) - s.top[1]
	}
	return s.data[start:][:n]
}

// A pool lends storage to any thread.
type pool[T dense.Scalar] struct {
	mu  sync.Mutex
	all []loan[T] // by ascending size
}

type loan[T dense.Scalar] struct {
	data []T
	out  bool
}

// get lends at least n > 0 entries, with any contents.
func (p *pool[T]) get(n int) []T {
	p.mu.Lock()
	defer p.mu.Unlock()
	at, _ := slices.BinarySearchFunc(p.all, n, func(l loan[T], n int) int { return len(l.data) - n })
	for i := at; i < len(p.all); i++ {
		if l := &p.all[i]; !l.out {
			l.out = true
			return l.data
		}
	}
	p.all = slices.Insert(p.all, at, loan[T]{allocate[T](n), true})
	return p.all[at].data
}

// put takes back one loan.
func (p *pool[T]) put(x []T) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.all[slices.IndexFunc(p.all, func(l loan[T]) bool { return &l.data[0] == &x[0] })].out = false
}

// recall takes back all loan[T]s.
func (p *pool[T]) recall() {
	for i := range p.all {
		p.all[i].out = false
	}
}
