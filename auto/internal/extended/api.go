// Package extended follows folds, Hopf points and branch points in two parameters.
package extended

import (
	"errors"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A Kind is what a curve consists of.
type Kind int

// The kinds of curve.
const (
	Fold Kind = iota
	Hopf
	Branch
)

// Options describe the special point at which a curve starts.
type Options struct {
	Kind Kind
	// Plane holds the indices of the two parameters in which the curve lies,
	// and Bound those that the problem's own conditions free.
	Plane [2]int
	Bound []int
	// Omega is the frequency of a Hopf point; 0 starts at a Bogdanov-Takens point.
	Omega float64
	// Multiplicity is the number of critical eigenvectors; 0 means 1.
	Multiplicity int
	// Stability asks for eigenvalues, without which no ZH point is found.
	Stability bool
}

// An Origin is a converged point of a curve.
type Origin struct {
	Curve *Curve
	// At.Par ends with the curve's internal parameters.
	At problem.State
	// Tangent holds du and then the change of each of [Curve.Free]. It is not
	// normalized, and the first parameter of the plane that changes increases.
	Tangent []float64
	// Note is for the user, or empty.
	Note string
}

// Start returns the curve through an approximate special point of p, or
// several curves if a multiple point splits. It changes nothing in at.
func Start(p problem.Problem, at problem.State, o Options) ([]Origin, error) {
	return nil, errors.ErrUnsupported
}

// A Curve is an extended system.
type Curve struct{ problem.Problem }

// Free returns the indices of the free parameters: the plane, the bound ones
// and then the internal ones. There is one more than there are conditions.
func (c *Curve) Free() []int { return nil }

// Base returns the problem that the curve extends, and at without the internal parameters.
func (c *Curve) Base(at problem.State) (problem.Problem, problem.State) { return c.Problem, at }

// Accept makes a converged point the one near which the system is regular.
func (c *Curve) Accept(at problem.State) error { return nil }

// An Event is a kind of special point on a curve.
type Event int

// The events, which index [Point.Tests].
const (
	Cusp Event = iota
	BogdanovTakens
	ZeroHopf
	Events // their number
)

// A Point is what [Curve.Inspect] finds.
type Point struct {
	// Tests change sign at the events. One that does not apply is always 1.
	Tests [Events]float64
	// Omega is the frequency on a Hopf curve, and at a ZH point of another.
	Omega        float64
	Multiplicity int
	// Eigenvalues are the leading ones, and Unstable counts those with a
	// positive real part but for the critical ones. Both need Options.Stability.
	Eigenvalues []complex128
	Unstable    int
}

// Is reports whether a located zero of a test is that event, rather than
// another crossing of eigenvalues.
func (p *Point) Is(e Event) bool { return true }

// Inspect evaluates the test functions at a converged point.
func (c *Curve) Inspect(at problem.State) (Point, error) { return Point{}, nil }

// EndsAt reports whether the curve stops at such an event.
func (c *Curve) EndsAt(e Event) bool { return false }
