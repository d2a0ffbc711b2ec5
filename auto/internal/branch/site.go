package branch

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/extended"
	"github.com/pdeauto/pdeauto/auto/internal/trail"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A Site is a solution, or a guess at one, with all that is needed to go on.
type Site struct {
	Problem problem.Problem
	At      problem.State
	// Free indexes the parameters that vary, the principal one first.
	Free []int
	// Tangent holds du and then the change of each free parameter. It may be nil.
	Tangent []float64
	Special
	// Symmetries is [arc.System.Symmetries].
	Symmetries int
	// Modes is an orthonormal basis of the critical eigenvectors, or nil.
	Modes [][]float64
}

// Special says what kind of bifurcation a site is.
type Special struct {
	// Type is LP, BP, HB, CP, BT, ZH or None, whatever the label of the row.
	Type         store.Kind
	Multiplicity int
	Omega        float64
	// Turning marks a branch point at which the branch turns back, as the side
	// branch of a pitchfork does.
	Turning bool
	// Step is a length of branch over which the solution changes little, in the
	// metric of [arc.System.Boost]. Either may be 0 if unknown.
	Step, Boost float64
}

// Clone returns a site that shares no vector with s but its modes.
func (s Site) Clone() Site {
	s.At = problem.State{U: slices.Clone(s.At.U), Par: slices.Clone(s.At.Par), T: s.At.T}
	s.Tangent = slices.Clone(s.Tangent)
	return s
}

// Move carries a site to another mesh.
func (s Site) Move(p problem.Problem, transfer problem.Transfer) Site {
	n := len(s.At.U)
	s.Problem = p
	s.At = problem.State{U: transfer(s.At.U), Par: slices.Clone(s.At.Par), T: s.At.T}
	if s.Tangent != nil {
		s.Tangent = append(transfer(s.Tangent[:n:n]), s.Tangent[n:]...)
	}
	var modes [][]float64
	for _, v := range s.Modes {
		modes = append(modes, transfer(v))
	}
	s.Modes = vec.Orthonormalize(p.Shape().Weights, modes, 1e-3)
	return s
}

// curve returns the site's problem if that is a curve in two parameters.
func (s Site) curve() *extended.Curve {
	c, _ := s.Problem.(*extended.Curve)
	return c
}

// A Row is a point to be written. Its vectors are valid until the function that
// receives it returns.
type Row struct {
	Point       store.Point
	Site        Site
	Eigenvalues []complex128
	// Log is the diagnostics since the last row, and Notes are for the user.
	Log   string
	Notes []string
}

// A Sink receives the rows of a branch in order. A row without a problem
// carries diagnostics and notes alone. An error ends the branch.
type Sink func(*Row) error

// A Start is the beginning of a branch.
type Start struct {
	Site
	// Exact says that the site needs no correction, and has its tangent.
	Exact bool
	// Guess says that the site came from the function Start.
	Guess bool
	// Failed says that a time integration failed at the site.
	Failed bool
	// Avoid, if not nil, is the tangent of another branch through the site.
	Avoid []float64
	// Clearance is the distance within which the mesh blurs the branch point.
	Clearance float64
	// Reverse goes against the tangent, or down the principal parameter.
	Reverse bool
}

// Mark returns the mark of a site that has a tangent.
func (s Site) Mark(atlas *trail.Atlas) trail.Mark {
	mark := atlas.Mark(s.Problem, s.At, s.Free, s.Tangent)
	mark.Boost = s.Boost
	return mark
}

// Slack returns the relative difference between the marks of one solution in
// one run.
func Slack(set *constants.Set) float64 {
	if set.AdaptEvery > 0 {
		return max(1e-4, 10*set.Tolerance)
	}
	return max(1e-7, 10*set.Newton.SolutionTolerance)
}
