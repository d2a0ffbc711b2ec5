package auto

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/branch"
	"github.com/pdeauto/pdeauto/auto/internal/switching"
	"github.com/pdeauto/pdeauto/auto/internal/trail"
	"github.com/pdeauto/pdeauto/auto/store"
)

// probation is how many rows of a branch are held back, in case it is known.
// Next to a branch point, two tracings of one branch agree less well.
const probation = 3

// errKnown ends a branch that has run into one traced before.
var errKnown = errors.New("the branch is known")

// A diagram is the queue of the branches of a run. A branch depends on its start
// alone, and all that depends on other branches is decided here, in the order of
// the queue. So the output is the same however many are traced at once.
type diagram struct {
	set   *constants.Set
	out   *output
	queue []*task

	atlas trail.Atlas
	// trails are the branches written so far, and forks the branch points taken up.
	trails []path
	forks  []trail.Mark
	// found are the branch points of the current branch that are to be taken up.
	found []branch.Row
	taken int
}

// A task is one half of a branch.
type task struct {
	start branch.Start
	// header is shared with the other half, and so is the number of the branch.
	header *store.Header
	ahead  *ahead
}

// A path is the marks of one half of a branch.
type path struct {
	number int
	marks  []trail.Mark
}

// add queues a branch in the direction of DS.
func (d *diagram) add(header store.Header, start branch.Start) *task {
	start.Reverse = d.set.Step.First < 0
	t := &task{start: start, header: &header}
	d.queue = append(d.queue, t)
	return t
}

// whole reports whether branch points are taken up as they are found.
func (d *diagram) whole() bool {
	return d.set.MaxSwitches > 0 && d.set.Task != constants.Evolve && d.set.Mode != constants.Follow
}

// branchOut queues the other branches through a branch point.
func (d *diagram) branchOut(ctx context.Context, site branch.Site, label int, bothWays bool) error {
	starts, note, err := switching.Branches(ctx, d.set, site)
	if note != "" {
		d.out.note(fmt.Sprintf("label %d: %s", label, note))
	}
	for _, start := range starts {
		if half := *d.add(store.Header{From: label}, start); bothWays {
			half.start.Reverse = !half.start.Reverse
			d.queue = append(d.queue, &half)
		}
	}
	return err
}

// visit reports whether a branch point is new, and remembers it.
func (d *diagram) visit(site branch.Site) bool {
	if !d.whole() {
		return false
	}
	mark := site.Mark(&d.atlas)
	if slices.ContainsFunc(d.forks, func(old trail.Mark) bool { return old.Near(mark, 100*branch.Slack(d.set), d.set.Step.Max) }) {
		return false
	}
	d.forks = append(d.forks, mark)
	return true
}

// trace works through the queue. A branch that fails does not stop the others.
func (d *diagram) trace(ctx context.Context) error {
	defer d.abandon()
	var failures []error
	for len(d.queue) > 0 {
		d.lookAhead(ctx)
		t := d.queue[0]
		d.queue[0], d.queue = nil, d.queue[1:]
		w := &writing{diagram: d, task: t}
		err := d.run(ctx, t, w.receive)
		if failure := w.flush(); failure != nil {
			err = failure
		}
		if d.trails = append(d.trails, w.path); errors.Is(err, errKnown) {
			err = nil
		}
		failures = append(failures, err)
		if w.broken || !arc.Recoverable(err) {
			break
		}
		for _, row := range d.found {
			if err := d.branchOut(ctx, row.Site, row.Point.Label, !d.set.OneWay); err != nil {
				failures = append(failures, fmt.Errorf("label %d: %w", row.Point.Label, err))
			}
		}
		if d.found = nil; len(d.queue) > 0 && ctx.Err() != nil {
			return errors.Join(append(failures, ctx.Err())...)
		}
	}
	return errors.Join(failures...)
}

// compute gives the rows of a start to a sink.
func compute(ctx context.Context, set *constants.Set, start branch.Start, sink branch.Sink) error {
	if set.Task == constants.Evolve {
		return branch.Evolve(ctx, set, start, sink)
	}
	return branch.Trace(ctx, set, start, sink)
}

// A writing is a task on its way to the output.
type writing struct {
	*diagram
	*task
	path path
	// held are the first rows, until enough show that the branch is new.
	held   []branch.Row
	begun  bool
	broken bool // the output has failed
	// crossing says that the latest row is at a branch point, or at the start.
	crossing bool
}

// receive writes a row, unless it lies on a branch that has been written.
func (w *writing) receive(row *branch.Row) error {
	if !w.whole() || row.Site.Problem == nil || row.Site.Tangent == nil {
		return errors.Join(w.flush(), w.write(row))
	}
	mark := row.Site.Mark(&w.atlas)
	// At a branch point, being on another branch says nothing.
	last := len(w.path.marks) - 1
	w.crossing = row.Site.Type == store.BP || last < 0 || w.crossing && mark.Near(w.path.marks[last], branch.Slack(w.set), w.set.Step.Max)
	if number, known := w.known(mark); known && !w.crossing {
		return w.join(row, number)
	}
	w.path.marks = append(w.path.marks, mark)
	if !w.begun && len(w.trails) > 0 && len(w.held) < probation {
		w.held = append(w.held, keep(row))
		return nil
	}
	return errors.Join(w.flush(), w.write(row))
}

// known returns the number of a written branch that runs through a mark, in its
// direction or against it.
func (d *diagram) known(mark trail.Mark) (number int, ok bool) {
	for _, p := range d.trails {
		for i := 1; i < len(p.marks); i++ {
			if _, cosine, ok := mark.Between(p.marks[i-1], p.marks[i], branch.Slack(d.set)); ok && math.Abs(cosine) > 0.95 {
				return p.number, true
			}
		}
	}
	return 0, false
}

// join ends a branch at a row that lies on another, or drops it if it has no
// point of its own.
func (w *writing) join(row *branch.Row, number int) error {
	if !w.begun {
		w.held, w.path.marks = nil, nil
		return errKnown
	}
	end, p := *row, &row.Point
	end.Point.Kind, end.Point.Multiplicity, end.Point.Omega, end.Point.Error, end.Point.Artefact = store.EP, 0, 0, nil, false
	end.Notes = []string{fmt.Sprintf("branch %d ends at %s = %.6g, where it runs into branch %d", w.path.number, w.set.Parameters[w.set.Free[0]], p.Par[w.set.Free[0]], number)}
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

func (w *writing) write(row *branch.Row) error {
	if !w.begun && row.Site.Problem != nil {
		w.header.Number = w.out.begin(*w.header, row.Site)
		w.begun, w.path.number = true, w.header.Number
	}
	if !w.begun {
		row.Log = ""
	}
	if err := w.out.write(row); err != nil {
		w.broken = true
		return err
	}
	if p := row.Point; p.Kind == store.BP && !p.Artefact && w.taken < w.set.MaxSwitches && w.visit(row.Site) {
		w.found = append(w.found, keep(row))
		w.taken++
	}
	return nil
}

// keep returns a copy of a row that stays valid.
func keep(row *branch.Row) branch.Row {
	kept := *row
	kept.Site = row.Site.Clone()
	return kept
}
