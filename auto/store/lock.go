package store

import (
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/gofrs/flock"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// patience outlasts a reader that settles the files, but not a run.
const patience = 250 * time.Millisecond

// A lock is the right to change a study. The system ends it with the process,
// so a lock file that a killed run leaves behind stops nobody.
type lock struct{ file *flock.Flock }

// lock takes the lock, and clears up after any writer that died with it.
func (f fileSet) lock() (*lock, error) {
	for start := time.Now(); time.Since(start) < patience; time.Sleep(2 * time.Millisecond) {
		l, err := tryLock(f.lockFile())
		if err != nil {
			if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
				err = pathErr.Err
			}
			return nil, problem.Inputf("cannot write %s: %w", f.path(branchFile), err)
		}
		if l == nil {
			continue
		}
		if err := f.recover(); err != nil {
			return nil, errors.Join(err, l.release())
		}
		return l, nil
	}
	return nil, problem.Inputf("%s is in use by another run; wait for it to end, or use another name with --save", f.path(branchFile))
}

// tryLock returns nil if another has the lock. Its holder deletes the file on
// release, so a lock counts only if the path still leads to the locked file.
func tryLock(path string) (*lock, error) {
	file := flock.New(path, flock.SetPermissions(0o666))
	if ok, err := file.TryLock(); !ok {
		return nil, err
	}
	held, heldErr := file.Stat()
	named, namedErr := os.Stat(path)
	if heldErr != nil || namedErr != nil || !os.SameFile(held, named) {
		return nil, file.Unlock()
	}
	return &lock{file}, nil
}

// release deletes the lock file and ends the lock. Windows deletes no open
// file, which makes the other order both necessary and safe there.
func (l *lock) release() error {
	stillThere := os.Remove(l.file.Path()) != nil
	err := l.file.Unlock()
	if stillThere {
		_ = os.Remove(l.file.Path()) // fails if the next writer has opened it
	}
	return err
}
