// Package step advances along a branch by Keller's pseudo-arclength method.
//
// step.go predicts and corrects one step, and checks by its geometry that it has
// stayed on the branch. control.go chooses the length of the next, and weights.go
// keeps the metric fit for fields in any units. depart.go finds the first point
// after a start, which may be singular.
package step

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
)

const (
	// IdealTurn is the angle by which the tangent should turn in a step, and
	// idealDefect the part of a step that its two tangents should leave
	// unexplained. A step fails at twice the first or four times the second.
	IdealTurn   = 0.3
	idealDefect = 0.02
	// crowded is the part of the correction that factors at its end may fail to
	// retrace. More shows that the prediction lay nearer to another branch.
	crowded = 0.15
	// farthestPrediction is how many times the last step a cubic may be extrapolated.
	farthestPrediction = 3
	// easyUpdates is the most updates of a correction that raises no suspicion.
	easyUpdates = 6
	// aboveNoise is how many times its rounding error a change must be to count.
	aboveNoise = 100
)

// The reasons for which the geometry of a step is refused.
var (
	ErrTurn    = errors.New("the branch turns too sharply")
	ErrDefect  = errors.New("the tangents do not explain the step, which may have changed branch")
	ErrCrowded = errors.New("the prediction was nearer to another branch")
)

// A Request is a step to take.
type Request struct {
	// From is the latest point, and Before the one before it, or nil.
	From   arc.Node
	Before *arc.Node
	// Length is measured along the tangent at From. It may be negative.
	Length float64
	// Land, if not nil, is a parameter and the value at which the step is to end,
	// which it would about reach at that length.
	Land *Landing
	// Unchecked accepts whatever the corrector finds.
	Unchecked bool
	// Radius, if not zero, is how far the corrector may go then.
	Radius float64
	// Drifts says that a phase condition lets the fields drift along their tangents' normal.
	Drifts bool
}

// A Landing is the value of the free parameter with an index.
type Landing struct {
	Index int
	Value float64
}

// A Step is one that has been tried. After a failure it has as much as was found:
// Node.X is at least the prediction.
type Step struct {
	Node arc.Node
	// Turn is the angle between the tangents. Ratio is the error ratio: 1 for a
	// step of the ideal length, and in proportion to the length.
	Turn, Ratio float64
}

// predict returns the point at a distance along the tangent, on the cubic through
// the point before if there is one.
func predict(c *arc.Corrector, r Request, row []float64) []float64 {
	a, ds, length := r.From, r.Length, 0.0
	if r.Before != nil {
		turn := c.Metric.Angle(r.Before.T, a.T)
		length = c.Metric.Distance(a.X, r.Before.X) * (1 + turn*turn/24)
	}
	x := floats.AddScaledTo(c.System.Vector(), a.X, ds, a.T)
	switch {
	case length == 0 || ds > farthestPrediction*length:
		return x
	case c.Matrix.Neutral.Count() > 0:
		// Errors along a neutral mode are never corrected, and the cubic would
		// amplify them from step to step. The tangents alone do not.
		floats.AddScaled(x, ds*ds/(2*length), floats.SubTo(c.System.Vector(), a.T, r.Before.T))
	default:
		x, _ = arc.Hermite{{X: a.X, T: a.T, Speed: 1}, {S: -length, X: r.Before.X, T: r.Before.T, Speed: 1}}.At(ds)
	}
	floats.AddScaled(x, ds-Along(row, a.X, x), a.T)
	return x
}

// Along returns row·(to − from).
func Along(row, from, to []float64) (sum float64) {
	for i, r := range row {
		sum += r * (to[i] - from[i])
	}
	return sum
}

// Take takes a step. It fails unless its geometry shows that it has stayed on the branch.
func Take(ctx context.Context, c *arc.Corrector, r Request) (Step, error) {
	a, row := r.From, c.Metric.Dual(r.From.T)
	guess := predict(c, r, row)
	plan := arc.Plan{Row: row}
	if r.Land != nil {
		i := c.System.N + r.Land.Index
		floats.AddScaled(guess, (r.Land.Value-guess[i])/a.T[i], a.T)
		guess[i], plan = r.Land.Value, arc.Plan{Held: r.Land.Index}
	}
	if plan.Radius = r.Radius; !r.Unchecked {
		plan.Radius, plan.Rough = math.Abs(r.Length), true
	}
	x, updates, factorizations := slices.Clone(guess), c.Updates, c.Matrix.Factorizations
	if err := c.Correct(ctx, x, plan); err != nil {
		return Step{Node: arc.Node{X: guess}}, err
	}
	// The chord shows half of the turn, before a factorization is spent.
	chord, along := c.Metric.Distance(x, a.X), Along(row, a.X, x)
	if !r.Unchecked && !(along*r.Length > 0 && math.Abs(along) >= math.Cos(1.1*IdealTurn)*chord) {
		return Step{Node: arc.Node{X: x}}, ErrTurn
	}
	b, err := c.Settle(ctx, x, row, plan)
	if err != nil {
		return Step{Node: arc.Node{X: guess}}, err
	}
	step := Step{Node: b, Turn: c.Metric.Angle(a.T, b.T)}
	length := math.Copysign(chord*(1+step.Turn*step.Turn/8), r.Length)
	step.Ratio = max(step.Turn/IdealTurn, math.Sqrt(defect(c, r, b, length)/idealDefect))
	switch {
	case r.Unchecked:
		return step, nil
	case step.Turn > 2*IdealTurn:
		return step, ErrTurn
	case step.Ratio > 2 || !r.Drifts && jumps(c, a, b, length):
		return step, ErrDefect
	}
	hard := c.Updates-updates > easyUpdates || c.Matrix.Factorizations-factorizations > 1
	if softer := b.Sign != a.Sign || b.LogDet < a.LogDet-1; hard || softer {
		if contraction, err := c.Contraction(guess, b.X, plan); err != nil || contraction > crowded {
			return step, cmp.Or(err, ErrCrowded)
		}
	}
	return step, nil
}

// defect returns the relative error of the trapezoidal rule over a step. The
// fields also count by themselves, since they may have little weight.
func defect(c *arc.Corrector, r Request, b arc.Node, length float64) float64 {
	rest := floats.SubTo(c.System.Vector(), b.X, r.From.X)
	change := c.Metric.UserFieldNorm(rest)
	floats.AddScaled(rest, -length/2, r.From.T)
	floats.AddScaled(rest, -length/2, b.T)
	whole := c.Metric.Norm(rest) / math.Abs(length)
	missed := c.Metric.UserFieldNorm(rest)
	if r.Drifts || missed == 0 {
		return whole
	}
	fields := c.System.Shape.Fields
	size := max(c.Metric.UserFieldNorm(b.X), c.Metric.UserSize(c.Peaks()[:fields]))
	return max(whole, missed/(2*change+scale.Typical(0, size)+aboveNoise*c.Metric.UserSize(c.Noise()[:fields])))
}

// jumps reports whether a field or the principal parameter, however little weight it
// has, changes by far more than its slopes at both ends allow.
func jumps(c *arc.Corrector, a, b arc.Node, length float64) bool {
	n, fields := c.System.N, c.System.Shape.Fields
	sizes := func(v []float64) []float64 {
		return append(scale.Largest(make([]float64, fields, fields+1), v[:n]), math.Abs(v[n]))
	}
	from, to, value := sizes(a.T), sizes(b.T), sizes(b.X)
	for i, change := range sizes(floats.SubTo(c.System.Vector(), b.X, a.X)) {
		allowed := scale.Typical(0, max(value[i], c.Peaks()[i])) + aboveNoise*c.Noise()[i]
		if change > 2*math.Abs(length)*max(from[i], to[i])+allowed {
			return true
		}
	}
	return false
}
