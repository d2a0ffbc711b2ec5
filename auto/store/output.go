package store

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// An output is the files of a study, open for adding to their ends.
type output struct {
	path   func(part) string
	files  [partCount]*os.File // opened at first use
	sizes  [partCount]int64
	meshes map[int64]bool
	cells  cellWriter // its storage serves every record
	// skipped holds the labels since the last record that have none. They need
	// placeholders if a record follows.
	skipped []skippedLabel
}

type skippedLabel struct {
	head recordHead
	body []block
}

// stage returns an output to empty files, which are to replace those of the set.
func stage(files fileSet) (*output, error) {
	o := &output{path: files.staged, meshes: make(map[int64]bool)}
	for p := range partCount {
		if p != meshFile || exists(files.path(p)) {
			if _, err := o.file(p); err != nil {
				return nil, errors.Join(err, o.close())
			}
		}
	}
	return o, nil
}

func (o *output) file(p part) (_ *os.File, err error) {
	if o.files[p] == nil {
		o.files[p], err = os.OpenFile(o.path(p), os.O_WRONLY|os.O_CREATE, 0o666)
	}
	return o.files[p], err
}

func (o *output) write(p part, text []byte) error {
	f, err := o.file(p)
	if err != nil {
		return err
	}
	n, err := f.WriteAt(text, o.sizes[p])
	o.sizes[p] += int64(n)
	return err
}

func (o *output) copy(p part, r io.Reader) error {
	f, err := o.file(p)
	if err != nil {
		return err
	}
	n, err := io.CopyBuffer(io.NewOffsetWriter(f, o.sizes[p]), r, make([]byte, chunkBytes))
	o.sizes[p] += n
	return err
}

// addText writes a mesh or a note unless m. has it, and returns its id.
func (o *output) addText(word string, content []byte) (int64, error) {
	id := meshID(content)
	if id == 0 || o.meshes[id] {
		return id, nil
	}
	var text []byte
	if o.sizes[meshFile] == 0 {
		text = fmt.Appendf(text, meshTitle, formatVersion)
	}
	text = append(fmt.Appendf(text, meshLine, word, id, len(content)), content...)
	o.meshes[id] = true
	return id, o.write(meshFile, append(text, '\n'))
}

// skip notes a label that gets no record.
func (o *output) skip(h *Header, p *Point) {
	head, body := layPlaceholder(h, p)
	o.skipped = append(o.skipped, skippedLabel{head, body})
}

// addRecord writes a record, after the placeholders that must precede it.
func (o *output) addRecord(head recordHead, body []block) error {
	f, err := o.file(recordFile)
	if err != nil {
		return err
	}
	for _, r := range append(o.skipped, skippedLabel{head, body}) {
		if o.sizes[recordFile], err = o.cells.writeRecord(f, o.sizes[recordFile], r.head, r.body); err != nil {
			return err
		}
	}
	o.skipped = nil
	return nil
}

// truncate cuts the files back to the sizes, b. first. It creates none.
func (o *output) truncate(sizes [partCount]int64) error {
	o.sizes = sizes
	var errs []error
	for p := branchFile; p >= 0; p-- {
		if info, err := os.Stat(o.path(p)); err == nil && info.Mode().IsRegular() && info.Size() > sizes[p] {
			errs = append(errs, os.Truncate(o.path(p), sizes[p]))
		}
	}
	return errors.Join(errs...)
}

// sync waits until the open files are on the disk.
func (o *output) sync() error {
	var errs []error
	for _, f := range o.files {
		if f != nil {
			errs = append(errs, f.Sync())
		}
	}
	return errors.Join(errs...)
}

// close closes the files. A later write opens them again.
func (o *output) close() error {
	var errs []error
	for p, f := range o.files {
		if f != nil {
			errs, o.files[p] = append(errs, f.Close()), nil
		}
	}
	return errors.Join(errs...)
}

// commit makes a staged output the study, and goes on to write there.
func (o *output) commit(files fileSet) error {
	if err := o.close(); err != nil {
		return err
	}
	o.path = files.path
	return files.commit()
}
