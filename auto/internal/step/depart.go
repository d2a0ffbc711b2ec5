package step

import (
	"context"
	"errors"
	"math"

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
	var first error
	held := c.Matrix.Neutral.Vectors()
	for range departures {
		if singular || first != nil {
			c.Matrix.Hold(c.Matrix.Neutral.Count(), held...)
		}
		guess := floats.AddScaledTo(c.System.Vector(), start.X, distance, start.T)
		x := append([]float64(nil), guess...)
		if err = c.Correct(ctx, x, plan); err == nil {
			node, err = c.Settle(ctx, x, plan.Row, plan)
		}
		if err == nil && distance > clearance && !gentle(c, start, node, guess, length, singular) {
			err = errTooFar
		}
		if err == nil || !arc.Recoverable(err) {
			return node, err
		}
		if first == nil {
			first = err
		}
		if distance /= 8; distance < tooNear*c.Metric.FieldSize(start.X, start.T) {
			break
		}
	}
	return node, first
}

// tooNear is the relative change of a solution that is lost in its rounding error.
const tooNear = 1e-9

// gentle reports whether the way to a node is short and without a turn of the
// principal parameter.
func gentle(c *arc.Corrector, start, node arc.Node, guess []float64, length float64, singular bool) bool {
	if !singular {
		return c.Metric.Angle(start.T, node.T) < IdealTurn
	}
	n := c.System.N
	change, span := node.X[n]-start.X[n], max(math.Abs(start.X[n]), c.ParameterSpan)
	turns := change*node.T[n] < 0 && math.Abs(change) > math.Sqrt(tooNear)*span
	return c.Metric.Distance(node.X, guess) < length/8 && math.Abs(node.X[n]-guess[n]) < span/32 && !turns
}
