// Package filelock gives one process at a time the lock of a file, on local
// disks and on the file systems of clusters. The system ends a lock with its
// process, so a file that a killed run leaves behind stops nobody.
package filelock

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// ErrHeld says that another has the lock.
var ErrHeld = errors.New("the lock is held")

// A Lock is held until Release.
type Lock struct {
	// Unenforced says that the file system has no locks, so that this one keeps
	// nobody out.
	Unenforced bool
	file       *flock.Flock
}

// Acquire takes the lock of a file, which it creates, and waits for it no longer
// than patience.
func Acquire(path string, patience time.Duration) (*Lock, error) {
	for start := time.Now(); ; time.Sleep(2 * time.Millisecond) {
		if l, err := try(path, (*flock.Flock).TryLock); !errors.Is(err, ErrHeld) || time.Since(start) >= patience {
			return l, err
		}
	}
}

// Held reports whether another has the lock of a file. It creates no file.
func Held(path string) bool {
	file := flock.New(path, flock.SetFlag(os.O_RDONLY))
	free, err := file.TryRLock()
	_ = file.Unlock() // closing the file ends the lock in any case
	return !free && err == nil
}

// try makes one attempt. The holder deletes the file on release, so a lock
// counts only if the path still leads to the locked file.
func try(path string, lock func(*flock.Flock) (bool, error)) (*Lock, error) {
	// NFS gives an exclusive lock only on a file that is open for writing.
	file := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	ok, err := lock(file)
	if errors.Is(err, fs.ErrPermission) { // the file may be another user's
		file = flock.New(path, flock.SetPermissions(0o666))
		ok, err = lock(file)
	}
	switch {
	case unsupported(err):
		return &Lock{Unenforced: true, file: file}, nil
	case err != nil:
		return nil, err
	case !ok:
		return nil, ErrHeld
	}
	held, heldErr := file.Stat()
	named, namedErr := os.Stat(path)
	if heldErr != nil || namedErr != nil || !os.SameFile(held, named) {
		return nil, errors.Join(ErrHeld, file.Unlock())
	}
	return &Lock{file: file}, nil
}

// unsupported recognizes a file system without locks: Lustre mounted without
// flock, or NFS without its lock manager.
func unsupported(err error) bool {
	const kernelUnsupported = syscall.Errno(524) // Linux's own ENOTSUPP, which some drivers pass on
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) || errors.Is(err, kernelUnsupported)
}

// Release deletes the file and ends the lock. Windows deletes no open file,
// which makes the other order both necessary and safe there.
func (l *Lock) Release() error {
	stillThere := os.Remove(l.file.Path()) != nil
	err := l.file.Unlock()
	if stillThere {
		_ = os.Remove(l.file.Path()) // fails if the next holder has opened it
	}
	return err
}
