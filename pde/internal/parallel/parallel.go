// Package parallel spreads a loop over the processors, in pieces that do not
// depend on how many there are.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// MaxWorkers bounds the worker indices.
const MaxWorkers = 64

// Chunks calls do on the ranges [0, size), [size, 2·size), ... that cover
// [0, n). Calls that run at the same time have different worker indices.
func Chunks(n, size int, do func(worker, first, end int)) {
	var next atomic.Int64
	work := func(worker int) {
		for {
			first := int(next.Add(1)-1) * size
			if first >= n {
				return
			}
			do(worker, first, min(first+size, n))
		}
	}
	var group sync.WaitGroup
	if n > size {
		for worker := 1; worker < min(runtime.GOMAXPROCS(0), MaxWorkers, (n+size-1)/size); worker++ {
			group.Go(func() { work(worker) })
		}
	}
	work(0)
	group.Wait()
}
