// Package capacity estimates the memory of a discretization, and refuses one that
// does not fit in what is left of the run's budget.
package capacity

import (
	"fmt"
	"math"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

const (
	// delayedPivots is how much the factors of several fields may exceed their
	// plan: delayed pivots, as between no-slip walls, enlarge the fronts.
	delayedPivots = 1.3
	// comfortable is the room, in factorizations, below which a computation may
	// take a weaker course, such as eigenvalues without complex shifts.
	comfortable = 8
	// plenty is the room above which it is not worth a garbage collection to
	// know it exactly.
	plenty = 64
)

// A System is the size of a discretization.
type System struct {
	Elements, Order, Fields, Unknowns int
	// Working is the bytes that it needs apart from its factors: the Jacobian's
	// coefficients, the mesh, and a few dozen vectors.
	Working float64
}

// Of returns the size of so many fields on a space.
func Of(s *space.Space, fields int) System {
	f := float64(fields)
	return System{
		Elements: s.Elements(), Order: s.Ref.Order, Fields: fields, Unknowns: s.Nodes * fields,
		Working: 8*(float64(s.Points*len(s.Ref.Slots))*f*f+24*float64(s.Nodes)*f) + 500*float64(s.Elements()),
	}
}

func (s System) factor(planned float64) float64 {
	if s.Fields > 1 {
		return delayedPivots * planned
	}
	return planned
}

// Unit returns the bytes of one factorization that is planned with so many,
// together with the Jacobian and the vectors that come with it.
func (s System) Unit(planned float64) float64 { return s.factor(planned) + s.Working/2 }

// Room returns how many units fit beside all that the run holds already, or an
// error that matches [budget.ErrShort] if not even one factorization does.
func (s System) Room(planned float64) (int, error) {
	need, unit := s.Working+s.factor(planned), s.Unit(planned)
	left := budget.Left(s.Working + plenty*unit)
	if need > left {
		return 0, budget.Refuse("%d elements with NCOL = %d and %d field(s) make %.3g unknowns and need about %s of memory, but %s of %s are available; lower NTST or NCOL, or use fewer base cells",
			s.Elements, s.Order, s.Fields, float64(s.Unknowns), budget.Format(need), budget.Format(left), budget.Format(budget.Limit()))
	}
	if 2*s.Unknowns > math.MaxInt32 {
		return 0, problem.Inputf("%.3g unknowns are more than the solver can number; lower NTST or NCOL, or use fewer base cells", float64(s.Unknowns))
	}
	room := int(max(1, min(1<<20, (left-s.Working)/unit)))
	if room < comfortable {
		budget.Cramped()
	}
	return room, nil
}

// Reserve sets aside the memory of a new factorization, until release is called
// after it is made. The error matches [budget.ErrShort].
func (s System) Reserve(planned float64) (release func(), err error) {
	return budget.Reserve(s.factor(planned), fmt.Sprintf("a factorization for %.3g unknowns", float64(s.Unknowns)))
}
