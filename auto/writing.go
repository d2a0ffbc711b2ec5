package auto

import (
	"context"
	"errors"
	"fmt"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/store"
)

// probation is how many rows of a branch are held back, in case it is known.
// Next to a branch point, two tracings of one branch agree less well.
const probation = 3

// errKnown ends a branch that has run into one traced before.
var errKnown = errors.New("the branch is known")

// A writing is a task on its way to the output.
type writing struct {
	diagram *diagram
	task    *task
	path    path
	// held are the first rows, until enough show that the branch is new.
	held   []family.Row
	begun  bool
	broken bool // the output has failed
	// crossing says that the latest row is at a branch point, or at the start.
	crossing bool
}

// receive writes a row, unless it lies on a branch that has been written.
func (w *writing) receive(row *family.Row) error {
	a := w.diagram.atlas
	if a == nil || row.Site.Family == nil || row.Site.Tangent == nil {
		return errors.Join(w.flush(), w.write(row))
	}
	mark := a.sketch.Mark(row.Site)
	// At a branch point, being on another branch says nothing.
	last := len(w.path.marks) - 1
	w.crossing = forks(row.Site) || last < 0 || w.crossing && mark.Near(w.path.marks[last], a.slack)
	if number, known := a.find(mark, true); known && !w.crossing {
		return w.join(row, number)
	}
	w.path.marks = append(w.path.marks, mark)
	if !w.begun && len(a.paths) > 0 && len(w.held) < probation {
		w.held = append(w.held, *row)
		return nil
	}
	return errors.Join(w.flush(), w.write(row))
}

// forks reports whether another branch of the same family may pass through a site.
func forks(site family.Site) bool {
	return site.Special.Type == store.BP || site.Special.Type == store.PD || site.Special.Type.Codimension() > 1
}

// join ends a branch at a row that lies on another, or drops it if it has no
// point of its own.
func (w *writing) join(row *family.Row, number int) error {
	if !w.begun {
		w.held, w.path.marks = nil, nil
		return errKnown
	}
	set, p := w.task.set, row.Point
	end := *row
	end.Point = store.Point{
		Kind: store.EP, Par: p.Par, Norm: p.Norm, Max: p.Max, Min: p.Min, Measures: p.Measures,
		Unstable: p.Unstable, Uncertain: p.Uncertain, Period: p.Period, Eigenvalues: p.Eigenvalues, Multipliers: p.Multipliers,
	}
	end.Notes = []string{fmt.Sprintf("branch %d ends at %s = %.6g, where it runs into branch %d", w.path.number, set.Parameters[set.Free[0]], p.Par[set.Free[0]], number)}
	if end.Record == nil {
		// The branch's own family may be at work on later points.
		end.Site.Family = end.Site.Family.On(end.Site.Problem())
		if err := report.Describe(context.Background(), set, &end); err != nil {
			return err
		}
	}
	if err := w.write(&end); err != nil {
		return err
	}
	return errKnown
}

func (w *writing) flush() error {
	held := w.held
	w.held = nil
	for i := range held {
		if err := w.write(&held[i]); err != nil {
			return err
		}
	}
	return nil
}

// finish writes what is held, and returns the error that the task ends with.
func (w *writing) finish(cause error) error {
	if err := w.flush(); err != nil {
		return err
	}
	if a := w.diagram.atlas; a != nil {
		a.paths = append(a.paths, w.path)
	}
	if errors.Is(cause, errKnown) {
		return nil
	}
	return cause
}

func (w *writing) write(row *family.Row) error {
	d, header := w.diagram, w.task.header
	if !w.begun && row.Site.Family != nil {
		if header.Number == 0 && w.task.deflated {
			d.deflation.found++
		}
		header.Number = d.out.begin(w.task.set, *header, row.Site)
		w.begun, w.path.number = true, header.Number
	}
	if !w.begun {
		row.Log = ""
	}
	if err := d.out.write(row); err != nil {
		w.broken = true
		return err
	}
	if row.Site.Family == nil {
		return nil
	}
	d.note(row)
	if d.takesUp(row, w.task, len(w.path.marks)) {
		d.found = append(d.found, *row)
		d.taken++
	}
	return nil
}
