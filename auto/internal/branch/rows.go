package branch

import (
	"cmp"
	"context"
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/store"
)

// atEnd is the part of a step within which an event takes the place of its last point.
const atEnd = 1e-9

// row returns that of a knot.
func (t *tracer) row(k *detect.Knot, kind store.Kind) family.Row {
	return t.rowOf(detect.Event{Node: k.Node, Kind: kind, Spectrum: k.Spectrum, Unstable: detect.Unstable(k.Spectrum)})
}

func (t *tracer) rowOf(e detect.Event) family.Row {
	row := family.Row{Site: t.detector.Site(e.Node), Spectrum: e.Spectrum, Point: store.Point{Kind: e.Kind, Unstable: store.Unknown}}
	if t.detector.Stability {
		row.Point.Unstable = e.Unstable + t.neutral.unstable
	}
	if row.Site.Step, row.Site.Gap = e.Step, e.Gap; e.Special.Type != store.None {
		row.Site.Special = e.Special
		row.Point.Multiplicity, row.Point.Omega = e.Special.Multiplicity, e.Special.Omega
	}
	if doubt := e.Spectrum.Doubt; doubt != "" {
		row.Point.Uncertain = doubt
		t.journal.Once("spectrum", "%s", doubt)
	}
	return row
}

// doubt marks a row whose count of unstable eigenvalues has changed without a label.
func (t *tracer) doubt(row *family.Row, reason string) {
	if row.Point.Unstable == store.Unknown || !t.set.DetectBifurcations {
		return
	}
	reason = cmp.Or(reason, t.neutral.changed)
	row.Point.Uncertain, t.neutral.changed = cmp.Or(row.Point.Uncertain, reason), ""
}

// writeEvents writes those of a step, and says whether one of them is at its end.
func (t *tracer) writeEvents(ctx context.Context, s stride) (labelled bool, err error) {
	closes, closed := t.loop.closure(t, s)
	for _, e := range s.events {
		if closed && t.loop.repeats(t, e, s, closes) {
			break
		}
		if e.Kind == store.BP {
			t.spacing.note(e.Part * s.length)
		}
		labelled = math.Abs(e.Part-1) < atEnd
		if err := t.writeEvent(ctx, e, s.end.Unaccounted, labelled || e.Special.Ends); err != nil || t.recorder.Done {
			return false, err
		}
	}
	if closed {
		t.journal.Notef("the branch is a closed loop: it is back at its start, %s", t.journal.Where(t.loop.first.Site.At.Par))
		err = t.recorder.Put(ctx, t.loop.first)
		t.recorder.Done = true
	}
	return labelled, err
}

// writeEvent writes an event, on the mesh that it needs and with its error.
func (t *tracer) writeEvent(ctx context.Context, e detect.Event, unaccounted string, last bool) error {
	row := t.rowOf(e)
	if last {
		t.doubt(&row, unaccounted)
	}
	if err := t.refine(ctx, &row, e); err != nil {
		return err
	}
	if e.Gap > 0 && e.Kind == store.BP {
		t.gap.unfolds = true
		t.journal.Once("unfolded", "the mesh lacks a symmetry of the solution, and unfolds the branch point at %s; the branch is continued across it, and across any others like it", t.where(e.Node))
	}
	// The two halves of a pitchfork on a continuum are copies of each other.
	copies := e.Special.Turning && row.Site.Neutral > t.neutral.soft
	if copies {
		t.journal.Notef("the branch ends at the pitchfork at %s: beyond it are shifted, rotated or mirrored copies of its own solutions", t.where(e.Node))
	}
	err := t.recorder.Put(ctx, row)
	t.recorder.Done = t.recorder.Done || e.Special.Ends || copies
	return err
}

// refine puts the row of an event on the mesh that the event needs, and estimates
// the error of a special point.
func (t *tracer) refine(ctx context.Context, row *family.Row, e detect.Event) (err error) {
	site, special := &row.Site, !e.Cause.Target()
	estimate, adapt := special && t.set.Estimate, t.adapter.Wanted(site.Family)
	if !estimate && !adapt {
		return nil
	}
	if traits := site.Family.Traits(); e.Special.Type != store.None && (e.Cause == detect.Cause{} || traits.Steady && (adapt || e.Special.Type == store.BP)) {
		// Without modes the point is sought by its eigenvalue alone.
		site.Modes, _ = t.detector.Modes(ctx, *site, e.Spectrum)
	} else if !traits.Steady {
		// The family takes its bearings from the point that it saw last.
		_, err = t.corrector().Point(e.Node)
	}
	if err == nil {
		*site, err = t.adapter.Resolve(ctx, *site, e.Cause)
	}
	if site.Family != t.detector.Family {
		t.redescribe(ctx, row)
	}
	if detect.Fatal(err) {
		return err
	} else if err != nil {
		t.journal.Notef("the %v at %s stays on the mesh of its branch: %v", row.Point.Kind, t.journal.Where(site.At.Par), err)
	}
	if estimate {
		return t.adapter.Estimate(ctx, row, e.Cause)
	}
	return nil
}

// redescribe gives a row that has moved to another mesh its eigenvalues there.
func (t *tracer) redescribe(ctx context.Context, row *family.Row) {
	if row.Site.Special.Type != store.None {
		row.Point.Omega = row.Site.Special.Omega
	}
	if !t.detector.Stability {
		return
	}
	d, err := detect.New(row.Site, t.set, report.NewJournal(t.set))
	if err == nil {
		row.Spectrum, err = d.Spectrum(ctx, row.Site)
	}
	if err != nil {
		t.journal.Logf("no eigenvalues on the point's own mesh: %v", err)
	}
}
