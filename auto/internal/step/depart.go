package step

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
)

const (
	// nearPart is the part of the first step at which the first point lies after
	// a regular start, and singularPart after a singular one, next to which
	// rounding errors are large.
	nearPart, singularPart = 1e-3, 1.0 / 32
	// departures is the most distances that are tried, each an eighth of the last.
	departures = 24
	// tooNear is the relative change of a solution below which rounding errors decide its tangent.
	tooNear = 1e-6
	// bend is the relative departure of the principal parameter from a straight line that
	// is allowed on the way.
	bend = 1e-5
	// leastChange is the relative change of that parameter from which the shape of its curve is known.
	leastChange = 1e-8
)

var errTooFar = errors.New("the branch leaves the start too steeply")

// Depart returns a solution a short way from a start, which gives the test
// functions their first slopes, and their signs if they vanish at the start. It
// lies on a plane at right angles to the start's tangent, at least at a clearance.
//
// From a branch point, that tangent need only point away from the old branch: the
// plane does not meet the old one nearby, so Newton's method can only find the
// new one. That needs no derivative of the branch at the start, which may have none.
func Depart(ctx context.Context, c *arc.Corrector, start arc.Node, length, clearance float64, singular bool) (node arc.Node, err error) {
	distance := nearPart * length
	if singular {
		distance = max(singularPart*length, clearance)
	}
	plan := arc.Plan{Row: c.Metric.Dual(start.T), Sharp: true, Bold: singular}
	var found arc.Node
	var first error
	held, noise := c.Matrix.Neutral.Vectors(), slices.Clone(c.Noise())
	for try := range departures {
		c.SetNoise(noise) // that of a far larger solution would pass for convergence
		if singular || try > 0 {
			c.Matrix.Hold(c.Matrix.Neutral.Count(), held...)
		}
		guess := floats.AddScaledTo(c.System.Vector(), start.X, distance, start.T)
		x := slices.Clone(guess)
		if err = c.Correct(ctx, x, plan); err == nil {
			node, err = c.Settle(ctx, x, plan.Row, plan)
		}
		switch {
		case err != nil && !arc.Recoverable(err):
			return node, err
		case err != nil && found.X != nil:
			return found, nil
		case err != nil:
			first = cmp.Or(first, err)
		case distance <= clearance || gentle(c, start, node, plan.Row, singular):
			return node, nil
		case c.Metric.Distance(node.X, guess) < length/8:
			found = node
		}
		if distance = max(distance/8, min(clearance, distance/2)); distance < tooNear*c.Metric.FieldSize(start.X, start.T) {
			break
		}
	}
	if found.X != nil {
		return found, nil
	}
	return node, cmp.Or(first, errTooFar)
}

// gentle reports whether the way to a node is all but straight. In the principal
// parameter it must be so whatever the metric, or a fold could lie on it.
func gentle(c *arc.Corrector, start, node arc.Node, row []float64, singular bool) bool {
	if !singular {
		return c.Metric.Angle(start.T, node.T) < IdealTurn
	}
	n := c.System.N
	change, span := node.X[n]-start.X[n], max(math.Abs(start.X[n]), c.ParameterSpan)
	straight := Along(row, start.X, node.X) * node.T[n] / floats.Dot(row, node.T)
	// The change is half of the straight one at a pitchfork, a quarter at a degenerate
	// one, and less than half after a fold.
	part := change / straight
	folded := math.Abs(straight) > leastChange*span && part < 0.45 && math.Abs(part-0.25) > 0.03
	return !folded && math.Abs(change-straight) < bend*span && math.Abs(change) < span/32
}
