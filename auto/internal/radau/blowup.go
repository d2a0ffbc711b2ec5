package radau

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// A BlowUpError reports a solution that grows without bound.
type BlowUpError struct {
	T    float64 // the time at which it could be followed no further
	Size float64 // the largest value reached
}

func (e *BlowUpError) Error() string {
	return fmt.Sprintf("the solution blows up at t = %.9g, where it reaches %.3g", e.T, e.Size)
}

var errBounded = errors.New("the rate of change becomes infinite while the solution stays bounded, so it cannot go on; " +
	"look for a denominator or a Mass that vanishes, a fold of the algebraic equations, or a blow-up on the boundary that the mesh is too coarse for")

// overflow is the size of a field that counts as infinite.
const overflow = 1e100

// growth records how a field's size changes each time its speed grows tenfold.
// The gains are constant if it blows up like a logarithm, and increase if it
// blows up like a power. They shrink if only its speed becomes infinite.
type growth struct {
	// size and speed are the field's now; markSize and markSpeed, at the last gain.
	size, speed         float64
	markSize, markSpeed float64
	gain, previousGain  float64
	decades             int
}

func (g *growth) update() {
	switch decades := math.Log10(g.speed / g.markSpeed); {
	case decades >= 1 && g.markSpeed > 0:
		g.gain, g.previousGain = (g.size-g.markSize)/decades, g.gain
		g.decades++
	case decades >= 0 && g.markSpeed > 0:
		return
	default:
		g.gain, g.previousGain, g.decades = 0, 0, 0
	}
	g.markSize, g.markSpeed = g.size, g.speed
}

func (g *growth) racing() bool { return g.decades >= 3 }

func (g *growth) unbounded() bool {
	return g.racing() && g.gain > 0.7*g.previousGain && g.gain > 1e-4*g.size
}

// trackGrowth follows an accepted step, and reports a field about to overflow.
func (s *Stepper) trackGrowth() error {
	if s.growth == nil {
		s.growth = make([]growth, s.shape.Fields)
	}
	for k := range s.growth {
		g := &s.growth[k]
		g.size, g.speed = 0, 0
		for i := k; i < s.shape.Unknowns; i += len(s.growth) {
			g.size, g.speed = max(g.size, math.Abs(s.now.x[i])), max(g.speed, math.Abs(s.now.rate[i]))
		}
		g.update()
		if g.size > overflow && g.racing() {
			return &BlowUpError{T: s.now.t, Size: g.size}
		}
	}
	return nil
}

// collapse deals with a step too short to advance the time. The solution blows
// up, or ends in another singularity, or jumps with its data and can go on.
func (s *Stepper) collapse(limit float64, cause error) error {
	racing := false
	for _, g := range s.growth {
		if g.unbounded() {
			return &BlowUpError{T: s.now.t, Size: g.size}
		}
		racing = racing || g.racing() && g.speed*s.instant() > 1e-5*g.size
	}
	t := s.now.t
	if racing {
		return fmt.Errorf("at t = %.9g %w", t, errBounded)
	}
	if instant := s.instant(); t-s.leapt > 100*instant && s.makeConsistent(min(limit, t+3*instant), instant) == nil {
		s.leapt, s.h, s.growth = t, 10*instant, nil
		return nil
	}
	return fmt.Errorf("at t = %.9g no time step is short enough: %w", t, cause)
}

// explain returns the reason why a step of the user's length fails: a
// singularity, if adapted steps find one within the horizon, and otherwise the given failure.
func (s *Stepper) explain(ctx context.Context, horizon float64, failure error) error {
	until := s.now.t + horizon
	if s.options.End > s.now.t {
		until = min(until, s.options.End)
	}
	err := s.freely(ctx, until)
	if _, blowsUp := errors.AsType[*BlowUpError](err); blowsUp || errors.Is(err, errBounded) || ctx.Err() != nil && err != nil {
		return err
	}
	return failure
}
