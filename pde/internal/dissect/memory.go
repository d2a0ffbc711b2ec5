package dissect

import (
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
)

const (
	// chunk is the number of entries allocated at once for small fronts.
	chunk = 1 << 19
	// largeFront is the number of entries above which a front has its own storage.
	largeFront = chunk / 16
)

// aligned rounds a number of entries up to whole vectors.
func aligned(n int) int { return (n + 3) &^ 3 }

// complementSize returns the entries of a complement of order n.
func complementSize(n int) int { return aligned(n * (n + 1)) }

// A space is the storage of one worker.
type space struct {
	stack           // for complements; alternate levels of the tree use alternate ends
	free  []float64 // the rest of a chunk
	runs  []run     // of a part, moved by delays
}

// reserve gives a front room for s candidates. Delays change the sizes from one
// factorization to the next, so small fronts are laid out anew each time, in
// the order of the sweeps.
func (f *Factors) reserve(sp *space, fr *front, s, b int) {
	size, owned := aligned(dense.FrontSize(s, b)), cap(fr.Data) > largeFront
	switch {
	case owned && size <= cap(fr.Data):
	case owned:
		fr.Data = allocate(dense.FrontSize(s+s/16+1, b))
	case size > largeFront:
		fr.Data = allocate(size)
	default:
		if size > len(sp.free) {
			sp.free = f.chunks.get(max(size, min(chunk, f.plan.entries)))
		}
		fr.Data, sp.free = sp.free[:size:size], sp.free[size:]
	}
}

// allocate returns n zeros, on huge pages if there are many.
func allocate(n int) []float64 {
	data := make([]float64, n)
	if n > 2*largeFront {
		adviseHugePages(data)
	}
	return data
}

// resized returns a slice of length n with any contents, x itself if it has room.
func resized(x []float64, n int) []float64 {
	if n > cap(x) {
		return allocate(n)
	}
	return x[:n]
}

// A stack hands out scratch storage with any contents, from either end of one
// array. Setting a top to an earlier value releases what was pushed since.
type stack struct {
	data []float64
	top  [2]int
	_    [88]byte // keeps different threads' stacks off one cache line
}

// expect makes room for n more entries. What was pushed before stays in the old array.
func (s *stack) expect(n int) {
	if need := s.top[0] + s.top[1] + n; need > len(s.data) {
		s.data = allocate(aligned(need + need/4))
	}
}

func (s *stack) push(end, n int) []float64 {
	s.expect(aligned(n))
	start := s.top[end]
	s.top[end] += aligned(n)
	if end == 1 {
		start = len(s.data) - s.top[1]
	}
	return s.data[start:][:n]
}

// A pool lends storage to any thread.
type pool struct {
	mu  sync.Mutex
	all []loan // by ascending size
}

type loan struct {
	data []float64
	out  bool
}

// get lends at least n > 0 entries, with any contents.
func (p *pool) get(n int) []float64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	at, _ := slices.BinarySearchFunc(p.all, n, func(l loan, n int) int { return len(l.data) - n })
	for i := at; i < len(p.all); i++ {
		if l := &p.all[i]; !l.out {
			l.out = true
			return l.data
		}
	}
	p.all = slices.Insert(p.all, at, loan{allocate(n), true})
	return p.all[at].data
}

// put takes back one loan.
func (p *pool) put(x []float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.all[slices.IndexFunc(p.all, func(l loan) bool { return &l.data[0] == &x[0] })].out = false
}

// recall takes back all loans.
func (p *pool) recall() {
	for i := range p.all {
		p.all[i].out = false
	}
}
