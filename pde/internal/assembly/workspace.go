package assembly

import (
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A workspace is the workers and the storage of one loop over the elements.
type workspace struct {
	s        *System
	workers  [parallel.MaxWorkers]*worker
	assembly *space.Assembly
	errs     []error     // by chunk
	sums     [][]float64 // by chunk
}

// A workspacePool lets concurrent calls on a system reuse workspaces.
type workspacePool struct {
	lock sync.Mutex
	idle []*workspace
}

func (p *workspacePool) take(s *System) *workspace {
	p.lock.Lock()
	defer p.lock.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		c := p.idle[last]
		p.idle = p.idle[:last]
		return c
	}
	chunks := (s.Space.Elements() + s.Space.Chunk() - 1) / s.Space.Chunk()
	c := &workspace{s: s, assembly: s.Space.NewAssembly(s.Fields), errs: make([]error, chunks), sums: make([][]float64, chunks)}
	// Room for the measures, or for each condition's derivative by each parameter.
	size := max(len(s.Measures), max(1, s.Constants.Conditions)*max(1, len(s.Constants.Parameters)))
	for i := range c.sums {
		c.sums[i] = padded(size)
	}
	return c
}

func (p *workspacePool) give(c *workspace) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.idle = append(p.idle, c)
}

// sweep takes a worker to every element. A chunk of elements has sums of its own,
// so nothing depends on the threads. It returns the first failure in the order of
// the elements.
func (c *workspace) sweep(at problem.State, visit func(w *worker)) error {
	size := c.s.Space.Chunk()
	parallel.Chunks(c.s.Space.Elements(), size, func(index, first, end int) {
		if c.workers[index] == nil {
			c.workers[index] = newWorker(c.s)
		}
		w, chunk := c.workers[index], first/size
		c.errs[chunk] = nil
		defer w.recoverInto(&c.errs[chunk])
		w.begin(at)
		w.sums = c.sums[chunk]
		clear(w.sums)
		for e := first; e < end; e++ {
			w.moveTo(e)
			visit(w)
		}
	})
	for _, err := range c.errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// assemble is a sweep whose visits each add a local vector to w.result, which they
// find zero. It writes their sum into global.
func (c *workspace) assemble(at problem.State, global []float64, visit func(w *worker)) error {
	clear(global[:c.s.Unknowns])
	err := c.sweep(at, func(w *worker) {
		clear(w.result)
		visit(w)
		c.assembly.Add(w.e, w.result, global)
	})
	c.assembly.Finish(global)
	return err
}

// total writes the first sums of the last sweep.
func (c *workspace) total(out []float64) {
	clear(out)
	for _, sums := range c.sums {
		floats.Add(out, sums[:len(out)])
	}
}
