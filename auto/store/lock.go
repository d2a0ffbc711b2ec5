package store

import (
	"errors"
	"io/fs"
	"time"

	"github.com/pdeauto/pdeauto/auto/filelock"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// patience outlasts a reader that settles the files, but not a run.
const patience = 250 * time.Millisecond

// A lock is the right to change a study.
type lock struct{ file *filelock.Lock }

// lock takes the lock, and clears up after any writer that died with it.
func (f fileSet) lock() (*lock, error) {
	file, err := filelock.Acquire(f.lockFile(), patience)
	if errors.Is(err, filelock.ErrHeld) {
		return nil, problem.Inputf("%s is in use by another run; wait for it to end, or use another name with --save", f.path(branchFile))
	} else if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, problem.Inputf("cannot write %s: %w", f.path(branchFile), err)
	}
	if err := f.recover(); err != nil {
		return nil, errors.Join(err, file.Release())
	}
	return &lock{file}, nil
}

func (l *lock) release() error { return l.file.Release() }

// Warning returns what the user should know about the place of the files, or "".
func (w *Writer) Warning() string {
	if w.lock == nil || !w.lock.file.Unenforced {
		return ""
	}
	return "warning: this file system has no locks, so nothing keeps a second run from spoiling " + w.files.path(branchFile) + "; run one at a time under each name"
}
