// Package problem is the interface between continuation and the systems it
// continues. A [Problem] is a discrete system
//
//	M(u, p)·du/dt = F(u, p, t),   Q(u, p) = 0,
//
// of n equations F in n unknowns u, and a few conditions Q, each of which frees
// one of the parameters p. A [Model] makes problems from constants and from
// stored solutions; a [Jacobian] is a problem linearized at one [State].
package problem

import "github.com/pdeauto/pdeauto/auto/constants"

// A Model is a set of equations, before any mesh is chosen.
type Model interface {
	// Discretize returns the problem that the constants describe.
	Discretize(c *constants.Set) (Problem, error)
	// Restore returns the problem on the mesh of a stored solution, changed as
	// the constants ask, with the solution and its tangent carried onto it and
	// the fields matched by name. The tangent is nil if none was stored.
	Restore(c *constants.Set, s *Snapshot) (p Problem, u, tangent []float64, err error)
}

// A State is the argument of F and Q.
type State struct {
	U   []float64
	Par []float64 // one per name in parnames
	T   float64
	// Old is the previous point of the branch, held fixed in derivatives.
	// If nil, it is U.
	Old []float64
	// Rate is du/dt. If it is not nil, the residual is F − M·Rate.
	Rate []float64
	// Scales, if not nil, holds the typical size of each field, or 0 for one
	// that has none. It only guides the scaling of a Jacobian.
	Scales []float64
}

// A Problem is a model on one mesh. It never changes, and is safe for
// concurrent use.
type Problem interface {
	Shape() Shape
	// Start writes the initial guess into at.U.
	Start(at State) error
	// Residual writes F and then Q into f. Rows differ widely in scale, so
	// convergence is judged by Newton updates rather than by f.
	Residual(at State, f []float64) error
	// NewJacobian returns storage for linearizations.
	NewJacobian() Jacobian
	// Observe returns the output columns. With polish, Max and Min are those
	// of the continuous solution rather than of its nodal values.
	Observe(at State, polish bool) (Observation, error)
	// Snapshot describes a solution for storage. It shares u and tangent,
	// which may be nil.
	Snapshot(u, tangent []float64) *Snapshot
	// Finer returns the same model on a markedly more accurate discretization.
	Finer() (Problem, Transfer, error)
	// Adapt makes one pass of refinement and coarsening; callers solve again
	// and repeat until the mesh stays as it is.
	Adapt(goal Goal) (Adaptation, error)
	// Diagnose names the likely cause, and its cure, for a Jacobian that is
	// singular at and around the state.
	Diagnose(at State) string
}

// Shape is the size and the metric of a problem.
type Shape struct {
	Unknowns   int
	Fields     int // U[i] belongs to field i % Fields
	Conditions int
	// Weights define the inner product: Σ wᵢuᵢ² is the mean over the domain of
	// the summed squares of the fields. Some weights are zero.
	Weights []float64
	// Measures names the entries of [Observation.Measures].
	Measures []string
	// Room is how many real factorizations fit in memory at once, at least 1.
	// One with a complex shift counts as two.
	Room int
	// RoomBytes is the memory of one such factorization, or 0 if unknown.
	RoomBytes float64
}

// An Observation is what the output says of a solution.
type Observation struct {
	Max, Min []float64 // one per field
	Measures []float64
}

// A Transfer carries a vector of unknowns to another discretization. It is
// linear, and returns a new slice.
type Transfer func(u []float64) []float64

// A Goal is what a mesh should resolve.
type Goal struct {
	U []float64
	// Modes are further vectors to resolve, whatever their size: the critical
	// eigenvectors of a special point. If they are orthonormal, the mesh
	// depends only on their span.
	Modes     [][]float64
	Tolerance float64
	// Coarsen allows elements to merge. Allowing it in the first pass alone
	// makes sure that the passes end.
	Coarsen bool
	// At, if not nil, is the state that U solves. Its residual tells a small field
	// from rounding noise.
	At *State
}

// An Adaptation is the outcome of one pass of [Problem.Adapt].
type Adaptation struct {
	Problem  Problem // nil if the mesh stays as it is
	Transfer Transfer
	Error    float64 // the largest error indicator on the old mesh
	Elements int     // of the new mesh
	Capped   bool    // a cap on size or depth keeps Error above the tolerance
	// Cap, if not empty, names that cap and what to do about it, as a phrase
	// that can follow a semicolon.
	Cap string
}

// A Snapshot is a solution with all that is needed to rebuild its mesh.
type Snapshot struct {
	Depth, Order int // NTST and NCOL
	Dim          int
	Fields       []string
	// Places holds Dim coordinates for each node. In one dimension they
	// increase strictly.
	Places []float64
	// U and Tangent hold len(Fields) values for each node. Tangent may be nil.
	U, Tangent []float64
	// Internal is a few numbers that describe the mesh. Mesh is ASCII text
	// with what they cannot describe, and is empty for a plain box.
	Internal []float64
	Mesh     []byte
}

// An Adviser is a [Problem] that can tell when it is a poor discretization of
// its equations.
type Adviser interface {
	// Advise returns warnings for the user, given the first solution of a run.
	Advise(at State) []string
}

// A Coarsener is a [Problem] that may be so large that a guess is best improved
// on a coarser mesh first.
type Coarsener interface {
	// Coarser returns the same model on a far smaller discretization, with the
	// transfer from there, or nil if there is none worth using.
	Coarser() (Problem, Transfer)
}
