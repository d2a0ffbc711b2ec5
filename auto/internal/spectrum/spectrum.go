// Package spectrum finds the eigenvalues μ of J·v = μ·M·v that decide the
// stability of a steady state.
//
// It slices the spectrum among a few shifts σ. At each, it applies the
// Krylov-Schur method to T = (J − σM)⁻¹M, starting from the eigenvectors of the
// previous point of the branch. An Arnoldi run from a random vector, deflated by
// the converged pairs, then either shows an eigenvalue that is still missing or
// yields an exclusion region, which holds no other. Shifts are added until those
// regions cover the part of the right half plane that [problem.Reach] marks out.
//
//	tracker.go    the entry point, and what is remembered between calls
//	search.go     one search: the shifts in turn
//	merge.go      the union of what they find
//	shift.go      where the shifts go
//	selection.go  which Ritz pairs decide stability, and how accurately
//	nearest.go    the same choice for the eigenvalues nearest a target
//	slice.go      the work at one shift
//	refine.go     the Krylov-Schur iteration there
//	probe.go      the Arnoldi run from a random vector
//	exclusion.go  the bound that it gives
//	region.go     what is left to exclude
//	estimate.go   Ritz values as eigenvalues, with their errors
//	mode.go       eigenvectors in all unknowns, and the rounding error of J
//	operator.go   T
//	balance.go    its scaling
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
	// Follow is for a point between two that were searched in full, one of them
	// just before. The eigenvalues found there are refined, with any that show
	// near them, and the rest of the half plane is taken to hold none.
	Follow bool
	// Vectors asks for eigenvectors.
	Vectors bool
	// Factors, if not nil, are those of J itself at this point. They save a
	// factorization wherever 0 is a good shift.
	Factors problem.Factors
	// Scratch, if not nil, is overwritten in place of storage of the tracker's
	// own. It is for problems with room for a single factorization.
	Scratch problem.Factors
}

// A Mode is an eigenvalue with its right eigenvector.
type Mode struct {
	Value complex128
	// Error bounds the distance to the true eigenvalue of the discretization, to
	// first order and with an estimated condition number. It includes rounding
	// errors, those in J too. A real part within it counts as zero.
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
	// They include those on the imaginary axis, as far up as an unstable one could
	// lie. There are fewer stable ones than asked for if no more can be resolved.
	Modes []Mode
	// Unstable counts the real parts that are larger than their errors.
	Unstable int
	// Weights, one for each unknown, define the inner product of the search. In
	// it the fields have like shares whatever their units, and the eigenvectors
	// are as nearly orthogonal as a scaling makes them. They come with Vectors.
	Weights []float64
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
