package store

import "github.com/pdeauto/pdeauto/auto/problem"

// Unknown is [Point.Unstable] where stability was not computed.
const Unknown = -1

// A Point is one row of a branch.
type Point struct {
	Branch int
	Index  int // from 1 on each branch
	Kind   Kind
	Label  int // unique in the study; 0 if Kind is None

	Par      []float64 // one for each of [Header.Parameters], free or not
	T        float64   // the time; it varies only in a time integration
	Norm     float64
	Max, Min []float64 // one per field
	Measures []float64

	Unstable     int     // eigenvalues with positive real part, or Unknown
	Multiplicity int     // of a bifurcation; 0 at other points
	Omega        float64 // the frequency of a Hopf point; 0 at other points
	// Error estimates the discretization error of each of [Header.Free].
	// It is nil where no estimate was made.
	Error []float64
	// Artefact marks a point that vanishes on a finer mesh.
	Artefact bool
}

// A Header describes the points that one run computed in one direction.
type Header struct {
	// Number is that of the branch. A run that goes on from a label keeps it,
	// so several headers may share one.
	Number int
	// From is the label at which the run started, or 0.
	From int

	Dim                          int // of the domain
	Fields, Parameters, Measures []string
	// Free indexes the Parameters that vary, the principal one first. In a
	// time integration, time takes that place and Free may be empty.
	Free  []int
	Time  bool // a time integration
	Curve Kind // LP, BP or HB on a curve of such points; otherwise None

	// Limits are RL0, RL1, A0 and A1; they may be infinite.
	Limits [4]float64
	// Constants are further keys of AUTO's, DS among them. IPS and ISW, if
	// present, are repeated in each record.
	Constants []Constant
	Origin    Origin
}

// A Constant is a numerical constant under AUTO's name for it.
type Constant struct {
	Key   string
	Value float64
}

// An Origin is the command that computed a branch, from which the command that
// restarts it can be made. It is empty for a run by a Go program.
type Origin struct {
	Problem   string   // the name of the demo, or the path to the equation file without ".go"
	Demo      bool     // Problem is built in
	Constants string   // the constants file, if one was named
	Overrides []string // the KEY=value arguments
}

// A Branch is a header with its points, of which it has at least one.
type Branch struct {
	Header
	Points []Point
}

// A Record is what a restart needs beyond the [Point] and its [Header].
// Every number in it is stored exactly.
type Record struct {
	Snapshot *problem.Snapshot
	// Tangent has an entry for each of [Header.Free]; nil is stored as zeros.
	Tangent []float64
	// Eigenvalues are the leading ones, if any were computed.
	Eigenvalues []complex128
	// Extra is a few numbers that the continuation keeps for itself.
	Extra []float64
}
