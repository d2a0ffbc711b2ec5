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

// Each job waits for the other, so they end only if a helper came, whether it was
// still awake, just leaving, or gone.
func TestAHelperComesAfterAnyPause(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	var team Team
	for i := 0; i < 200 && !t.Failed(); i++ {
		meeting := make(chan struct{})
		meet := func(int) {
			select {
			case meeting <- struct{}{}:
			case <-meeting:
			case <-time.After(10 * time.Second):
				t.Errorf("job %d got no helper", i)
			}
		}
		team.Start(2)
		team.Both(0, meet, meet)
		for start := time.Now(); time.Since(start) < patience*time.Duration(i)/100; {
			runtime.Gosched()
		}
	}
}

func TestPausesGrowWhileTheMachineStaysBusy(t *testing.T) {
	var c contention
	now := time.Hour
	if c.busy(now) {
		t.Error("busy from the start")
	}
	for want := shortestPause; want < 100*longestPause; want *= 4 {
		c.note(now)
		c.note(now + 1) // another thread notices the same
		if now += min(want, longestPause); !c.busy(now-1) || c.busy(now) {
			t.Errorf("the pause is not %v", want)
		}
	}
	now += time.Minute
	if c.note(now); c.busy(now + shortestPause) {
		t.Error("the pause is still long after a quiet minute")
	}
}

func TestNothingSpinsOnABusyMachine(t *testing.T) {
	machine.until.Store(int64(clock() + time.Hour))
	defer machine.until.Store(0)
	spin(func() bool {
		t.Error("a thread spins")
		return true
	})
}
