package store

import (
	"errors"
	"slices"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

func TestSyncingFollowsTheWritesInTheirOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var (
			mu     sync.Mutex
			synced []string
		)
		files, round := fileSet{base: "x"}, []string{"m.x", "s.x", "d.x", "b.x", "."}
		s := &syncer{syncPath: func(path string, _ int) error {
			mu.Lock()
			defer mu.Unlock()
			synced = append(synced, path)
			return nil
		}}
		expect := func(err error, rounds int) {
			t.Helper()
			mu.Lock()
			defer mu.Unlock()
			if err != nil || !slices.Equal(synced, slices.Repeat(round, rounds)) {
				t.Fatalf("want %d rounds, got %v, %v", rounds, synced, err)
			}
		}
		for range 100 {
			expect(s.changed(files), 0)
			time.Sleep(time.Millisecond)
		}
		time.Sleep(time.Hour) // one long step
		expect(s.changed(files), 1)
		expect(s.finish(files), 2)

		short := &syncer{syncPath: s.syncPath}
		expect(errors.Join(short.changed(files), short.finish(files)), 2)
	})
}

func TestAFailureToSyncIsReported(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		files := fileSet{base: "x"}
		s := &syncer{syncPath: func(string, int) error { return syscall.ENOSPC }}
		first := s.changed(files)
		time.Sleep(2 * syncDelay)
		if second, last := s.changed(files), s.finish(files); first != nil || !errors.Is(second, syscall.ENOSPC) || !errors.Is(last, syscall.ENOSPC) {
			t.Error(first, second, last)
		}
	})
}
