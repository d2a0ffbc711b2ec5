package branch

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/internal/step"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A mesh without a symmetry of the solution unfolds a branch point: the branch turns
// into the side branch, and no test changes sign. At the distance d before such a
// point its curvature grows as 1/d³, while an eigenvalue falls as d. When both are
// seen, one step is tried from there to the far side. The search of that step tells
// whether the gap is the mesh's.
const (
	// noticeable is the curvature times the distance from which the turn has begun.
	noticeable = 0.06
	// steepening is the least power of the distance with which the curvature grows.
	steepening = 2
	// farAhead is the most steps within which a zero is heeded. It is nearAhead if the
	// branch does not bend yet: from afar any power may be chance, and the fields too
	// faint to show that a long step has changed branch.
	farAhead, nearAhead = 50, 3
	// sharp is the part of a point's size within which a turn is no ordinary one.
	sharp = 0.25
	// followedTurn is the angle by which a branch turns at an imperfect bifurcation, at least.
	followedTurn = 0.6
	// samePower is the difference within which a measured power is the expected one.
	samePower = 0.25
	// aboveNoise is how many times their rounding error fields must be to show a gap.
	aboveNoise = 1e4
)

// A gapWatch is what the last steps have shown of a gap ahead.
type gapWatch struct {
	// curvature is the mean over the last step, which had a length.
	curvature, length float64
	// quiet is the length of branch within which no step across is tried again, and
	// real that within which a gap is known to be no fault of the mesh.
	quiet, real float64
	// turned is the angle by which the branch has turned at that gap, since a place.
	turned float64
	place  string
	// clearance is that of the start.
	clearance float64
	// unfolds says that the mesh has unfolded a branch point of this branch, so that no
	// step across is spared on a guess.
	unfolds bool
}

// pass takes in a step, and tells the user once it has led round a real gap.
func (g *gapWatch) pass(s stride, journal *report.Journal) {
	if g.turned += s.turn; g.real > 0 && g.turned >= followedTurn && g.place != "" {
		journal.Notef("soon after %s another branch passes close by without meeting this one, as at an imperfect bifurcation; a finer mesh does not close the gap, so the turn is followed", g.place)
		g.place = ""
	}
	g.curvature, g.length = s.turn/s.length, s.length
	g.quiet, g.real = g.quiet-s.length, g.real-s.length
}

// watches reports whether a gap at a distance is to be heeded in a step of a length.
func (g *gapWatch) watches(distance, length float64) bool {
	return g.quiet <= 0 && g.real <= 0 && g.length > 0 && distance < farAhead*length
}

// diverges reports whether the fields have changed as 1/d² over the last step, with the
// principal parameter. That shows a gap where they are too small to turn the branch yet.
// Before a fold they change as 1/d.
func (t *tracer) diverges(distance float64) bool {
	c := t.corrector()
	n, node := c.System.N, t.latest.Node
	if t.before == nil || t.before.T[n]*node.T[n] <= 0 {
		return false
	}
	rate := func(node arc.Node) float64 {
		return c.Metric.UserFieldNorm(node.T) / math.Abs(node.T[c.System.N])
	}
	return math.Abs(t.power(rate(node)/rate(*t.before), distance)-2) < samePower
}

// power returns that of 1/d with which a quantity has grown by a factor over the last
// step, where d is what the principal parameter lacks of a place at a distance.
func (t *tracer) power(factor, distance float64) float64 {
	n, node := t.corrector().System.N, t.latest.Node
	return math.Log(factor) / math.Log(1+math.Abs((node.X[n]-t.before.X[n])/(distance*node.T[n])))
}

// bends reports whether a step of a length, which turned by an angle, heads
// into a gap at a distance.
func (g *gapWatch) bends(distance, length, turn float64) bool {
	curvature, nearer := turn/length, (distance+g.length/2)/max(distance-length/2, distance/2)
	return curvature*max(distance, length) > noticeable && curvature > g.curvature*math.Pow(min(nearer, 3), steepening)
}

// stepAcross tries a step to the far side of a gap, if the step that was just tried
// gives reason to. It reports whether it has found a branch point there.
func (t *tracer) stepAcross(ctx context.Context, tried step.Step, length float64, failure error) (s stride, ok bool, err error) {
	c, d, from := t.corrector(), t.detector, t.latest
	distance, turn := d.Ahead(from), tried.Turn
	if failure != nil && tried.Node.T == nil {
		turn = 2 * step.IdealTurn
	}
	if t.set.Step.Fixed || !t.set.DetectBifurcations || !d.Family.Traits().Folds {
		return s, false, nil
	}
	diverges := t.diverges(distance)
	n, window := c.System.N, max(c.ParameterSpan, c.Peaks()[c.System.Shape.Fields])
	if diverges && math.Abs(distance*from.Node.T[n]) < sharp*window && t.allGap(distance) {
		t.noteImperfect(2 * distance)
		t.gap.turned = followedTurn
		return s, false, nil
	}
	diverges = diverges && distance < nearAhead*length
	size := c.Metric.Norm(from.Node.X) + window
	if failure != nil && distance > 2*length || distance > sharp*size || !t.gap.watches(distance, length) ||
		!diverges && !t.gap.bends(distance, length, turn) {
		return s, false, nil
	}
	t.gap.quiet = distance / 2
	// An eigenvalue that touches zero gets there later than its slope says.
	reach := 2 * distance
	if s, err = t.leap(ctx, reach); errors.Is(err, errNoBranchPoint) || errors.Is(err, step.ErrTurn) {
		reach *= 2
		s, err = t.leap(ctx, reach)
	}
	if err == nil {
		t.gap.quiet, t.control.Length = 2*reach, min(t.control.Length, reach/2)
		return s, true, nil
	}
	t.journal.Logf("no step across: %v", err)
	if errors.Is(err, detect.ErrImperfect) {
		if t.noteImperfect(reach); diverges {
			t.gap.turned = followedTurn
		}
	}
	if !arc.Recoverable(err) {
		return s, false, err
	}
	return s, false, nil
}

// allGap reports whether the fields are all the response to what opens a gap at a
// distance d, and no rounding error: they then go as 1/d. Such a gap is real, however
// narrow in the metric.
func (t *tracer) allGap(distance float64) bool {
	c, node := t.corrector(), t.latest.Node
	norm := c.Metric.UserFieldNorm
	size, change := norm(node.X), distance*norm(node.T)
	return math.Abs(t.power(size/norm(t.before.X), distance)-1) < samePower && change > size/2 && change < 2*size &&
		size > aboveNoise*c.Metric.UserSize(c.Noise()[:c.System.Shape.Fields])
}

var (
	errNoBranchPoint = errors.New("it passes no branch point")
	errNoGap         = errors.New("it passes no gap")
	errNothingBeyond = errors.New("there is no solution beyond, as at a fold")
)

// leap takes one step of a length, which must pass a branch point.
func (t *tracer) leap(ctx context.Context, length float64) (s stride, err error) {
	c, d, from := t.corrector(), t.detector, t.latest
	t.journal.Logf("a gap may lie ahead; trying a step of %.4e across it", length)
	beyond := floats.AddScaledTo(c.System.Vector(), from.Node.X, length, from.Node.T)
	if miss, err := c.Miss(beyond, from.Node.X, c.Metric.Dual(from.Node.T)); err != nil || miss > length/3 && !t.gap.unfolds {
		return s, cmp.Or(err, errNothingBeyond)
	}
	// Factors from one side have a small eigenvalue of the wrong sign for the other.
	c.Matrix.Discard()
	defer c.Matrix.Discard()
	across, err := step.Take(ctx, c, step.Request{From: from.Node, Length: length, Unchecked: true, Radius: length / 4})
	if err != nil {
		return s, err
	}
	if across.Turn > 2*step.IdealTurn || c.Metric.Distance(across.Node.X, beyond) > length/4 {
		return s, step.ErrTurn
	}
	s = stride{length: length, turn: across.Turn}
	if s.end, err = d.Inspect(ctx, across.Node, false); err != nil {
		return s, err
	}
	found, err := d.Search(ctx, from, s.end, detect.Options{Whole: true})
	if s.events = found.Events; err == nil && !slices.ContainsFunc(s.events, func(e detect.Event) bool { return e.Special.Type == store.BP }) {
		err = errNoBranchPoint
	} else if err == nil && !slices.ContainsFunc(s.events, func(e detect.Event) bool { return e.Gap > 0 }) {
		// Either ordinary steps will do, or this one has changed branch.
		err = errNoGap
	}
	return s, err
}

// noteImperfect takes in a real gap within a length of the latest point.
func (t *tracer) noteImperfect(length float64) {
	if t.gap.real <= 0 {
		t.gap.turned, t.gap.place = 0, t.where(t.latest.Node)
	}
	t.gap.real = max(t.gap.real, 2*length)
}
