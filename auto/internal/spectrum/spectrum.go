// Package spectrum finds the eigenvalues μ of J·v = μ·M·v that decide the
// stability of a steady state.
//
// It works with T = (J − σM)⁻¹M at a few shifts σ. At each it refines the
// eigenvectors of the previous point of the branch and takes them out of T.
// Arnoldi's method from a random vector then either shows an eigenvalue that is
// still missing, or bounds where one could be. Shifts are added until those
// bounds leave no room in the part of the right half plane that
// [problem.Reach] marks out.
//
//	tracker.go   the entry point, and what is remembered between calls
//	survey.go    one search: the stations visited in turn
//	station.go   where the shifts go
//	wanted.go    which Ritz pairs are wanted, and how accurately
//	scout.go     Arnoldi's method from a random vector
//	cover.go     what that rules out
//	nearest.go   the eigenvalues nearest a target
//	locked.go    the eigenvectors found so far
//	space.go     search spaces, and Davidson's method
//	operator.go  T
//	balance.go   its scaling
//	basis.go     long vectors
//	dense.go     small eigenproblems
package spectrum

import (
	"errors"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// ErrEndless is the error of a spectrum with too many unstable eigenvalues to
// count. The steady states themselves may be sound.
var ErrEndless = errors.New("there are too many unstable eigenvalues to count; " +
	"the equations are read as m·∂u/∂t = f, so check that f has +Δu and not −Δu, or set IPS = 4 to do without stability")

// A Request says what [Tracker.Leading] should compute. The zero value asks for
// a certain count and values good to a few digits.
type Request struct {
	// Border constrains the eigenvectors by the integral conditions: it holds
	// the columns of the parameters that they free, and their rows. It has no
	// mass. See [Conditions].
	Border problem.Border
	// Stable is the least number of stable eigenvalues to return; at least 2
	// are. AtLeast is the least number in all.
	Stable, AtLeast int
	// Sharp is for locating a crossing: the error of an eigenvalue then falls
	// with the cube of its real part, down to rounding error.
	Sharp bool
	// Vectors asks for eigenvectors.
	Vectors bool
	// Scratch, if not nil, is overwritten in place of storage of the tracker's
	// own. It is for problems with room for a single factorization.
	Scratch problem.Factors
}

// A Mode is an eigenvalue with its right eigenvector.
type Mode struct {
	Value complex128
	// Error estimates the distance to the true eigenvalue, generously.
	Error float64
	// Re and Im are the eigenvector, if asked for: the unknowns and then the
	// parameters of the border, with weighted norm 1. Im is nil for a real
	// eigenvalue. The vectors of a repeated eigenvalue are independent, but
	// not orthogonal.
	Re, Im []float64
}

// A Result is the leading part of a spectrum. It belongs to the caller.
type Result struct {
	// Modes are sorted by falling real part. A repeated eigenvalue is repeated,
	// and one with a positive imaginary part is followed by its conjugate.
	// There are fewer than asked for if the problem has no more.
	Modes []Mode
	// Unstable counts the real parts that are positive beyond rounding error.
	Unstable int
	// Doubt is empty if the search was complete. Otherwise it is a sentence for
	// the user on where an unstable eigenvalue may have been missed.
	Doubt string
	// Solves and Factorizations measure the work done.
	Solves, Factorizations int
}

// Conditions returns the border of a problem with integral conditions, where
// condition i frees the parameter of j.Column(first+i). It shares j's storage.
func Conditions(j problem.Jacobian, shape problem.Shape, first int) problem.Border {
	m := shape.Conditions
	b := problem.Border{Corner: make([]float64, m*m)}
	for i := range m {
		column := j.Column(first + i)
		b.Columns, b.Rows = append(b.Columns, column), append(b.Rows, j.Row(i))
		for row := range m {
			b.Corner[row*m+i] = column[shape.Unknowns+row]
		}
	}
	return b
}
