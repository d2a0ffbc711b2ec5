package parallel

import (
	"slices"
	"sync"
	"sync/atomic"
)

// A Team shares one computation among threads by fork and join. The caller is
// worker 0, and helpers take the other indices while they work for the team. It
// needs no closing.
type Team struct {
	// These are guarded by pool.mu.
	free    []int // the indices that no helper holds
	waiting int   // the workers that wait for an offer to be done
}

// An offer is work that any worker of a team may take.
type offer struct {
	team *Team
	job  func(worker int)
	done bool
}

// pool holds the offers of all teams. Its helpers are goroutines that start when
// work is offered, and end when there is none.
var pool = newScheduler()

type scheduler struct {
	events atomic.Uint64 // counts offers made and finished

	mu      sync.Mutex
	changed *sync.Cond
	offers  []*offer // not yet taken, oldest and so largest first
	idle    int      // helpers that are looking for an offer
}

func newScheduler() *scheduler {
	s := &scheduler{}
	s.changed = sync.NewCond(&s.mu)
	return s
}

// Start prepares an idle team for a computation on at most so many threads.
func (t *Team) Start(threads int) {
	pool.mu.Lock()
	defer pool.mu.Unlock()
	t.free = t.free[:0]
	for worker := threads - 1; worker > 0; worker-- {
		t.free = append(t.free, worker)
	}
}

// HasIdle reports whether a worker may be ready to take an offer.
func (t *Team) HasIdle() bool {
	pool.mu.Lock()
	defer pool.mu.Unlock()
	return len(t.free)+t.waiting > 0
}

// Both runs first on the calling worker, and second on it afterwards or on another
// worker meanwhile. While the caller waits for that one it takes other work of the
// team, but never an offer of its own: those are older, and so have been taken.
func (t *Team) Both(worker int, first, second func(worker int)) {
	o := &offer{team: t, job: second}
	pool.post(o)
	first(worker)

	pool.mu.Lock()
	if i := slices.Index(pool.offers, o); i >= 0 {
		pool.offers = slices.Delete(pool.offers, i, i+1)
		pool.mu.Unlock()
		second(worker)
		return
	}
	for !o.done {
		if other := pool.take(func(o *offer) bool { return o.team == t }); other != nil {
			pool.run(other, worker)
			continue
		}
		t.waiting++
		if !pool.watch() {
			pool.changed.Wait()
		}
		t.waiting--
	}
	pool.mu.Unlock()
}

// post makes an offer, and starts a helper if the idle ones are too few.
func (s *scheduler) post(o *offer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.offers = append(s.offers, o)
	s.announce()
	if len(o.team.free) > 0 && s.idle < len(s.offers) {
		s.idle++
		go s.help()
	}
}

// help takes offers until they stop coming.
func (s *scheduler) help() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for {
		o := s.take(func(o *offer) bool { return len(o.team.free) > 0 })
		if o == nil {
			if s.watch() {
				continue
			}
			s.idle--
			return
		}
		t := o.team
		worker := t.free[len(t.free)-1]
		t.free = t.free[:len(t.free)-1]
		s.idle--
		s.run(o, worker)
		s.idle++
		t.free = append(t.free, worker)
	}
}

// take removes the oldest offer that suits, if there is one. The caller of this
// and of the methods below holds the lock.
func (s *scheduler) take(suits func(*offer) bool) *offer {
	i := slices.IndexFunc(s.offers, suits)
	if i < 0 {
		return nil
	}
	o := s.offers[i]
	s.offers = slices.Delete(s.offers, i, i+1)
	return o
}

// run does an offer, without the lock.
func (s *scheduler) run(o *offer, worker int) {
	s.mu.Unlock()
	defer func() {
		s.mu.Lock()
		o.done = true
		s.announce()
	}()
	o.job(worker)
}

// watch reports whether anything happens soon.
func (s *scheduler) watch() bool {
	seen := s.events.Load()
	s.mu.Unlock()
	spin(func() bool { return s.events.Load() != seen })
	s.mu.Lock()
	return s.events.Load() != seen
}

// announce tells those who watch or wait.
func (s *scheduler) announce() {
	s.events.Add(1)
	s.changed.Broadcast()
}
