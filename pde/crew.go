package pde

import (
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A crew is the workers and the storage of one loop over the elements.
type crew struct {
	s        *system
	workers  [parallel.MaxWorkers]*worker
	assembly *space.Assembly
	errs     []error     // by chunk
	sums     [][]float64 // by chunk
}

// A crewPool lets concurrent calls on a system reuse crews.
type crewPool struct {
	lock sync.Mutex
	idle []*crew
}

func (p *crewPool) take(s *system) *crew {
	p.lock.Lock()
	defer p.lock.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		c := p.idle[last]
		p.idle = p.idle[:last]
		return c
	}
	chunks := (s.space.Elements() + s.space.Chunk() - 1) / s.space.Chunk()
	c := &crew{s: s, assembly: s.space.NewAssembly(s.fields), errs: make([]error, chunks), sums: make([][]float64, chunks)}
	// Room for the measures and the error, or for each condition's derivative
	// by each parameter.
	size := max(len(s.shape.Measures), s.shape.Conditions*len(s.constants.Parameters))
	for i := range c.sums {
		c.sums[i] = make([]float64, size)
	}
	return c
}

func (p *crewPool) give(c *crew) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.idle = append(p.idle, c)
}

// sweep visits every element. A chunk of elements always starts from a fresh
// worker state and has sums of its own, so nothing depends on the threads. It
// returns the first failure in the order of the elements.
func (c *crew) sweep(at problem.State, visit func(w *worker, e int)) error {
	size := c.s.space.Chunk()
	parallel.Chunks(c.s.space.Elements(), size, func(index, first, end int) {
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
			visit(w, e)
		}
	})
	for _, err := range c.errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// assemble is a sweep whose visits each leave a local vector in w.result. It
// writes their sum into global.
func (c *crew) assemble(at problem.State, global []float64, visit func(w *worker, e int)) error {
	clear(global[:c.s.shape.Unknowns])
	err := c.sweep(at, func(w *worker, e int) {
		visit(w, e)
		c.assembly.Add(e, w.result, global)
	})
	c.assembly.Finish(global)
	return err
}

// total writes the first sums of the last sweep.
func (c *crew) total(out []float64) {
	clear(out)
	for _, sums := range c.sums {
		floats.Add(out, sums[:len(out)])
	}
}
