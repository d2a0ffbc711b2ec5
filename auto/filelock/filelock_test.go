package filelock

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/gofrs/flock"
)

func TestOneHolderAtATime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	for range 2 {
		if Held(path) {
			t.Fatal("a free lock is held")
		}
		l, err := Acquire(path, 0)
		if err != nil || l.Unenforced {
			t.Fatal(l, err)
		}
		if _, err := Acquire(path, 0); !errors.Is(err, ErrHeld) || !Held(path) {
			t.Errorf("a second holder gets %v", err)
		}
		if err := l.Release(); err != nil {
			t.Fatal(err)
		}
		if _, err := os.Stat(path); err == nil {
			t.Error("the file is left")
		}
	}
}

func TestFileSystemsWithoutLocks(t *testing.T) {
	for cause, goesOn := range map[syscall.Errno]bool{syscall.ENOSYS: true, syscall.ENOLCK: true, syscall.EOPNOTSUPP: true, syscall.EIO: false} {
		l, err := try(filepath.Join(t.TempDir(), "lock"), func(*flock.Flock) (bool, error) { return false, cause })
		if (err == nil) != goesOn || goesOn && (!l.Unenforced || l.Release() != nil) {
			t.Errorf("%v gives %v, %v", cause, l, err)
		}
	}
}
