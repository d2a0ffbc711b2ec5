package family

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A Site is a solution, or a guess at one, with all that is needed to go on.
type Site struct {
	Family Family
	At     problem.State
	// Free indexes the parameters that vary, the principal one first.
	Free []int
	// Tangent holds du and then the change of each free parameter. It may be nil.
	Tangent []float64
	Special Special
	// Step is a length of branch over which the solution changes little, in the
	// metric of Weights, or 0 if unknown.
	Step float64
	// Gap is the distance within which the mesh unfolds a branch point, or 0.
	Gap float64
	// Weights multiply the user's weight of each field in the arclength. Nil
	// means 1 for each.
	Weights []float64
	// Neutral is the number of modes that phase conditions hold.
	Neutral int
	// Held is an orthonormal basis of some of those, or a guess at it. The others are
	// the softest modes.
	Held [][]float64
	// Modes is an orthonormal basis of the critical eigenvectors, or nil.
	Modes [][]float64
}

// Special says what kind of bifurcation a point is.
type Special struct {
	// Type is a bifurcation or None, whatever the label of the row.
	Type         store.Kind
	Multiplicity int
	// Omega is the imaginary part of the eigenvalue that crosses the axis.
	Omega float64
	// Turning marks a branch point at which the branch turns back, as the side
	// branch of a pitchfork does.
	Turning bool
	// Ends says that the branch stops here.
	Ends bool
}

// Problem returns that of the site's family.
func (s Site) Problem() problem.Problem { return s.Family.Problem() }

// Clone returns a site that shares no vector with s but its modes.
func (s Site) Clone() Site {
	s.At = problem.State{U: slices.Clone(s.At.U), Par: slices.Clone(s.At.Par), T: s.At.T}
	s.Tangent, s.Weights = slices.Clone(s.Tangent), slices.Clone(s.Weights)
	return s
}

// Move carries a site to another discretization of its problem.
func (s Site) Move(p problem.Problem, transfer problem.Transfer) Site {
	n := len(s.At.U)
	s.Family = s.Family.On(p)
	s.At = problem.State{U: transfer(s.At.U), Par: slices.Clone(s.At.Par), T: s.At.T}
	if s.Tangent != nil {
		s.Tangent = append(transfer(s.Tangent[:n:n]), s.Tangent[n:]...)
	}
	carry := func(basis [][]float64) (carried [][]float64) {
		for _, v := range basis {
			carried = append(carried, transfer(v))
		}
		return vec.Orthonormalize(p.Shape().Weights, carried, Independent)
	}
	s.Modes, s.Held = carry(s.Modes), carry(s.Held)
	return s
}

// Independent is the part of a mode that must lie outside the span of others for
// it to count as a further one. Less is the error of a transfer between meshes.
const Independent = 1e-3

// A Start is the beginning of a branch.
type Start struct {
	Site Site
	// Exact says that the site needs no correction, and has its tangent. With
	// a Special.Type it is a bifurcation, where G′ may be singular and is never
	// factored. The first point is then sought a short way along the tangent and
	// at right angles to it, so the tangent need only point away from other branches.
	Exact bool
	// Guess says that the site came from the function Start.
	Guess bool
	// Displaced says that the user has changed the parameters of a stored site.
	Displaced bool
	// Failed says that a time integration failed at the site.
	Failed bool
	// Continuum holds the further modes that are neutral on the new branch, which
	// stands for a continuum of shifted or rotated copies.
	Continuum [][]float64
	// Clearance is the distance within which the mesh unfolds the branch point.
	Clearance float64
	// Arrives labels the start once more, for each of the user's values that it has.
	Arrives bool
	// Paired says that the branch is traced in the other direction too. A half that
	// leaves the window at once is then left out.
	Paired bool
	// Reverse goes against the tangent, or down the principal parameter.
	Reverse bool
	// OneSided says that the reverse half is the same solutions, as it is for
	// the orbits from a Hopf point or a period doubling. Reverse is then ignored,
	// and the site itself is not even linearized.
	OneSided bool
}

// A Row is a point to be written. Its vectors are valid until the function that
// receives it returns.
type Row struct {
	Point store.Point
	Site  Site
	// Spectrum holds the leading eigenvalues. It has their vectors at a label.
	Spectrum Spectrum
	// Record is nil unless the row is to be stored for a restart. It comes to
	// Describe with the problem's Snapshot and the tangent of the parameters, and
	// the family adds what it needs. The site's Special is stored after that.
	Record *store.Record
	// Log is the diagnostics since the last row, and Notes are for the user.
	Log   string
	Notes []string
}

// A Sink receives the rows of a branch in order. A row without a family carries
// diagnostics and notes alone. An error ends the branch.
type Sink func(*Row) error
