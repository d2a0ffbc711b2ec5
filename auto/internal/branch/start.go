package branch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/internal/step"
	"github.com/pdeauto/pdeauto/auto/store"
)

// isStart is the relative distance within which an event is the start itself.
const isStart = 1e-8

// ErrNoHalf says that the equations do not exist on one side of a branch point.
var ErrNoHalf = errors.New("the branch has no half on this side of the branch point")

// An origin is the first solution of a branch.
type origin struct {
	node arc.Node
	// special says that a test vanishes there, and singular that G′ has lost rank.
	special, singular bool
}

// begin makes and writes the first point, and departs from it.
func (t *tracer) begin(ctx context.Context, start family.Start) (err error) {
	var o origin
	if start.Exact {
		o, err = t.place(start)
	} else {
		o, err = t.converge(ctx, start)
	}
	if err != nil {
		return err
	}
	if start.Reverse && !start.OneSided && o.node.T != nil {
		o.node = o.node.Reversed()
	}
	t.corrector().Remember(o.node.X)
	first, err := t.detector.Observe(o.node)
	if err == nil && !start.OneSided {
		first, err = t.inspect(ctx, o.node, false, true)
	}
	if err != nil {
		return err
	}
	row := t.firstRow(first, start, o)
	if t.set.MaxPoints == 1 {
		return t.recorder.Put(ctx, row)
	}
	next, failure := t.depart(ctx, first, start, o)
	if failure == nil && start.Paired {
		if _, t.recorder.Done = t.detector.Leaves(first, next); t.recorder.Done {
			return nil
		}
	}
	if failure == nil && o.singular {
		t.orientRow(&row, first, next)
	}
	if start.Site.Special.Type == store.BP && notFinite(failure) {
		return fmt.Errorf("%w: %w", ErrNoHalf, failure)
	}
	if t.loop.first = row; failure != nil && !arc.Recoverable(failure) && !detect.Fatal(failure) {
		return failure
	}
	if err := t.recorder.Put(ctx, row); err != nil || failure != nil {
		return cmp.Or(err, failure)
	}
	if err := t.arrive(ctx, row, start); err != nil {
		return err
	}
	return t.leave(ctx, first, next, o)
}

// arrive repeats the first row as a UZ, if the start asks for that and has one of the user's values.
func (t *tracer) arrive(ctx context.Context, row family.Row, start family.Start) error {
	if !start.Arrives || !slices.ContainsFunc(t.detector.Targets, func(v report.Target) bool {
		return v.Side == 0 && v.Quantity.Source == report.Parameter && row.Site.At.Par[v.Quantity.Index] == v.Value
	}) {
		return nil
	}
	row.Point.Kind = store.UZ
	return t.recorder.Put(ctx, row)
}

// place returns the origin of a start that needs no correction.
func (t *tracer) place(start family.Start) (o origin, err error) {
	if t.detector, err = t.use(start.Site); err != nil {
		return o, err
	}
	c, kind := t.corrector(), start.Site.Special.Type
	o = origin{node: c.Place(start.Site), special: kind != store.None || start.OneSided}
	o.singular = start.OneSided || o.special && kind != store.LP && kind != store.HB && kind != store.TR
	if !start.OneSided && (start.Site.Neutral > 0 || !o.special) {
		err = c.Determine(&o.node, c.Metric.Dual(o.node.T))
	}
	return o, err
}

// firstRow returns the row of the start. Its count leaves out the eigenvalues that cross there.
func (t *tracer) firstRow(first *detect.Knot, start family.Start, o origin) family.Row {
	row := t.row(first, store.EP)
	if !start.Exact {
		return row
	}
	row.Site.Special, row.Site.Step, row.Site.Gap, row.Site.Modes = start.Site.Special, start.Site.Step, start.Site.Gap, start.Site.Modes
	if row.Site.Special.Ends = false; o.special && row.Point.Unstable > 0 {
		row.Point.Unstable = unstableBeside(first.Spectrum, start.Site.Special, t.detector.Family.Traits())
	}
	return row
}

// unstableBeside counts the unstable eigenvalues but for those that cross at a special
// point. On another mesh a multiple point is exact only to its splitting.
func unstableBeside(s family.Spectrum, special family.Special, traits family.Traits) int {
	crossing := special.Multiplicity
	if special.Type == store.HB && traits.Steady || special.Type == store.TR {
		crossing *= 2
	}
	if special.Type.Codimension() != 1 {
		crossing = 0
	}
	s.Modes = slices.Clone(s.Modes)
	slices.SortStableFunc(s.Modes, func(a, b family.Mode) int { return cmp.Compare(math.Abs(real(a.Value)), math.Abs(real(b.Value))) })
	s.Modes = s.Modes[min(crossing, len(s.Modes)):]
	return detect.Unstable(s)
}

// depart returns the first knot after the start, which is not written.
func (t *tracer) depart(ctx context.Context, first *detect.Knot, start family.Start, o origin) (*detect.Knot, error) {
	c := t.corrector()
	start.Clearance = max(start.Clearance, 3*start.Site.Gap)
	t.gap.clearance, t.control.Length = start.Clearance, max(t.control.Length/c.Metric.UserNorm(o.node.T), 2*start.Clearance)
	if start.OneSided && start.Site.Step > 0 {
		t.control.Length = min(t.control.Length, start.Site.Step)
	}
	if !o.special {
		t.latest = first
		if err := t.tell(ctx); err != nil {
			return nil, err
		}
	}
	if len(start.Continuum) > 0 {
		c.Matrix.Hold(start.Site.Neutral+len(start.Continuum), slices.Concat(c.Matrix.Neutral.Vectors(), start.Continuum)...)
	}
	length := t.control.Length
	if window := t.set.ParameterWindow.Max - t.set.ParameterWindow.Min; !o.singular {
		length = min(length, window/math.Abs(o.node.T[c.System.N]))
	}
	for try := 0; ; try++ {
		node, err := step.Depart(ctx, c, o.node, length, start.Clearance, o.singular)
		if err != nil {
			return nil, err
		}
		// Too many unstable eigenvalues may mean that DS is in other units than the parameter.
		next, err := t.inspect(ctx, node, !o.singular, try == patience)
		if err == nil && !o.special && try < patience && detect.Unstable(next.Spectrum) > detect.Unstable(first.Spectrum)+2*patience {
			err = step.ErrTurn
		}
		if err == nil || try == patience || !arc.Recoverable(err) {
			t.control.Length = min(t.control.Length, length)
			return next, err
		}
		length /= 1e3
	}
}

// orientRow gives a singular start the tangent of its branch, from the parabola
// through the first knot, and its stability if it has none of its own.
func (t *tracer) orientRow(row *family.Row, first, next *detect.Knot) {
	c, node := t.corrector(), &first.Node
	normal, n := c.Metric.Dual(node.T), c.System.N
	tangent := floats.SubTo(c.System.Vector(), next.Node.X, node.X)
	floats.Scale(2/floats.Dot(normal, tangent), tangent)
	floats.AddScaled(tangent, -1/floats.Dot(normal, next.Node.T), next.Node.T)
	c.Metric.Normalize(tangent)
	node.T, row.Site.Tangent = tangent, tangent
	if row.Site.Special.Type == store.BP {
		row.Site.Special.Turning = math.Abs(tangent[n]) <= math.Abs(next.Node.T[n])/4 || math.Abs(tangent[n]) <= isStart*math.Abs(node.X[n])
	}
	if row.Point.Unstable != store.Unknown && first.Spectrum.Modes == nil {
		row.Point.Unstable = unstableBeside(next.Spectrum, family.Special{Type: store.BP, Multiplicity: max(1, row.Site.Special.Multiplicity)}, family.Traits{})
	}
}

// leave searches the way from the start to the first knot, and makes that the latest point.
func (t *tracer) leave(ctx context.Context, first, next *detect.Knot, o origin) error {
	c, d := t.corrector(), t.detector
	if bound, leaves := d.Leaves(first, next); leaves {
		t.journal.Notef("the branch ends at once, since it heads out of its window at %s = %g; change %[1]s, or reverse DS", bound.Quantity.Name, bound.Value)
		t.recorder.Done = true
		return nil
	}
	if o.special {
		first.Forget()
	}
	found, err := d.Search(ctx, first, next, detect.Options{Departure: o.special, Whole: true, Lenient: true})
	if err != nil {
		return err
	}
	s := stride{end: next, length: c.Metric.Distance(first.Node.X, next.Node.X)}
	s.events = slices.DeleteFunc(found.Events, func(e detect.Event) bool {
		return e.Part*s.length < isStart*min(c.Metric.Norm(first.Node.X)+t.control.Length, 1e3*t.control.Length) && e.Kind != store.EP
	})
	t.latest = first
	if _, err := t.writeEvents(ctx, s); err != nil || t.recorder.Done {
		return err
	}
	t.latest, t.departed = next, s.length
	c.Remember(next.Node.X)
	if c.Matrix.Neutral.Count() > 0 {
		if err := t.watchNeutral(ctx, s); err != nil {
			return err
		}
	}
	if !o.special {
		return t.tell(ctx)
	}
	if err := t.tell(ctx); err != nil {
		return err
	}
	return t.reslope(ctx)
}

// reslope gives the latest point slopes, if it has none, by a short step that is not written.
func (t *tracer) reslope(ctx context.Context) error {
	if t.latest.HasSlopes() {
		return nil
	}
	c, from := t.corrector(), t.latest
	length := t.control.Length / 64
	if t.departed > 0 {
		length = min(length, t.departed/4)
	}
	s, err := step.Take(ctx, c, step.Request{From: from.Node, Length: -length, Unchecked: true, Radius: length})
	var behind *detect.Knot
	if err == nil {
		behind, err = t.detector.Inspect(ctx, s.Node, true)
	}
	if err == nil {
		detect.Link(behind, from, length)
	}
	if err != nil && arc.Recoverable(err) {
		c.Matrix.Discard()
		return nil
	}
	return err
}

var errNoneNear = errors.New("there is no solution near it")

// failed returns the error of a start that could not be corrected.
func (t *tracer) failed(err error, start family.Start) error {
	if _, ends := errors.AsType[family.End](err); ends || !arc.Recoverable(err) {
		return err
	}
	cure := "check that the equations are those it was computed with, and change PAR, NTST and NCOL by less"
	if start.Guess {
		cure = "damped and full Newton steps and steps in pseudo-time all failed, so there may be no solution there; give a better Start, or start where the solution is known and continue to these values"
	}
	if notFinite(err) {
		return fmt.Errorf("the start failed: %w", err)
	}
	return fmt.Errorf("the start at %s failed, as %w: %s", t.journal.Where(start.Site.At.Par), err, cure)
}
