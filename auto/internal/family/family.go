// Package family is the contract between the continuation and the kinds of
// solution that it continues: steady states, curves of special points, and
// periodic orbits.
//
// A [Family] gives a system G(x) = 0 with one unknown too many, its [Test]
// functions and its [Spectrum]. The continuation steps along the solutions,
// locates the zeros of the tests and the eigenvalues that cross the imaginary
// axis, estimates their errors, and makes a [Row] of each point. A branch begins
// at a [Start].
package family

import (
	"context"

	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A Family is a kind of solution on one discretization. It serves one branch at
// a time, and need not be safe for concurrent use.
type Family interface {
	// Problem returns G. Its states may carry internal parameters after the
	// user's, such as a period, which have no weight in the arclength. It has one
	// condition fewer than there are free parameters. [problem.State.Old] is the
	// latest accepted point.
	//
	// The corrector needs of its Jacobian only Update, Column, Row, Reach,
	// Factor with the shift 0, Border and Solve, and switching needs Apply.
	// Factors are kept over several updates. LogDet may return the sign 0, for unknown.
	Problem() problem.Problem
	// On returns a new family of the same kind for a problem that is this one's,
	// or that came from its Finer, Halved or Adapt. Its tests have the same signs.
	On(p problem.Problem) Family
	Traits() Traits
	// Tests returns the family's own test functions, always in the same order.
	Tests() []Test
	// Spectrum returns eigenvalues at a point.
	Spectrum(ctx context.Context, p *Point, r Request) (Spectrum, error)
	// Crossing names the point at which an eigenvalue, whose imaginary part is
	// not negative and is known to a tolerance, is on the imaginary axis. It
	// returns None for a crossing that gets no label.
	Crossing(value complex128, tolerance float64) store.Kind
	// Accept is told each point from which the next step goes, the start too.
	// An error ends the branch there: without failure if it is an [End].
	Accept(ctx context.Context, p *Point) error
	// Describe completes a row, whose Site, kind, stability, multiplicity and
	// Omega are filled in. The norm, the extremes and the measures come from the
	// problem's Weights and Observe.
	Describe(ctx context.Context, row *Row) error
}

// Traits say which of the continuation's own tests apply to a family.
type Traits struct {
	// Folds makes a turn of the principal parameter an LP, or a BP where the
	// branch is the side branch of a pitchfork. The eigenvalue that crosses 0
	// at a fold makes no BP.
	Folds bool
	// Determinant makes a change of sign of the bordered Jacobian's determinant a BP.
	Determinant bool
	// Stability asks for the leading eigenvalues at every point.
	Stability bool
	// Steady says that the unknowns are one state, and that the Jacobian has all
	// its methods. The continuation then holds modes that are neutral.
	Steady bool
	// Rebases says that Accept changes G, though not its solutions, so that
	// factors from before it are of no use.
	Rebases bool
	// Adapts asks for a call of Adapt after every step and at every special
	// point, whatever IAD says.
	Adapts bool
	// Accuracy is the relative error of the tangents and the eigenvalues of a family
	// whose solves iterate, or 0. No point is corrected or located far beyond it.
	Accuracy float64
	// Period is the index of the period among the parameters, or 0 for none. It
	// is what a target of the quantity Period watches.
	Period int
}

// An End is the regular end of a branch. Its text says why, as a sentence
// without a full stop.
type End string //nolint:errname // it is no failure, as io.EOF is none

func (e End) Error() string { return string(e) }

// A Point is a solution with its linearization. It and its vectors are valid
// until the call that receives it returns. Next to a singular point it may be
// interpolated rather than corrected.
type Point struct {
	At problem.State
	// Free indexes the parameters that vary, the principal one first.
	Free []int
	// Tangent holds du and then the change of each free parameter. It is nil
	// at a lone solution.
	Tangent []float64
	// Jacobian is linearized at the point, with a column for each of Free.
	Jacobian problem.Jacobian
	// Border constrains perturbations at a fixed principal parameter: by the
	// problem's conditions, and by those that hold neutral modes.
	Border problem.Border
	// Sign and LogDet give the determinant of G′ bordered by the tangent. The
	// sign 0 is unknown.
	Sign   int
	LogDet float64
	// Factors are those of the Jacobian at the point, or nil.
	Factors problem.Factors
	// Scratch, if not nil, is storage for other factors, where memory is short.
	Scratch problem.Factors
	Scales  scale.Scales
}

// A Test is a function along a branch that changes sign at a special point.
type Test interface {
	// Name is for diagnostics.
	Name() string
	// Value returns the function at a point. It is smooth along the branch and
	// across Accept, but for poles, which are passed over.
	Value(ctx context.Context, p *Point) (Value, error)
	// Classify names a zero. One of the type None gets no label.
	Classify(ctx context.Context, p *Point) (Special, error)
	// Singular reports whether G′ may lose rank at a zero, which is then
	// located by interpolating across it.
	Singular() bool
}

// A Value is a number with a bound on its rounding error. A test within its
// error of zero at both ends of a step is taken to vanish identically there. A
// NaN says that the test does not apply at the point.
type Value struct {
	F, Error float64
	// Log is the logarithm of a factor of both, for a test that would overflow.
	Log float64
}

// A Request says which eigenvalues are wanted.
type Request struct {
	// Count is the least number of stable eigenvalues to return after all the
	// unstable ones or, with Near, the number of eigenvalues.
	Count int
	// Sharp asks for those near the imaginary axis to rounding error.
	Sharp bool
	// Follow says that the point lies between two whose spectra are known, so
	// that only the eigenvalues of the last call need be refined.
	Follow bool
	// Near asks for the eigenvalues nearest to Target instead, nearest first and
	// to rounding error, and without conjugates if the target is complex. It
	// may be asked of a family without the trait Stability.
	Near   bool
	Target complex128
}

// A Spectrum is a list of eigenvalues μ, which are unstable where Re μ > 0. Those
// of an orbit are the logarithms of its multipliers, with Im μ in (−π, π].
// Eigenvalues that are on the axis by construction, as the trivial multiplier
// and the critical eigenvalue of a curve are, are left out.
type Spectrum struct {
	// Modes are sorted by falling real part. A multiple eigenvalue is repeated,
	// and a complex one is followed by its conjugate.
	Modes []Mode
	// Weights define the inner product in which eigenvectors at neighbouring
	// points are compared, and give the fields like shares in it.
	Weights []float64
	// Floor, if not 0, is a real part that no unlisted eigenvalue exceeds. The list
	// may then be shorter than was asked for.
	Floor float64
	// Doubt is empty if no unstable eigenvalue can have been missed, and is
	// otherwise a sentence for the user.
	Doubt string
}

// A Mode is an eigenvalue with its eigenvector.
type Mode struct {
	Value complex128
	// Error bounds the error of the value on this discretization. A real part
	// within it counts as on the axis.
	Error float64
	// Re and Im are at least as long as [Spectrum.Weights]. Im is nil for a real
	// vector. If that is the number of the problem's unknowns, they are carried
	// to other meshes to tell which eigenvalue is which.
	Re, Im []float64
}

// A Switcher is a [Family] with branch points.
type Switcher interface {
	// Switch returns a start for each other branch through a located point, and
	// a note for the user, which may be empty.
	Switch(ctx context.Context, site Site) (starts []Start, note string, err error)
}
