package step

import (
	"fmt"
	"math"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
)

const (
	// leastPart is the part of the size of a point below which steps shrink only if
	// DSMIN is given so. It takes the place of the default where that is longer.
	leastPart = 1e-6
	// widestRange is how many times shorter than DS a step may become, at a point
	// that has no size.
	widestRange = 1e30
	// fastestBending is the most by which the curvature is expected to grow in a step.
	fastestBending = 1.6
)

// A Controller chooses the lengths of the steps of a branch.
type Controller struct {
	// Length is that of the next step, in the corrector's metric.
	Length float64
	// Longest, if not zero, is a further limit on it.
	Longest float64
	// Tight says that the last step was too long, or would have been at the same length again.
	Tight bool

	limits constants.Step
	// leastGiven says that the user has chosen DSMIN.
	leastGiven bool
	// bending is the error ratio per length of the last step.
	bending    float64
	rejections int
}

// NewController returns the controller of a branch that begins with DS.
func NewController(set *constants.Set) *Controller {
	return &Controller{Length: math.Abs(set.Step.First), limits: set.Step, leastGiven: set.Given("DSMIN")}
}

// least returns the shortest step from a point.
func (k *Controller) least(c *arc.Corrector, from arc.Node) float64 {
	least := k.limits.Min * min(1, 1/c.Metric.UserNorm(from.T))
	if k.leastGiven {
		return least
	}
	return min(least, max(leastPart*c.Metric.Norm(from.X), math.Abs(k.limits.First)/widestRange))
}

// AtLeast reports whether the step cannot be halved.
func (k *Controller) AtLeast(c *arc.Corrector, from arc.Node) bool {
	return k.limits.Fixed || k.Length < 2*k.least(c, from)
}

// Limit keeps the step from a point within DSMIN and DSMAX, in the user's metric.
func (k *Controller) Limit(c *arc.Corrector, from arc.Node) {
	unit := c.Metric.UserNorm(from.T)
	if k.limits.Fixed {
		k.Length = math.Abs(k.limits.First) / unit
		return
	}
	if k.Longest > 0 {
		k.Length = min(k.Length, k.Longest)
	}
	k.Length = max(k.least(c, from), min(k.Length, k.limits.Max/unit))
}

// Accept chooses the next length after a step, expecting the curvature to go on
// growing if it does. Effort is a reason not to lengthen. It returns its reason.
func (k *Controller) Accept(ratio float64, effort bool) (reason string) {
	bending, factor := ratio/k.Length, 2.0
	reason = "easy"
	if effort || k.rejections > 0 {
		factor, reason = 1, "the corrector or the tests took effort"
	}
	if k.bending > 0 {
		ratio *= max(1, min(fastestBending, bending/k.bending))
	}
	if ratio*factor > 1 {
		factor, reason = 1/ratio, "the turn of the tangent"
	}
	k.Length, k.bending, k.Tight, k.rejections = k.Length*factor, bending, factor < 1, 0
	return reason
}

// Reject shortens the step after a failure, or returns the error to end with.
// After many failures in a row it shortens faster, since DS may be in other units
// than the problem.
func (k *Controller) Reject(c *arc.Corrector, from arc.Node, cause error) error {
	least := k.least(c, from)
	if k.limits.Fixed {
		return fmt.Errorf("at the fixed step %g, %w; lower DS, or let the step adapt with IADS = 1", math.Abs(k.limits.First), cause)
	}
	if k.Length <= least {
		return fmt.Errorf("even at the least step, DSMIN = %.3g, %w; the branch may end here, or need a finer mesh (NTST, NCOL, IAD) or a lower DSMIN", least, cause)
	}
	k.Length, k.Tight = max(least, math.Ldexp(k.Length, -1-k.rejections/4)), true
	k.rejections++
	return nil
}

// Rescale converts the lengths to a metric in which the tangent is so many times as long.
func (k *Controller) Rescale(factor float64) {
	k.Length, k.Longest, k.bending = k.Length*factor, k.Longest*factor, 0
}
