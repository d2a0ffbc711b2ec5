package branch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

const (
	// idealTurn is the angle by which the tangent should turn in a step, and
	// idealDefect the part of a step that its two tangents should leave
	// unexplained. A step fails at twice the first or four times the second.
	idealTurn   = 0.3
	idealDefect = 0.02
)

var (
	errTurn     = errors.New("the branch turns too sharply")
	errDefect   = errors.New("the tangents do not explain the step, which may have changed branch")
	errCrowded  = errors.New("the prediction was nearer to another branch")
	errFellBack = errors.New("the step fell back onto the old branch")
)

// A stride is a step that has been taken.
type stride struct {
	*point
	// turn is the angle between the tangents. strain is 1 for a step of the
	// ideal length, and grows in proportion to the length.
	turn, strain float64
}

// predict returns the guess at a distance ds along the tangent at a, which is
// on the cubic through the point before if there is one. It leaves the grid with
// the hyperplanes normal to that tangent.
func (g *grid) predict(before, a *point, ds float64) *point {
	g.across(a.T)
	b := g.take()
	copy(b.T, a.T)
	length := 0.0
	if before != nil {
		turn := g.Angle(before.T, a.T)
		length = g.Norm(floats.SubTo(g.scratch, a.X, before.X)) * (1 + turn*turn/24)
	}
	if before == nil || ds > 3*length {
		floats.AddScaledTo(b.X, a.X, ds, a.T)
		return b
	}
	if g.Symmetries > 0 || before.Gap < 1e-3 && a.Gap < 1e-3 {
		// Errors along a neutral mode are never corrected, and the cubic would
		// amplify them from step to step. The tangents alone do not.
		bend := ds * ds / (2 * length)
		floats.AddScaled(floats.AddScaledTo(b.X, a.X, ds+bend, a.T), -bend, before.T)
	} else {
		arc.Cubic{From: &before.Node, To: &a.Node, FromLength: length, ToLength: length}.At(b.X, 1+ds/length)
	}
	floats.AddScaled(b.X, ds-floats.Dot(g.row, floats.SubTo(g.scratch, b.X, a.X)), a.T)
	return b
}

// advance takes a step of pseudo-arclength ds from a. If strict, it fails unless
// the geometry of the step shows that it has stayed on the branch.
func (g *grid) advance(ctx context.Context, before, a *point, ds float64, strict bool) (step stride, err error) {
	b := g.predict(before, a, ds)
	defer func() {
		if err != nil {
			g.release(b)
		}
	}()
	plan := arc.Plan{Row: g.row, Bold: a.Singular(), Sharp: !strict && before == nil || a.Singular()}
	if strict {
		plan.Radius, plan.Rough = math.Abs(ds), a.Gap >= 1e-3 && g.blind == blind{}
	}
	g.guess = append(g.guess[:0], b.X...)
	work := g.Work
	if err := g.Correct(ctx, b.X, plan); err != nil {
		return stride{}, err
	}
	// The chord shows half of the turn, before a factorization is spent.
	chord := floats.SubTo(g.scratch, b.X, a.X)
	length := g.Norm(chord)
	if strict && math.Abs(ds) < math.Cos(1.1*idealTurn)*length {
		return stride{}, errTurn
	}
	if err := g.Settle(ctx, &b.Node, plan); err != nil {
		return stride{}, err
	}
	slow := g.Work.Iterations-work.Iterations > 6 || g.Work.Factorizations-work.Factorizations > 1
	softer := b.Sign != a.Sign || b.LogDet < a.LogDet-1
	if strict && (slow || softer) && !a.Singular() && !b.Singular() {
		if contraction, err := g.Contraction(g.guess, b.X, g.row); err != nil || contraction > 0.15 {
			return stride{}, cmp.Or(err, errCrowded)
		}
	}
	step = stride{point: b, turn: g.Angle(a.T, b.T)}
	defect := g.defect(a, b, math.Copysign(length*(1+step.turn*step.turn/8), ds))
	step.strain = max(step.turn/idealTurn, math.Sqrt(defect/idealDefect))
	switch {
	case !strict || step.strain <= 2:
		return step, nil
	case step.turn > 2*idealTurn:
		return stride{}, errTurn
	}
	return stride{}, errDefect
}

// defect returns the relative error of the trapezoidal rule over a step. The
// fields also count by themselves, since they may have little weight.
func (g *grid) defect(a, b *point, length float64) float64 {
	weights := g.Shape.Weights
	rest := floats.SubTo(g.scratch, b.X, a.X)
	change := vec.Norm(weights, rest)
	floats.AddScaled(rest, -length/2, a.T)
	floats.AddScaled(rest, -length/2, b.T)
	g.largest = max(g.largest, g.norm(b))
	fields := vec.Norm(weights, rest) / (2*change + 1e-2*g.largest + 10*g.Faint)
	if a.Singular() || b.Singular() || g.set.Conditions > 0 {
		fields = 0 // a neutral mode or a phase lets the fields drift
	}
	return max(fields, g.Norm(rest)/math.Abs(length))
}

// A pace is the control of the step size.
type pace struct {
	ds float64
	// bend is the strain per length of the last step.
	bend float64
	// since is the length since the last branch point, and spacing that between
	// the last two, or 0. The determinant shows only one in a step.
	since, spacing float64
	// cramped says that the turn of the tangent has shortened the step.
	cramped bool
}

// fork notes a branch point at a distance s into the current step.
func (p *pace) fork(s float64, first bool) {
	if !first {
		p.spacing = p.since + s
	}
	p.since = -s
}

// accept chooses the next length after a step, expecting the curvature to go on
// growing if it does. An effort is a reason not to lengthen.
func (p *pace) accept(strain float64, effort bool) (reason string) {
	bend, factor := strain/p.ds, 2.0
	reason = "easy"
	if effort {
		factor, reason = 1, "the corrector or the tests took effort"
	}
	if p.bend > 0 {
		strain *= max(1, min(1.6, bend/p.bend))
	}
	if strain*factor > 1 {
		factor, reason = 1/strain, "the turn of the tangent"
	}
	p.ds, p.bend, p.cramped = p.ds*factor, bend, factor < 1
	return reason
}

// limit keeps the step from a within DSMAX, in the user's metric.
func (t *tracer) limit() {
	fields, parameters := t.Parts(t.a.T, t.a.T)
	longest := t.set.Step.Max
	if t.set.Step.Fixed {
		t.ds, longest = math.Inf(1), math.Abs(t.set.Step.First)
	}
	if t.Boost != 1 {
		longest /= math.Sqrt(fields + parameters)
	}
	if t.spacing > 0 && !t.stability() && !t.set.Step.Fixed {
		longest = min(longest, max(t.spacing/2, t.since/4))
	}
	t.ds = max(t.set.Step.Min, min(t.ds, longest))
}

// shorten halves the step after a failure, or returns the error to end with.
func (t *tracer) shorten(cause error) error {
	t.logf("step of %.4e rejected: %v", t.ds, cause)
	if t.set.Step.Fixed {
		return fmt.Errorf("at the fixed step %g, %w; lower DS, or let the step adapt with IADS = 1", t.ds, cause)
	}
	if t.ds <= t.set.Step.Min {
		return fmt.Errorf("even at the least step, DSMIN = %g, %w; the branch may end here, or need a finer mesh (NTST, NCOL, IAD) or a lower DSMIN", t.set.Step.Min, cause)
	}
	t.ds = max(t.ds/2, t.set.Step.Min)
	if t.ds < t.set.Step.Max/16 {
		t.rescale(true)
	}
	return nil
}

// rescale boosts fields that are tiny beside the parameters, so that a fold is
// a gentle turn and not a corner. It raises the boost only in trouble or in a
// tight turn, and lowers it as the fields grow.
func (t *tracer) rescale(trouble bool) {
	fields, parameters := t.Parts(t.a.X, t.a.X)
	size := math.Sqrt(fields)
	if size < t.Faint {
		return
	}
	ideal := max(1, 0.1*max(math.Sqrt(parameters), t.set.Step.Max)/size)
	share, _ := t.Parts(t.a.T, t.a.T)
	raise := trouble && ideal > 100*t.Boost && t.Boost*t.Boost*share < 1e-2
	// Steps that hardly change the fields would meet rounding errors at a pitchfork.
	raise = raise || ideal > 2*t.Boost && t.ds < 1e-2*t.Boost*size && t.cramped && t.steps > 0 && !t.set.Step.Fixed
	if !raise && ideal > t.Boost/4 {
		return
	}
	t.logf("the fields now count %.2e times in the arclength", ideal)
	t.Boost, t.boost = ideal, ideal
	for _, p := range [...]*point{t.before, t.a} {
		if p != nil {
			t.Normalize(p.T)
		}
	}
}
