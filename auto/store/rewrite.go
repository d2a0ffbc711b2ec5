package store

import (
	"errors"
	"fmt"
	"os"
)

// A draft is a branch that is being edited. Its points keep hold of their
// records whatever becomes of their numbers.
type draft struct {
	Header
	points []draftPoint
}

type draftPoint struct {
	Point
	source *Study
	record *entry // in source; nil if there is none
}

// draftOf returns the branches of a study for editing.
func draftOf(s *Study, index *recordIndex) []draft {
	s.index = index
	drafts := make([]draft, len(s.Branches))
	for i, b := range s.Branches {
		drafts[i].Header = b.Header
		for _, p := range b.Points {
			drafts[i].points = append(drafts[i].points, draftPoint{p, s, index.solution(&p)})
		}
	}
	return drafts
}

// labelled returns the points of the drafts that have a label.
func labelled(drafts []draft) []*draftPoint {
	var points []*draftPoint
	for _, d := range drafts {
		for i := range d.points {
			if d.points[i].Label != 0 {
				points = append(points, &d.points[i])
			}
		}
	}
	return points
}

// rewrite replaces a study by the drafts, with the records and meshes that they
// use and the diagnostics of the sources. The caller holds the lock.
func rewrite(files fileSet, sources []*Study, drafts []draft) (*output, error) {
	o, err := stage(files)
	if err != nil {
		return nil, errors.Join(err, files.recover())
	}
	for _, d := range drafts {
		if err == nil {
			err = o.addDraft(d)
		}
	}
	for _, s := range sources {
		if err == nil {
			err = o.copyLog(s.files.path(logFile))
		}
	}
	if err == nil {
		err = o.sync()
	}
	if err == nil {
		err = o.commit(files)
	}
	if err != nil {
		return nil, errors.Join(err, o.close(), files.recover())
	}
	return o, nil
}

// addDraft writes a branch, numbering its points from 1.
func (o *output) addDraft(d draft) error {
	s := newSection(d.Header, &d.points[0].Point)
	var text []byte
	for i, p := range d.points {
		p.Branch, p.Index = d.Number, i+1
		if i == 0 {
			text = s.appendHeader(text, &p.Point)
		}
		note, err := o.addText(noteWord, noteOf(&p.Point, p.record != nil))
		if err != nil {
			return err
		}
		text = s.appendRow(text, &p.Point, note)
		switch {
		case p.Label == 0:
		case p.record == nil:
			o.skip(&d.Header, &p.Point)
		default:
			if err := o.copyRecord(d.Curve, p); err != nil {
				return err
			}
		}
	}
	return o.write(branchFile, text)
}

// copyRecord copies the record of a point, and its mesh, under a new first line.
func (o *output) copyRecord(curve Kind, p draftPoint) error {
	path := p.source.files.path(recordFile)
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	in, err := p.source.internals(f, p.record)
	if err != nil {
		return damaged(path, fmt.Sprintf("label %d", p.record.label), err)
	}
	if _, stored := p.source.index.meshes.spans[in.mesh]; stored && !o.meshes[in.mesh] {
		mesh, err := p.source.index.meshes.read(p.source.files.path(meshFile), in.mesh)
		if err != nil {
			return err
		}
		if _, err := o.addText(meshWord, mesh); err != nil {
			return err
		}
	}
	head := p.record.recordHead
	head.place(curve, &p.Point)
	if err := o.addRecord(head, nil); err != nil {
		return err
	}
	return o.copy(recordFile, p.record.body.in(f))
}

// copyLog copies the complete blocks of a d. file.
func (o *output) copyLog(path string) error {
	size, err := completeLog(path)
	if size == 0 {
		return err
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return o.copy(logFile, span{0, size}.in(f))
}
