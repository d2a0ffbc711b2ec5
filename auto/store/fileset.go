package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A part is one of the files of a study. The parts are in the order of writing.
type part int

const (
	meshFile part = iota
	recordFile
	logFile
	branchFile
	partCount
)

func (p part) prefix() string { return [...]string{"m.", "s.", "d.", "b."}[p] }

// A fileSet names the files of a study.
//
// They are replaced together in three steps. The new files are written under
// hidden names. Then the new b. is renamed to the marker, which decides the
// matter: until then the study is the old files, and afterwards the new.
// Last, each old file gets its ~ and each new one its name, b. last. Whoever
// finds the marker and gets the lock finishes that step, which can be repeated.
type fileSet struct{ dir, base string }

func newFileSet(name string) (fileSet, error) {
	dir, base := filepath.Split(name)
	if base == "" || base == "." || base == ".." {
		return fileSet{}, problem.Inputf("%q is not a name for results; write NAME, or FOLDER/NAME", name)
	}
	return fileSet{dir, base}, nil
}

func (f fileSet) String() string       { return f.dir + f.base }
func (f fileSet) path(p part) string   { return f.dir + p.prefix() + f.base }
func (f fileSet) backup(p part) string { return f.path(p) + "~" }
func (f fileSet) staged(p part) string { return f.dir + "." + p.prefix() + f.base + ".new" }
func (f fileSet) marker() string       { return f.dir + ".b." + f.base + ".ready" }
func (f fileSet) lockFile() string     { return f.dir + ".b." + f.base + ".lock" }

// find returns the existing study that a user means by name.
func find(name string) (fileSet, error) {
	f, err := newFileSet(name)
	if err != nil {
		return f, err
	}
	candidates := []fileSet{f}
	if exists(name) { // one of its files, as a shell completes it
		for p := range partCount {
			candidates = append(candidates, fileSet{f.dir, strings.TrimPrefix(f.base, p.prefix())})
		}
	}
	if base := strings.TrimSuffix(f.base, ".go"); exists(f.dir + base + ".go") {
		// A run writes to the current folder, wherever its equations are.
		candidates = append(candidates, fileSet{f.dir, base}, fileSet{"", base})
	}
	for _, c := range candidates {
		c.settle()
		if exists(c.path(branchFile)) || exists(c.marker()) {
			c.settle()
			return c, nil
		}
	}
	return f, f.missing()
}

// missing is the error for a study that does not exist.
func (f fileSet) missing() error {
	hint := "run the problem first, in this folder"
	others := slices.DeleteFunc(Names(f.dir), func(name string) bool { return !exists(fileSet{f.dir, name}.path(branchFile)) })
	if len(others) > 0 {
		hint = "the results in that folder are called " + strings.Join(others, ", ")
	}
	return problem.Inputf("there is no %s; %s", f.path(branchFile), hint)
}

// Names returns the studies in a folder, without the ~ copies. It includes those
// that a run has begun but that have no point yet.
func Names(dir string) []string {
	entries, _ := os.ReadDir(filepath.Join(dir, ".")) // a folder that cannot be read has none
	var names []string
	for _, e := range entries {
		name, ok := strings.CutPrefix(e.Name(), branchFile.prefix())
		if ok && name != "" && !strings.HasSuffix(name, "~") && exists(filepath.Join(dir, recordFile.prefix()+name)) {
			names = append(names, name)
		}
		if name = strings.TrimSuffix(strings.TrimPrefix(e.Name(), ".b."), ".lock"); e.Name() == (fileSet{base: name}).lockFile() {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// commit puts the staged files in the place of the present ones.
func (f fileSet) commit() error {
	for p := range partCount {
		if info, err := os.Lstat(f.path(p)); err == nil && info.IsDir() {
			return problem.Inputf("%s is a folder; move it, or choose another name for the results", f.path(p))
		}
	}
	if exists(f.path(branchFile)) && !exists(f.path(meshFile)) {
		if err := remove(f.backup(meshFile)); err != nil {
			return err
		}
	}
	if err := os.Rename(f.staged(branchFile), f.marker()); err != nil {
		return err
	}
	return f.finish()
}

// finish is the last step of a replacement.
func (f fileSet) finish() error {
	for p := range partCount {
		source := f.staged(p)
		if p == branchFile {
			source = f.marker()
		}
		info, err := os.Stat(source)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return err
		}
		if err := f.retire(p); err != nil {
			return err
		}
		if p == meshFile && info.Size() == 0 {
			err = os.Remove(source)
		} else {
			err = os.Rename(source, f.path(p))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// retire gives a file its ~. Some file systems write a file out to disk when it
// is renamed over another, so the old backup is removed first.
func (f fileSet) retire(p part) error {
	if !exists(f.path(p)) {
		return nil
	}
	if err := remove(f.backup(p)); err != nil {
		return err
	}
	return os.Rename(f.path(p), f.backup(p))
}

// recover finishes a replacement that was decided, and drops one that was not.
// The caller holds the lock.
func (f fileSet) recover() error {
	if exists(f.marker()) {
		return f.finish()
	}
	var errs []error
	for p := range partCount {
		errs = append(errs, remove(f.staged(p)))
	}
	return errors.Join(errs...)
}

// settle waits out or finishes a replacement of the study, or of the one whose
// ~ copy it is. If it cannot, a reader is no worse off for the attempt.
func (f fileSet) settle() {
	f.base = strings.TrimSuffix(f.base, "~")
	if exists(f.marker()) {
		if l, err := f.lock(); err == nil {
			_ = l.release()
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// remove deletes a file if it exists.
func remove(path string) error {
	if _, err := os.Lstat(path); err != nil {
		return nil //nolint:nilerr // there is nothing to delete
	}
	return os.Remove(path)
}
