package arc

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// ErrDiverged is the failure of Newton's method.
var ErrDiverged = errors.New("the Newton iteration does not converge")

// Recoverable reports whether a shorter step might avoid an error.
func Recoverable(err error) bool {
	var input *problem.InputError
	return !errors.As(err, &input) && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded)
}

const (
	// history is the most updates that are made with one factorization.
	history = 14
	// loosest is the error to aim for whatever EPSU allows, since the test
	// functions need it, and sharpest the error that a sharp correction aims for.
	loosest, sharpest = 1e-7, 1e-13
	// asymptotic is the size of an update from which its successors can be
	// predicted by the rate of contraction.
	asymptotic = 1e-3
	// slow is the rate of contraction at which new factors pay.
	slow = 0.5
	// secantFloor is the relative size below which an update is mostly rounding
	// error, and would spoil Broyden's method.
	secantFloor = 1e-10
)

// A Corrector moves points onto the curve. It is not safe for concurrent use.
type Corrector struct {
	System *System
	Metric *Metric
	Matrix *Matrix
	// Log, if not nil, is told the relative size of each Newton update.
	Log func(size float64)
	// Updates counts the work done.
	Updates int
	// ParameterSpan is a change of the principal parameter that the run expects
	// to make: the width of its window, or its longest step.
	ParameterSpan float64

	limits constants.Newton
	steady bool
	// accuracy is [family.Traits.Accuracy].
	accuracy float64
	// conditioned says that the user's conditions may read the previous point.
	conditioned bool
	gauge       *gauge
	updates     [][]float64 // of Broyden's method
	trial       []float64
	// linearized identifies the vector at which the Jacobian is that of a node.
	linearized *float64
}

// New returns the corrector for the problem, the parameters and the metric of a site.
func New(site family.Site, set *constants.Set) *Corrector {
	s := NewSystem(site.Problem(), site.At, site.Free)
	c := &Corrector{
		System: s, Metric: NewMetric(s, set, site.Weights), Matrix: newMatrix(s),
		limits: set.Newton, steady: site.Family.Traits().Steady, conditioned: set.Conditions > 0,
		gauge: newGauge(s, set.Newton.SolutionTolerance/set.Newton.ParameterTolerance), trial: s.Vector(),
	}
	c.accuracy = site.Family.Traits().Accuracy
	c.ParameterSpan = min(set.ParameterWindow.Max-set.ParameterWindow.Min, set.Step.Max, 10*math.Abs(set.Step.First))
	c.Matrix.Hold(site.Neutral, site.Held...)
	c.SetOld(site.At.U)
	return c
}

// SetOld makes the first entries of x the previous point of the branch.
func (c *Corrector) SetOld(x []float64) {
	if c.conditioned {
		c.System.Old = x[:c.System.N:c.System.N]
	}
}

// A Plan says how to correct a point.
type Plan struct {
	// Row is the normal of the hyperplane in which the point stays. If it is
	// nil, the free parameter with the index Held stays instead.
	Row  []float64
	Held int
	// Radius, if not zero, is how far the first update may go.
	Radius float64
	// Sharp asks for all the digits that rounding allows.
	Sharp bool
	// Rough stops early, and leaves the last update to [Corrector.Settle].
	Rough bool
	// Damped allows short steps, for a guess that may be poor.
	Damped bool
	// Bold takes full Newton steps even where they make no progress.
	Bold bool
}

func (c *Corrector) row(plan Plan) []float64 {
	if plan.Row == nil {
		return c.System.Unit(c.System.N + plan.Held)
	}
	return plan.Row
}

// goal returns the relative error at which to stop.
func (c *Corrector) goal(plan Plan) float64 {
	switch goal := min(c.limits.SolutionTolerance, loosest); {
	case plan.Sharp:
		return min(goal, max(sharpest, c.rounding()/10, c.accuracy/100))
	case plan.Rough:
		return min(100*goal, loosest)
	default:
		return goal
	}
}

// An outcome is how the updates with one factorization ended.
type outcome int

const (
	converged outcome = iota
	improved          // x has moved
	stuck             // x has not
)

// Correct moves x onto the curve. It keeps the last factors for as long as
// Broyden's method converges quickly with them, and then takes new ones.
func (c *Corrector) Correct(ctx context.Context, x []float64, plan Plan) error {
	c.gauge.sizes(c.gauge.guess, x)
	defer func() { c.linearized = nil }()
	return c.correct(ctx, x, plan, false)
}

// correct is told whether the factors are fresh, that is, those of x.
func (c *Corrector) correct(ctx context.Context, x []float64, plan Plan, fresh bool) error {
	limit, full := c.limits.MaxIterations, c.limits.FullIterations
	if plan.Damped {
		limit = max(limit, guessLimit)
		full = limit
	}
	renew := !c.Matrix.usable
	for pass := 0; pass <= limit; pass++ {
		if renew {
			if err := c.refactor(x, plan); err != nil {
				return err
			}
			fresh = true
		}
		result, err := c.iterate(ctx, x, plan, fresh)
		renew = pass < full
		switch {
		case result == converged && err == nil:
			return nil
		case err != nil && !Recoverable(err):
			return err
		case result == stuck && (fresh || !renew):
			return cmp.Or(err, ErrDiverged)
		}
		fresh = false
	}
	return ErrDiverged
}

// Linearize updates the Jacobian at x, and leaves the factors as they are.
func (c *Corrector) Linearize(x []float64) error {
	at := c.System.State(x)
	at.Scales, c.linearized = c.Scales(x).Fields, nil
	if err := c.Matrix.linearize(at); err != nil {
		return err
	}
	c.linearized = &x[0]
	return nil
}

// Factor linearizes at x, and factors G′ with a last row.
func (c *Corrector) Factor(x, row []float64) error {
	if err := c.Linearize(x); err != nil {
		return err
	}
	return c.Matrix.factor(c.System.State(x), row, 0)
}

// refactor is Factor for an iteration. One from a poor guess may meet a singular matrix.
func (c *Corrector) refactor(x []float64, plan Plan) error {
	if err := c.Factor(x, c.row(plan)); err != nil || !plan.Damped {
		return err
	}
	_, err := c.regularize(x)
	return err
}

// update writes the Newton update at x, for the current factors.
func (c *Corrector) update(d, x []float64, plan Plan) error {
	c.Updates++
	if err := c.System.Residual(x, d); err != nil {
		return err
	}
	if vec.IsZero(d) {
		return nil
	}
	floats.Scale(-1, d)
	c.Matrix.solve(looseSolve, d)
	c.confine(d, plan)
	if math.IsNaN(floats.Sum(d)) {
		return ErrDiverged
	}
	return nil
}

// confine keeps an update in the hyperplane of a plan.
func (c *Corrector) confine(d []float64, plan Plan) {
	if c.Matrix.project(d, c.row(plan)); plan.Row == nil {
		d[c.System.N+plan.Held] = 0
	}
}

// Newton returns the Newton update at x, with the principal parameter held.
func (c *Corrector) Newton(x []float64) ([]float64, error) {
	if err := c.Factor(x, c.row(Plan{})); err != nil {
		return nil, err
	}
	d := c.System.Vector()
	return d, c.update(d, x, Plan{})
}

// Miss returns the length of the Newton update at x, for the current factors or
// else for those at a point near it: a measure of how far x is from the curve.
func (c *Corrector) Miss(x, near, row []float64) (float64, error) {
	if !c.Matrix.usable {
		if err := c.Factor(near, row); err != nil {
			return 0, err
		}
	}
	d := c.stored(0)
	err := c.update(d, x, Plan{Row: row})
	return c.Metric.Norm(d), err
}

// iterate makes updates with the current factors, by Broyden's method in the
// form that stores the updates alone (Deuflhard's QNERR). Progress is judged by
// the updates, since the rows of the residual differ widely in scale: in the
// metric of arclength, and convergence by each field and parameter.
func (c *Corrector) iterate(ctx context.Context, x []float64, plan Plan, fresh bool) (outcome, error) {
	d := c.stored(0)
	if err := c.update(d, x, plan); err != nil {
		return stuck, err
	}
	if plan.Radius > 0 && !(c.Metric.Norm(d) <= plan.Radius) {
		return stuck, nil
	}
	var squares [history]float64
	size, rate, result, secant := c.gauge.size(d, x), 1.0, stuck, true
	for k := range history {
		if c.Log != nil {
			c.Log(size)
		}
		if size*min(1, 4*rate) <= c.goal(plan) && size < asymptotic {
			floats.Add(x, d)
			return converged, nil
		}
		squares[k], secant = c.Metric.Dot(d, d), secant && c.significant(d, x)
		next, first := c.stored(k+1), k == 0 && fresh
		if err := cmp.Or(ctx.Err(), c.update(next, floats.AddTo(c.trial, x, d), plan)); err != nil {
			if first && plan.Damped && Recoverable(err) {
				return c.damp(ctx, x, plan)
			}
			return result, err
		}
		for i := 0; i < k && secant; i++ {
			floats.AddScaled(next, c.Metric.Dot(next, c.updates[i])/squares[i], c.updates[i+1])
		}
		nextSize := c.gauge.size(next, c.trial)
		rate = nextSize / size
		contraction := contraction(rate, math.Sqrt(c.Metric.Dot(next, next)/squares[k]), size, secant)
		switch {
		case contraction < slow:
		case c.atRounding(x, d, next, plan, first):
			floats.Add(x, d)
			return converged, nil
		case first && plan.Damped && !plan.Bold && secant:
			return c.damp(ctx, x, plan)
		case secant && !(contraction < 1) && (!first || !plan.Bold):
			return result, nil
		default:
			floats.Add(x, d)
			return improved, nil
		}
		copy(x, c.trial)
		gain := 1.0
		if secant {
			gain /= 1 - max(-1, min(slow, c.Metric.Dot(next, d)/squares[k]))
			floats.Scale(gain, next)
		}
		d, size, result = next, gain*nextSize, improved
	}
	return improved, nil
}

// contraction chooses between the rates by components and in the metric. A field
// that another drives changes by its whole size at first, however well the
// iteration converges; and the metric sees only noise once its fields are done.
func contraction(byComponents, inMetric, size float64, significant bool) float64 {
	switch {
	case !significant:
		return byComponents
	case size < asymptotic:
		return min(byComponents, inMetric)
	}
	return inMetric
}

// significant reports whether an update stands out from rounding error in the metric.
func (c *Corrector) significant(d, x []float64) bool {
	du, dp := c.Metric.Parts(d)
	u, p := c.Metric.Parts(x)
	return du > secantFloor*u || dp > secantFloor*p
}

func (c *Corrector) stored(k int) []float64 {
	for len(c.updates) <= k {
		c.updates = append(c.updates, c.System.Vector())
	}
	return c.updates[k]
}
