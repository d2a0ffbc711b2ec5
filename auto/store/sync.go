package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"
)

// syncDelay is the longest that a point waits before it is sent to the disk.
const syncDelay = time.Second

// A syncer sends a study to the disk soon after it has changed, in the
// background, so that neither a slow disk delays the run nor a long step the
// disk. A run that ends within syncDelay waits for nothing. The zero value is ready.
type syncer struct {
	mu      sync.Mutex
	timer   *time.Timer // set while changes wait
	pending sync.WaitGroup
	syncing sync.Mutex // keeps two rounds from overlapping
	long    bool       // a round has begun
	err     error
	// syncPath replaces [syncPath] in tests.
	syncPath func(path string, flag int) error
}

// changed notes a write, and returns the failure of an earlier round, if any.
func (s *syncer) changed(files fileSet) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.timer == nil {
		s.pending.Add(1)
		s.timer = time.AfterFunc(syncDelay, func() { s.round(files) })
	}
	return s.err
}

// round syncs the files in the order of writing, so that a row of b. that it
// secures has its record and its mesh, and then the folder that names them.
func (s *syncer) round(files fileSet) {
	defer s.pending.Done()
	s.syncing.Lock()
	defer s.syncing.Unlock()
	s.mu.Lock()
	s.timer, s.long = nil, true
	s.mu.Unlock()
	one := s.syncPath
	if one == nil {
		one = syncPath
	}
	for p := range partCount {
		if err := one(files.path(p), os.O_WRONLY); err != nil {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.err = fmt.Errorf("cannot get the results of %s onto the disk: %w", files, err)
			return
		}
	}
	_ = one(filepath.Join(files.dir, "."), os.O_RDONLY) // not every system can sync a folder
}

// finish ends the syncing, after a last round if the run was long.
func (s *syncer) finish(files fileSet) error {
	s.mu.Lock()
	waiting, long := s.timer != nil && s.timer.Stop(), s.long
	s.mu.Unlock()
	if waiting && long {
		s.round(files)
	} else if waiting {
		s.pending.Done()
	}
	s.pending.Wait()
	return s.err
}

// syncPath waits until a file is on the disk, if it exists and its file system
// can tell.
func syncPath(path string, flag int) error {
	f, err := os.OpenFile(path, flag, 0)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) { // so this run has not written it
		return nil
	} else if err != nil {
		return err
	}
	if err = f.Sync(); errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		err = nil
	}
	return errors.Join(err, f.Close())
}
