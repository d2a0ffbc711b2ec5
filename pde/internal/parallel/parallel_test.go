package parallel

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// Helpers pass from loop to loop, also between callers.
func TestEveryIndexIsVisitedOnceByAWorkerOfItsOwn(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var callers sync.WaitGroup
	for caller := range uint64(3) {
		callers.Go(func() {
			random := rand.New(rand.NewPCG(caller, 1))
			for range 500 {
				n, size := random.IntN(60), 1+random.IntN(12)
				visits := make([]int, n)
				var busy [4]atomic.Bool
				Chunks(n, size, func(worker, first, end int) {
					if busy[worker].Swap(true) {
						t.Errorf("worker %d runs two chunks at once", worker)
					}
					if first%size != 0 || end != min(first+size, n) {
						t.Errorf("[%d, %d) is no chunk of %d by %d", first, end, n, size)
					}
					runtime.Gosched()
					for i := first; i < end; i++ {
						visits[i]++
					}
					busy[worker].Store(false)
				})
				for i, count := range visits {
					if count != 1 {
						t.Errorf("index %d of %d by %d is visited %d times", i, n, size, count)
					}
				}
			}
		})
	}
	callers.Wait()
}

// Each chunk waits for the other, so a loop ends only if a helper came, whether
// it was still awake, just leaving, or gone.
func TestAHelperComesAfterAnyPause(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for i := range 200 {
		meeting := make(chan struct{})
		Chunks(2, 1, func(int, int, int) {
			select {
			case meeting <- struct{}{}:
			case <-meeting:
			case <-time.After(time.Minute):
				t.Errorf("loop %d got no helper", i)
			}
		})
		for start := time.Now(); time.Since(start) < patience*time.Duration(i)/100; {
			runtime.Gosched()
		}
	}
}
