package store

import (
	"errors"
	"os"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// edit applies a change to the branches of a study, under its lock. The change
// says how many things it changed, and the files are replaced unless that is 0.
func edit(name string, change func(*Study, []draft) ([]draft, int, error)) (count int, err error) {
	files, err := find(name)
	if err != nil {
		return 0, err
	}
	l, err := files.lock()
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, l.release()) }()
	s, drafts, err := loadDrafts(files)
	if err != nil {
		return 0, err
	}
	if drafts, count, err = change(s, drafts); count == 0 || err != nil {
		return 0, err
	}
	_, err = rewrite(files, []*Study{s}, drafts)
	return count, err
}

func loadDrafts(files fileSet) (*Study, []draft, error) {
	s, err := load(files)
	if err != nil {
		return nil, nil, err
	}
	index, err := s.records()
	if err != nil {
		return nil, nil, err
	}
	return s, draftOf(s, index), nil
}

// renumber gives each label, and each mention of one, a new number or 0.
func renumber(drafts []draft, number func(label int) int) {
	for _, p := range labelled(drafts) {
		p.Label = number(p.Label)
	}
	for i := range drafts {
		if d := &drafts[i]; d.From != 0 {
			d.From = number(d.From)
		}
	}
}

// Relabel numbers the labels of a study from 1, in the order of the file, and
// returns how many changed. Like the other functions that manage a study, it
// keeps the old files with a ~, and touches nothing if nothing changes.
func Relabel(name string) (int, error) {
	return edit(name, func(_ *Study, drafts []draft) ([]draft, int, error) {
		numbers, changed := make(map[int]int), 0
		for i, p := range labelled(drafts) {
			numbers[p.Label] = i + 1
			changed += oneIf(p.Label != i+1)
		}
		renumber(drafts, func(label int) int { return numbers[label] })
		return drafts, changed, nil
	})
}

// Delete removes labels and their records, and returns how many. Their points
// stay, as ordinary ones. A selector is a label as for [Study.Find], a kind
// such as "UZ", or a range of numbers such as "3-8".
func Delete(name string, selectors ...string) (int, error) { return unlabel(name, selectors, true) }

// Keep is [Delete] for all labels but those selected.
func Keep(name string, selectors ...string) (int, error) { return unlabel(name, selectors, false) }

func unlabel(name string, selectors []string, selected bool) (int, error) {
	return edit(name, func(s *Study, drafts []draft) ([]draft, int, error) {
		chosen, err := s.choose(selectors)
		if err != nil {
			return nil, 0, err
		}
		removed := 0
		for _, p := range labelled(drafts) {
			if chosen[p.Label] == selected {
				p.Kind, p.Label = None, 0
				removed++
			}
		}
		return drafts, removed, nil
	})
}

// Concatenate adds the branches of the study from to the study to, which need
// not exist, and returns how many. Their numbers and labels are raised above
// those already there.
func Concatenate(from, to string) (count int, err error) {
	sourceFiles, err := find(from)
	if err != nil {
		return 0, err
	}
	files, err := find(to)
	if files.base == "" {
		return 0, err
	}
	if sameFile(sourceFiles.path(branchFile), files.path(branchFile)) {
		return 0, problem.Inputf("cannot append %s to itself", from)
	}
	l, err := files.lock()
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, l.release()) }()
	source, added, err := loadDrafts(sourceFiles)
	if err != nil {
		return 0, err
	}
	target, drafts := &Study{files: files}, []draft(nil)
	if exists(files.path(branchFile)) {
		if target, drafts, err = loadDrafts(files); err != nil {
			return 0, err
		}
	}
	branch, label := target.highest()
	renumber(added, func(old int) int { return old + label })
	for i := range added {
		added[i].Number += branch
	}
	_, err = rewrite(files, []*Study{target, source}, append(drafts, added...))
	return len(added), err
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// Clean removes the ~ files of a study and whatever a killed run has left, and
// with all the results themselves. It returns the names of the files removed.
func Clean(name string, all bool) (removed []string, err error) {
	files, err := newFileSet(name)
	if err != nil {
		return nil, err
	}
	if exists(files.lockFile()) { // of a killed run, if the lock can be had
		removed = append(removed, files.lockFile())
	}
	l, err := files.lock()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, l.release()) }()
	for p := branchFile; p >= 0; p-- {
		paths := []string{files.backup(p)}
		if all {
			paths = append(paths, files.path(p))
		}
		for _, path := range paths {
			if exists(path) {
				if err := os.Remove(path); err != nil {
					return removed, err
				}
				removed = append(removed, path)
			}
		}
	}
	if len(removed) == 0 && !exists(files.path(branchFile)) {
		return nil, files.missing()
	}
	return removed, nil
}
