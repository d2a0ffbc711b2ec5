package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/branch"
	"github.com/pdeauto/pdeauto/auto/internal/evolve"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A diagram is the queue of the branches of a run. A branch depends on its start
// alone, and all that depends on other branches is decided here, in the order of
// the queue. So the output is the same however many are traced at once.
type diagram struct {
	set   *constants.Set
	out   *output
	queue []*task
	atlas *atlas
	// found are the points of the current branch that are to be taken up, and taken
	// counts all such.
	found     []family.Row
	taken     int
	deflation deflation
}

// A task is one half of a branch.
type task struct {
	set   *constants.Set
	start family.Start
	// header is shared with the other half, and so is the number of the branch.
	header *store.Header
	// deflated says that deflation has found the start.
	deflated bool
	ahead    *ahead
}

// add queues a branch in the direction of DS and, if both are wanted, in the other.
func (d *diagram) add(set *constants.Set, header store.Header, start family.Start, both bool) {
	start.Reverse, header.Periodic = set.Step.First < 0, set.Task == constants.Periodic
	t := &task{set: set, start: start, header: &header}
	d.queue = append(d.queue, t)
	if both && !start.OneSided {
		d.queue = append(d.queue, t.otherHalf())
	}
}

func (t *task) otherHalf() *task {
	t.start.Paired = true
	other := &task{set: t.set, start: t.start, header: t.header, deflated: t.deflated}
	other.start.Reverse, other.start.Arrives = !t.start.Reverse, false
	other.start.Site.Family = t.start.Site.Family.On(t.start.Site.Problem())
	return other
}

// compute gives the rows of a task to a sink.
func (t *task) compute(ctx context.Context, progress func(string), sink family.Sink) error {
	journal := report.NewJournal(t.set)
	if journal.Progress = progress; t.set.Task == constants.Evolve {
		return evolve.Run(ctx, t.set, t.start, journal, sink)
	}
	return branch.Trace(ctx, t.set, t.start, journal, sink)
}

// branchOut queues the other branches through a special point.
func (d *diagram) branchOut(ctx context.Context, set *constants.Set, site family.Site, label int, both bool) (err error) {
	var starts []family.Start
	var note string
	if switcher, ok := site.Family.(family.Switcher); site.Special.Type == store.HB {
		set = periodic(set)
		starts, note, err = orbitsFrom(ctx, set, site)
	} else if ok {
		starts, note, err = switcher.Switch(ctx, site)
	}
	if note != "" {
		d.out.note(fmt.Sprintf("label %d: %s", label, note))
	}
	for _, start := range starts {
		d.add(set, store.Header{From: label}, start, both)
	}
	return err
}

// takesUp reports whether the branches through a point are to be traced.
func (d *diagram) takesUp(row *family.Row, half *task, index int) bool {
	p := row.Point
	if p.Artefact || d.taken >= d.set.MaxSwitches || d.set.Mode == constants.Follow || !slices.Contains(d.set.FollowTypes, p.Kind.String()) {
		return false
	}
	// A branch of orbits that ends at a Hopf point has been traced from there.
	return d.atlas.visit(row.Site, half, index) && (p.Kind != store.HB || row.Site.Family.Traits().Steady)
}

// trace works through the queue. A branch that fails does not stop the others.
func (d *diagram) trace(ctx context.Context) error {
	defer d.abandon()
	var failures []error
	for len(d.queue) > 0 || d.deflate(ctx) {
		d.lookAhead(ctx)
		t := d.queue[0]
		d.queue[0], d.queue = nil, d.queue[1:]
		w := &writing{diagram: d, task: t}
		err := w.finish(d.run(ctx, t, w.receive))
		if errors.Is(err, branch.ErrNoHalf) && (t.start.Paired || d.taken > 0) {
			d.out.note(fmt.Sprintf("label %d: the new branch has one half only, since the equations are not defined on the other", t.header.From))
			if err = nil; !t.start.Paired {
				d.queue = slices.Insert(d.queue, 0, t.otherHalf())
			}
		}
		failures = append(failures, err)
		if w.broken || !arc.Recoverable(err) {
			break
		}
		for _, row := range d.found {
			if err := d.branchOut(ctx, t.set, row.Site, row.Point.Label, !d.set.OneWay); err != nil {
				failures = append(failures, fmt.Errorf("label %d: %w", row.Point.Label, err))
			}
		}
		if d.found = nil; (len(d.queue) > 0 || d.set.Deflate > 0) && ctx.Err() != nil {
			break
		}
	}
	if err := errors.Join(failures...); errors.Is(err, ctx.Err()) || len(d.queue) == 0 && d.set.Deflate == 0 {
		return err
	}
	return errors.Join(append(failures, ctx.Err())...)
}
