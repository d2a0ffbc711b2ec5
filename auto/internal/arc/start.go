package arc

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// Solve corrects a guess, which may be poor, with the principal parameter held.
// It reports whether the Jacobian is singular at the solution, as at a fold or
// a branch point. One that is singular at nearby parameters too is an
// [problem.InputError].
func (s *System) Solve(ctx context.Context, x []float64) (singular bool, err error) {
	s.remember(x)
	if err := s.linearize(x, nil); err != nil {
		return false, err
	}
	singular = s.singular
	if singular {
		// The guess alone may be at fault, so that is disturbed too.
		if s.singularNear(x, 1e-3) {
			return true, s.diagnose(x)
		}
		s.Forget()
	}
	guess := s.State(x)
	if singular {
		guess.U, guess.Par = slices.Clone(guess.U), slices.Clone(guess.Par)
	}
	err = s.correct(ctx, x, Plan{Sharp: true, Damped: true}, true)
	switch {
	case err != nil && singular && Recoverable(err):
		return true, problem.Inputf("the Jacobian is singular at the start, and no solution was found from there: %s; or else the start is at a bifurcation, and other values in PAR or another Start will do", s.Problem.Diagnose(guess))
	case err != nil:
		return false, err
	}
	if singular = s.singular; singular && !s.atFold(x) && s.singularNear(x, 0) {
		return true, s.diagnose(x)
	}
	return singular, nil
}

// atFold reports whether freeing the principal parameter makes a singular
// Jacobian regular.
func (s *System) atFold(x []float64) bool {
	_, err := s.Bordered(x, s.Dual(s.Vector(), vec.Random(s.scratch(), 3)))
	return err == nil && !s.deficient()
}

func (s *System) diagnose(x []float64) error {
	return problem.Inputf("the problem is singular: %s", s.Problem.Diagnose(s.State(x)))
}

// singularNear reports whether the Jacobian is singular at two other values of
// the principal parameter, with noise of the given relative size added to u.
func (s *System) singularNear(x []float64, noise float64) bool {
	n := s.Shape.Unknowns
	for k, move := range [...]float64{1e-2, -0.13} {
		size := max(floats.Max(s.peaks), float64(k))
		y := vec.Random(s.scratch(), 2)
		floats.Scale(noise*size, y)
		clear(y[n:])
		floats.Add(y, x)
		y[n] += move * (1 + math.Abs(y[n]))
		if _, err := s.Bordered(y, nil); err == nil && !s.deficient() {
			return false
		}
	}
	return true
}

// Orient gives a solution the tangent along which the principal parameter
// grows. At a fold either direction may result. At a branch point it is the
// tangent of a branch that has no part in the critical modes.
func (s *System) Orient(ctx context.Context, node *Node) error {
	n := s.Shape.Unknowns
	clear(node.T)
	node.T[n] = 1
	row := slices.Clone(node.T)
	if s.null == nil {
		s.null = s.Vector()
	}
	copy(s.null, node.T)
	if err := s.linearize(node.X, row); err != nil {
		return err
	}
	copy(node.T, s.null)
	if s.Normalize(node.T) == 0 {
		return problem.Inputf("the branch has no length, since THL and THU give no weight to what changes along it; raise one of them")
	}
	if s.gap < suspectGap {
		return s.Settle(ctx, node, Plan{Row: s.Dual(row, node.T)})
	}
	s.describe(node, row)
	node.Gap = 1
	return nil
}
