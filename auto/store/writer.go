package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
)

const (
	logTitle     = "pdeauto diagnostics, format %d\n"
	logSeparator = "===============================================\n"
)

// A Writer adds branches to a study, and holds its lock until Close. It is not
// safe for concurrent use. No file changes before the first point is written.
type Writer struct {
	files fileSet
	lock  *lock
	old   *Study  // what is added to; nil if the files are to be replaced
	out   *output // nil before the first point
	err   error   // of the write that failed, after which none is tried

	syncer syncer

	branch, label int // the highest so far
	header        *Header
	section       *section // nil before the first point of the header
	index         int
	log, text     []byte
}

// Create returns a writer that replaces the study, keeping the old files with a ~.
func Create(name string) (*Writer, error) {
	files, err := newFileSet(name)
	if err != nil {
		return nil, err
	}
	l, err := files.lock()
	if err != nil {
		return nil, err
	}
	return &Writer{files: files, lock: l}, nil
}

// Append returns a writer that adds to the study name, which need not exist,
// and the study from, as it is now that the lock is held. They may be the same.
// New labels and branches are numbered on from the highest in either.
func Append(name, from string) (*Writer, *Study, error) {
	w, err := Create(name)
	if err != nil {
		return nil, nil, err
	}
	if exists(w.files.path(branchFile)) {
		w.old, err = load(w.files)
	}
	source := w.old
	if err == nil && (source == nil || from != name) {
		source, err = Open(from)
	}
	if err != nil {
		return nil, nil, errors.Join(err, w.Close())
	}
	for _, s := range []*Study{w.old, source} {
		if s != nil {
			branch, label := s.highest()
			w.branch, w.label = max(w.branch, branch), max(w.label, label)
		}
	}
	return w, source, nil
}

// Begin starts a branch and returns its number, which is a new one if h.Number is 0.
// A branch that gets no point leaves no trace in the files.
func (w *Writer) Begin(h Header) int {
	h.Number = cmp.Or(h.Number, w.branch+1)
	w.branch = max(w.branch, h.Number)
	w.header, w.section, w.index = &h, nil, 0
	return h.Number
}

// Log adds lines to the block of diagnostics that the next point ends.
func (w *Writer) Log(text string) {
	w.log = append(w.log, text...)
	if text != "" && !strings.HasSuffix(text, "\n") {
		w.log = append(w.log, '\n')
	}
}

// Write adds a point to the branch, and sets its Branch, Index and Label, and
// its Eigenvalues if only the record has any. The record may be nil, and is
// ignored if p.Kind is None. Once Write has returned, the point survives
// the death of the process. It keeps neither p nor r.
//
// If the disk is full, the files are left as they were before the call.
func (w *Writer) Write(p *Point, r *Record) error {
	if w.err != nil {
		return w.err
	}
	if p.Kind == None {
		r = nil
	}
	if err := w.check(p, r); err != nil {
		return fmt.Errorf("store: %w", err)
	}
	if r != nil && p.Eigenvalues == nil {
		p.Eigenvalues = byFallingRealPart(r.Eigenvalues)
	}
	w.index++
	p.Branch, p.Index, p.Label = w.header.Number, w.index, 0
	if p.Kind != None {
		w.label++
		p.Label = w.label
	}
	if w.out == nil {
		w.err = w.writeFirst(p, r)
	} else {
		w.err = w.atomically(func() error { return w.writePoint(p, r) })
	}
	if pathErr, ok := errors.AsType[*fs.PathError](w.err); ok {
		w.err = fmt.Errorf("cannot write the results of %s: %w; all earlier points are kept", w.files, pathErr.Err)
	}
	if w.err == nil {
		w.err = w.syncer.changed(w.files)
	}
	return w.err
}

// check reports a misuse of Write, and lays out the rows at the first point.
func (w *Writer) check(p *Point, r *Record) error {
	if w.header == nil {
		return errors.New("a point comes before Begin")
	}
	if w.index == 0 {
		if err := w.header.validate(); err != nil {
			return err
		}
		w.section = newSection(*w.header, p)
	}
	if err := w.section.check(p); err != nil || r == nil {
		return err
	}
	return checkRecord(w.header, r)
}

// writeFirst opens the files, now that there is something to put in them.
func (w *Writer) writeFirst(p *Point, r *Record) (err error) {
	if w.old != nil {
		if w.out, err = resume(w.old); err != nil {
			return err
		}
		return w.atomically(func() error { return w.writePoint(p, r) })
	}
	if w.out, err = stage(w.files); err != nil {
		return err
	}
	if err := w.writePoint(p, r); err != nil {
		return err
	}
	return w.out.commit(w.files)
}

// atomically undoes a write that fails.
func (w *Writer) atomically(write func() error) error {
	sizes := w.out.sizes
	err := write()
	if err != nil {
		_ = w.out.truncate(sizes) // readers ignore what this leaves
	}
	return err
}

// writePoint writes the row last, since it is what makes the point exist.
func (w *Writer) writePoint(p *Point, r *Record) error {
	note, err := w.out.addText(noteWord, noteOf(p, r != nil))
	if err != nil {
		return err
	}
	if r != nil {
		mesh, err := w.out.addText(meshWord, r.Snapshot.Mesh)
		if err != nil {
			return err
		}
		if err := w.out.addRecord(layRecord(w.header, p, r, newInternals(p, r, mesh).numbers())); err != nil {
			return err
		}
	} else if p.Label != 0 {
		w.out.skip(w.header, p)
	}
	title := fmt.Sprintf("  BR    PT  TY  LAB\n%4d %5d %3s %4d\n", p.Branch, p.Index, cmp.Or(p.Kind.String(), "0"), p.Label)
	if err := w.writeLog(title); err != nil {
		return err
	}
	w.text = w.text[:0]
	if p.Index == 1 {
		w.text = w.section.appendHeader(w.text, p)
	}
	w.text = w.section.appendRow(w.text, p, note)
	return w.out.write(branchFile, w.text)
}

// writeLog ends a block of d.
func (w *Writer) writeLog(title string) error {
	w.text = w.text[:0]
	if w.out.sizes[logFile] == 0 {
		w.text = fmt.Appendf(w.text, logTitle, formatVersion)
	}
	w.text = append(append(append(w.text, title...), w.log...), logSeparator...)
	w.log = w.log[:0]
	return w.out.write(logFile, w.text)
}

// Close writes the remaining diagnostics and releases the lock.
func (w *Writer) Close() error {
	if w.lock == nil {
		return nil
	}
	var errs []error
	if w.out != nil {
		if w.err == nil && len(w.log) > 0 {
			errs = append(errs, w.atomically(func() error { return w.writeLog("") }))
		}
		errs = append(errs, w.out.close())
	}
	errs = append(errs, w.syncer.finish(w.files))
	if w.err != nil {
		errs = append(errs, w.files.recover())
	}
	errs = append(errs, w.lock.release())
	w.lock, w.err = nil, os.ErrClosed
	return errors.Join(errs...)
}
