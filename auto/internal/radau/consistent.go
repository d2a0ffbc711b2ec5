package radau

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// makeConsistent makes the current state consistent, with a rate, at a time t that is at
// most three instants later.
//
// It takes three implicit Euler steps of an instant each. The first puts the
// state on the algebraic equations, with an impulse in the unknowns of index 2
// if need be. The others give those their true values, and the line through
// them leads back to t.
func (s *Stepper) makeConsistent(t, instant float64) error {
	var start moment
	start.set(s.now)
	for range 3 {
		s.begin(s.euler, s.now.t+instant)
		if err := s.dampedNewton(1e-12); err != nil {
			s.now.set(start)
			if !recoverable(err) {
				return err
			}
			return fmt.Errorf("no state near the one at t = %.10g satisfies the boundary conditions and algebraic equations (%w)", t, err)
		}
		s.accept()
	}
	floats.AddScaled(s.now.x, t-s.now.t, s.now.rate)
	s.now.t, s.slow = t, true
	return nil
}

// instant returns a time too short to matter, but long enough for a difference
// quotient.
func (s *Stepper) instant() float64 {
	unit := s.unit
	if growth := s.jacobian.Reach().Growth; growth > 0 {
		unit = min(unit, 1/growth)
	}
	return max(1e-8*unit, 100*s.shortest())
}

// compare looks at what makeConsistent did to the starting values x. It notes a
// repair of a field that has a mass, and undoes changes that are merely the
// error of its steps: a small part of what an instant changes.
func (s *Stepper) compare(x []float64) {
	change := floats.SubTo(s.x, s.now.x, x)
	s.measure(x, change)
	drift, instant := make([]float64, len(s.scales.size)), s.instant()
	dynamic := make([]bool, len(drift))
	for i, rate := range s.now.rate {
		if k := s.group(i); s.differential(i) {
			dynamic[k], drift[k] = true, max(drift[k], instant*math.Abs(rate))
		}
	}
	for i, d := range change {
		k := s.group(i)
		s.rough = s.rough || dynamic[k] && math.Abs(d) > 1e-2*(s.scales.size[k]+drift[k])
		if math.Abs(d) <= 1e-2*drift[k] {
			s.now.x[i] = x[i]
		}
	}
}

// checkRegular reports equations that no mass makes regular, so that they do
// not determine how the solution goes on.
func (s *Stepper) checkRegular() error {
	for _, shift := range []float64{math.E, 100 * math.Pi} {
		if err := s.factor(shift / s.unit); err != nil || s.solver.Pivot() > 1e-13 {
			return err
		}
	}
	return problem.Inputf("the equations are singular, even with their time derivatives: %s", s.problem.Diagnose(s.State()))
}

// MeshGoal returns the solution that a mesh should resolve. It has zeros for each
// field that its own equation does not contain, as a pressure. Such a field answers
// a change of mesh with a brief, rough impulse, which would call for the next change.
func (s *Stepper) MeshGoal() []float64 {
	u := slices.Clone(s.now.x[:s.shape.Unknowns])
	for f := range s.shape.Fields {
		if s.isMultiplier(f) {
			for i := f; i < len(u); i += s.shape.Fields {
				u[i] = 0
			}
		}
	}
	return u
}

// isMultiplier reports whether a field's equation has no mass, and contains no
// more of the field than its mean.
func (s *system) isMultiplier(field int) bool {
	n, fields := s.shape.Unknowns, s.shape.Fields
	probe, product := make([]float64, n), vec.Random(make([]float64, n), 1)
	for i := field; i < n; i += fields {
		if probe[i] = product[i]; s.differential(i) {
			return false
		}
	}
	s.jacobian.Apply(product, probe, false)
	low, high := math.Inf(1), math.Inf(-1)
	for i := field; i < n; i += fields {
		if s.inside(i) {
			low, high = min(low, product[i]), max(high, product[i])
		}
	}
	return high-low <= negligible*math.Abs(high)
}

// findLayer notes whether the mesh fails to resolve the solution after the first
// step, as it does if the start or its rate disagrees with the boundary conditions.
func (s *Stepper) findLayer() {
	a, err := s.problem.Adapt(problem.Goal{U: s.MeshGoal(), Tolerance: math.MaxFloat64})
	s.layered = s.layered || err == nil && a.Error > max(1e-3, 30*s.options.Tolerance)
}

// Allowance returns the multiple of its tolerance by which the mesh may now
// exceed it. That is 0 but for an initial layer, whose width grows from 0 as √t:
// no mesh resolves it at first, and diffusion soon forgets its details. The
// allowance falls so fast that the mesh need never be finer than it must be at
// a twentieth of the slowest decay time.
func (s *Stepper) Allowance() float64 {
	if !s.layered {
		return 0
	}
	return max(0, math.Pow(s.unit/20/(s.now.t-s.origin), 4)-1)
}
