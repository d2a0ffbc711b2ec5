package branch

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/internal/step"
)

const (
	// patience is the number of times that a step is shortened for a test that jumps,
	// before the jump is passed over.
	patience = 4
	// retaken is the part of a step that is taken in its place if it ends at a branch point.
	retaken = 0.83
	// easyProbes is the most knots that a step may need and still be lengthened.
	easyProbes = 2
)

var errAtSingular = errors.New("it ends at a special point, which is located better from a distance")

// A stride is a step that has been accepted.
type stride struct {
	end    *detect.Knot
	events []detect.Event
	// length is along the first tangent, and turn the angle between the tangents.
	length, turn float64
	// troubled says that a longer step has failed.
	troubled bool
	// softest is the smallest eigenvalue of the bordered Jacobian at the end, if it was measured.
	softest float64
}

// A history is what the failures of one step have shown.
type history struct {
	rejections, jumps int
	// retaken says that a step has ended at a special point, and overshoot that one has
	// failed to land on a bound.
	retaken, overshoot bool
	// tried is the end of the last step that failed.
	tried []float64
}

// advance takes the next step, shorter and shorter until it is accepted.
func (t *tracer) advance(ctx context.Context) (stride, error) {
	var h history
	for {
		if err := ctx.Err(); err != nil {
			return stride{}, err
		}
		c := t.corrector()
		if step.Reweigh(c, t.control, t.latest.Node, h.tried) {
			t.reweighed()
		}
		t.control.Longest = t.spacing.limit(t.detector)
		t.control.Limit(c, t.latest.Node)
		work := c.Matrix.Factorizations
		s, err := t.attempt(ctx, &h)
		if err == nil || !arc.Recoverable(err) {
			s.troubled, t.departed = h.rejections > 0, 0
			return s, err
		}
		t.journal.Logf("step of %.4e rejected: %v", t.control.Length, err)
		if c.Matrix.Factorizations > work {
			c.Matrix.Discard() // the factors belong to the point that failed
		}
		if errors.Is(err, errAtSingular) {
			t.control.Length *= retaken
			continue
		}
		h.rejections++
		if err := t.control.Reject(c, t.latest.Node, err); err != nil {
			return stride{}, err
		}
		if err := t.holdInTrouble(ctx, h.rejections); err != nil {
			return stride{}, err
		}
	}
}

// reweighed brings the tangents and the lengths into a new metric.
func (t *tracer) reweighed() {
	c := t.corrector()
	t.journal.Logf("the fields now count %.2g times in the arclength", c.Metric.Factors())
	renew := func(node *arc.Node) float64 {
		stretch := c.Metric.Norm(node.T)
		node.T, node.LogDet = floats.ScaleTo(c.System.Vector(), 1/stretch, node.T), node.LogDet+math.Log(stretch)
		return stretch
	}
	if t.before != nil {
		before := *t.before
		renew(&before)
		t.before = &before
	}
	stretch := renew(&t.latest.Node)
	t.latest.Inherit(t.latest, stretch)
	t.control.Rescale(stretch)
	t.gap.length, t.gap.real, t.spacing, t.departed = 0, t.gap.real*stretch, spacing{}, t.departed*stretch
}

// request returns the next step. One that would pass a bound on a parameter ends on
// it, since the equations need not hold beyond.
func (t *tracer) request(h *history) step.Request {
	c, from := t.corrector(), t.latest.Node
	r := step.Request{
		From: from, Before: t.before, Length: t.control.Length, Unchecked: t.set.Step.Fixed,
		Drifts: t.set.Conditions > 0 || c.Matrix.Neutral.Count() > 0 || t.detector.Family.Traits().Period > 0,
	}
	if t.departed < r.Length/2 {
		r.Length -= t.departed
	}
	n := c.System.N
	for _, target := range t.detector.Targets {
		if !target.Stop || target.Quantity.Source != report.Parameter || target.Quantity.Index != c.System.Free[0] || t.set.Step.Fixed {
			continue
		}
		distance := (target.Value - from.X[n]) / from.T[n]
		if !target.Reached(from.X[n]-target.Value, from.T[n]*distance*1e-16) || !(distance > 0) {
			continue
		}
		if h.overshoot && 2*distance < r.Length {
			r.Length = 2 * distance
		} else if !h.overshoot && distance <= r.Length*(1+1e-9) {
			r.Length, r.Land = distance, &step.Landing{Value: target.Value}
		}
	}
	return r
}

// attempt tries one step and searches it.
func (t *tracer) attempt(ctx context.Context, h *history) (stride, error) {
	c, r := t.corrector(), t.request(h)
	// Where the mesh unfolds a branch point, the geometry of a step means nothing.
	r.Unchecked = r.Unchecked || t.steps == 0 && r.Length < 4*t.gap.clearance
	work := c.Matrix.Factorizations
	t.control.Length = min(t.control.Length, r.Length+t.departed)
	s, err := step.Take(ctx, c, r)
	effort := c.Matrix.Factorizations-work > 3
	if h.tried, h.overshoot = s.Node.X, r.Land != nil; err != nil && !arc.Recoverable(err) {
		return stride{}, err
	}
	if across, ok, failure := t.stepAcross(ctx, s, r.Length, err); ok || failure != nil {
		return across, failure
	}
	if err != nil {
		return stride{}, err
	}
	result, probes, err := t.search(ctx, s, h)
	if err != nil {
		return stride{}, err
	}
	reason := t.control.Accept(s.Ratio, effort || probes > easyProbes)
	t.journal.Logf("step %.4e, turn %.3f; next %.4e (%s)", result.length, s.Turn, t.control.Length, reason)
	return result, nil
}

// search evaluates the tests at the end of a step, and finds its events.
func (t *tracer) search(ctx context.Context, s step.Step, h *history) (result stride, probes int, err error) {
	c, d, from := t.corrector(), t.detector, t.latest
	result = stride{turn: s.Turn, length: step.Along(c.Metric.Dual(from.Node.T), from.Node.X, s.Node.X)}
	lenient := h.jumps >= patience || t.control.AtLeast(c, from.Node)
	result.softest = t.measureSoftest(s.Node.T, h.rejections > 0)
	if result.end, err = t.inspect(ctx, s.Node, false, lenient); err != nil {
		h.jumps++
		return result, 0, err
	}
	if !h.retaken && !t.set.Step.Fixed && d.NearlySingular(from, result.end, result.length) {
		if h.retaken = true; h.overshoot {
			t.control.Length *= 2
		}
		return result, 0, errAtSingular
	}
	found, err := d.Search(ctx, from, result.end, detect.Options{Lenient: lenient && h.jumps > 0 || t.set.Step.Fixed, Imperfect: t.gap.real > 0})
	if errors.Is(err, detect.ErrImperfect) {
		t.noteImperfect(result.length)
	}
	if err != nil && (!errors.Is(err, detect.ErrImperfect) || t.control.AtLeast(c, from.Node)) {
		h.jumps++
	}
	result.events = found.Events
	return result, found.Probes, err
}

// inspect evaluates the tests at a node. If the unstable eigenvalues are too many to
// count, and a shorter step is no cure, the branch goes on without them.
func (t *tracer) inspect(ctx context.Context, node arc.Node, next, final bool) (*detect.Knot, error) {
	k, err := t.detector.Inspect(ctx, node, next)
	if !errors.Is(err, spectrum.ErrEndless) || !final {
		return k, err
	}
	t.journal.Notef("the branch goes on without stability: %v", err)
	if t.detector.Stability = false; t.latest != nil {
		t.latest.ForgetSpectrum()
	}
	return t.detector.Inspect(ctx, node, false)
}

// A spacing is what the branch points so far say of the distance to the next. The
// determinant shows only one in a step.
type spacing struct {
	// since is the length since the last branch point, and between that between the last two.
	since, between float64
	seen           bool
}

// note takes in a branch point at a distance into the current step.
func (s *spacing) note(distance float64) {
	if s.seen {
		s.between = s.since + distance
	}
	s.since, s.seen = -distance, true
}

// limit returns the longest step that is not expected to hold two, or 0 for any.
func (s *spacing) limit(d *detect.Detector) float64 {
	if s.between == 0 || d.Stability {
		return 0
	}
	return max(s.between/2, s.since/4)
}
