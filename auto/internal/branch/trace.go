package branch

import (
	"context"
	"errors"
	"fmt"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/remesh"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/internal/step"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A tracer is the state of one branch.
type tracer struct {
	set      *constants.Set
	journal  *report.Journal
	recorder *report.Recorder
	adapter  *remesh.Adapter
	control  *step.Controller
	// detector is that of the current mesh, and has its corrector.
	detector *detect.Detector

	// latest is the point from which the next step goes, and before the one
	// before it, or nil.
	latest *detect.Knot
	before *arc.Node
	steps  int
	// departed is the part of the first step that the departure has covered.
	departed float64

	loop    loop
	gap     gapWatch
	neutral neutralWatch
	spacing spacing
	// waiting is the error of the mesh when a change was first postponed, or 0.
	waiting float64
}

// Trace follows a branch from its start, and gives the points to the sink. A
// start that fails gives it none. A branch that fails later ends with an MX, and
// one whose context ends with an EP.
func Trace(ctx context.Context, set *constants.Set, start family.Start, journal *report.Journal, sink family.Sink) error {
	t := &tracer{
		set: set, journal: journal, recorder: report.NewRecorder(set, journal, sink),
		adapter: remesh.New(set, journal), control: step.NewController(set),
	}
	err := t.begin(ctx, start)
	for err == nil && !t.recorder.Done {
		err = t.proceed(ctx)
	}
	if end, ok := errors.AsType[family.End](err); ok && t.recorder.Count > 0 {
		err = t.end(ctx, end)
	} else if err != nil && t.recorder.Count > 0 && !t.recorder.Done && arc.Recoverable(err) {
		err = fmt.Errorf("the branch failed after %s: %w", journal.Where(t.recorder.Last.Site.At.Par), err)
	}
	return t.recorder.Finish(ctx, err)
}

// end says why a branch ends, and labels its last point if that has no label.
func (t *tracer) end(ctx context.Context, reason family.End) error {
	t.journal.Notef("%s", reason)
	row := t.recorder.Last
	if row.Point.Kind != store.None {
		return nil
	}
	row.Point.Kind = store.EP
	return t.recorder.Put(ctx, row)
}

func (t *tracer) corrector() *arc.Corrector { return t.detector.Corrector }

func (t *tracer) where(node arc.Node) string {
	return t.journal.Where(t.corrector().System.State(node.X).Par)
}

// proceed takes one step and writes its points.
func (t *tracer) proceed(ctx context.Context) error {
	c := t.corrector()
	c.SetOld(t.latest.Node.X)
	updates, factorizations := c.Updates, c.Matrix.Factorizations
	s, err := t.advance(ctx)
	if err != nil {
		return err
	}
	t.journal.Logf("%d factorizations, %d updates", c.Matrix.Factorizations-factorizations, c.Updates-updates)
	t.detector.LogTests(s.end)
	bound, leaves := t.detector.Leaves(t.latest, s.end)
	if t.steps++; leaves {
		t.journal.Notef("the branch ends at once, since it heads out of its window at %s = %g; change %[1]s, or reverse DS", bound.Quantity.Name, bound.Value)
		if t.recorder.Done = t.steps == 1; t.recorder.Done {
			return nil
		}
	}
	labelled, err := t.writeEvents(ctx, s)
	if err != nil || t.recorder.Done {
		return err
	}
	unaccounted := s.end.Unaccounted
	err = t.accept(ctx, s)
	_, ends := errors.AsType[family.End](err)
	if err != nil && (!ends || t.latest != s.end) || labelled {
		return err
	}
	row := t.row(t.latest, store.None)
	if t.doubt(&row, unaccounted); leaves || ends {
		row.Point.Kind = store.EP
	}
	failure := t.recorder.Put(ctx, row)
	t.recorder.Done = t.recorder.Done || leaves
	if failure != nil {
		return failure
	}
	return err
}

// accept makes the end of a step the latest point, and sees to its neutral modes
// and its mesh.
func (t *tracer) accept(ctx context.Context, s stride) error {
	from := t.latest
	t.corrector().Remember(s.end.Node.X)
	t.spacing.since += s.length
	t.gap.pass(s, t.journal)
	t.latest, t.before = s.end, &from.Node
	if err := t.watchNeutral(ctx, s); err != nil {
		t.latest = from
		return err
	}
	if err := t.tell(ctx); err != nil {
		return err
	}
	return t.adapt(ctx)
}

// tell gives the family the latest point.
func (t *tracer) tell(ctx context.Context) error {
	f, c := t.detector.Family, t.corrector()
	if f.Traits().Steady {
		return nil // it has no use for it, and a linearization is spared
	}
	p, err := c.Point(t.latest.Node)
	if err != nil {
		return err
	}
	if err := f.Accept(ctx, p); err != nil {
		return err
	}
	if f.Traits().Rebases {
		c.Matrix.Discard()
	}
	return nil
}
