package dissect

import (
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
)

// segment is the number of entries allocated at once for fronts. The runtime
// clears all of an allocation, page by page on one thread, if any of it was used
// before; segments confine that to a few.
const segment = 4 << 20

// aligned rounds a number of entries up to whole vectors.
func aligned(n int) int { return (n + 3) &^ 3 }

// slot returns the entries set aside for a node's front. A large one has room
// for a few delayed pivots; a front that outgrows its slot moves out.
func (nd *node) slot() int {
	return aligned(dense.FrontSize(int(nd.own+nd.own/128), int(nd.boundary)))
}

// complementSize returns the entries of a complement of order n.
func complementSize(n int) int { return aligned(n * (n + 1)) }

// allocateFronts gives each node its slot, in the order of the sweeps.
func (p *Plan) allocateFronts() []front {
	fronts := make([]front, len(p.nodes))
	for lo := 0; lo < len(fronts); {
		hi, size := lo, 0
		for ; hi < len(fronts) && size < segment; hi++ {
			size += p.nodes[hi].slot()
		}
		for data := allocate(size); lo < hi; lo++ {
			n := p.nodes[lo].slot()
			fronts[lo].Data, data = data[:0:n], data[n:]
		}
	}
	return fronts
}

// allocate returns n zeros, on huge pages if there are enough.
func allocate(n int) []float64 {
	data := make([]float64, n)
	if n >= 1<<19 {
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

// A stack hands out scratch storage with any contents. Setting top to an
// earlier value releases what was pushed since.
type stack struct {
	data []float64
	top  int
	_    [96]byte // keeps different threads' stacks off one cache line
}

func (s *stack) push(n int) []float64 {
	end := s.top + aligned(n)
	if end > len(s.data) {
		s.data = allocate(end + end/2) // earlier slices keep the old array alive
	}
	x := s.data[s.top:][:n]
	s.top = end
	return x
}

// A pool holds the storage of complements that pass from one thread to another,
// and so fit on neither's stack.
type pool struct {
	mu   sync.Mutex
	free [][]float64 // by ascending capacity
}

func (p *pool) search(n int) int {
	i, _ := slices.BinarySearchFunc(p.free, n, func(x []float64, n int) int { return cap(x) - n })
	return i
}

func (p *pool) get(n int) []float64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := p.search(n)
	if i == len(p.free) {
		return allocate(n)
	}
	x := p.free[i]
	p.free = slices.Delete(p.free, i, i+1)
	return x[:n]
}

func (p *pool) put(x []float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.free = slices.Insert(p.free, p.search(cap(x)), x)
}
