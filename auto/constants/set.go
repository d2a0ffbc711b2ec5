// Package constants reads the constants file of a study, c.NAME.toml.
//
// [Load] and [Parse] return one validated [Set] for each stage. AUTO's short
// upper-case names, 1-based indices and meanings packed into signs stop here.
// [Convert] turns a file in AUTO's own syntax into TOML.
//
// Text (source.go) becomes a tree of values that remember their lines
// (value.go), from TOML (toml.go) or from the looser syntax of overrides
// (literal.go) and of AUTO (legacy.go). The top level, a stage and the overrides
// are layers (layers.go), read key by key (keys.go, build.go, names.go,
// fields.go, search.go, steps.go, targets.go, domain.go). Every error of this
// package is a fault in the input.
package constants

import (
	"slices"
	"strings"
)

// A Set holds the constants of one stage, with defaults filled in. Indices
// count from 0. Callers must not change a Set that others share.
type Set struct {
	Fields []string // unames; at least one
	// Parameters is parnames. There is at least one: a file that mentions none
	// gets "PAR(1)", and MaxPoints then defaults to 1.
	Parameters []string
	Measures   []string  // measures, without the built-in "error"
	Values     []float64 // PAR, one for each parameter; see [Set.ExplicitValue]
	Orders     []int     // orders: the order in space of each field, 2 by default
	// Probes are values at points. The output columns are Measures, then Probes,
	// then "error" if the equations have Exact.
	Probes []Probe

	Task Task  // IPS
	From Label // IRS; the zero label starts from the function Start
	Mode Mode  // ISW
	// Listed is ICP: the parameters that get output columns, the principal one
	// first. Free is the part of it that varies: the first 1 + Conditions, and
	// one more in mode [Follow]. In a time integration Listed may be empty, and
	// Free is the Conditions parameters that the conditions determine.
	Listed, Free []int
	Conditions   int // NINT

	DetectFolds        bool // ILP
	DetectBifurcations bool // ISP: branch and Hopf points
	MaxSwitches        int  // |MXBF|: branch points whose branches are followed
	OneWay             bool // MXBF < 0
	Estimate           bool // estimate the error of special points

	FollowTypes []string // follow: the types that MaxSwitches takes up, among "BP", "HB" and "PD"
	Both        bool     // both: trace the branch in both directions from its start
	Deflate     int      // deflate: the most further branches to look for
	Extrema     []Target // extrema: label where these have an extremum; Value is unused
	Modes       int      // modes: the leading eigenfunctions stored at every label
	Forcing     Forcing  // see [Set.Forced]

	Domain      Domain
	Depth       int     // NTST; not limited here
	Order       int     // NCOL
	AdaptEvery  int     // IAD; 0 is never
	Tolerance   float64 // TOL, of the mesh and of time steps
	MaxElements int     // MAXEL: the cap on an adapted mesh

	Step             Step
	Newton           Newton
	ParameterWeights []float64 // THL, one for each parameter; 1 by default
	FieldWeights     []float64 // THU, one for each field; 1 by default

	MaxPoints       int      // NMX, the start included
	LabelEvery      int      // NPR; 0 is never
	ParameterWindow Window   // RL0, RL1
	NormWindow      Window   // A0, A1
	Targets         []Target // UZR and UZSTOP
	StopAt          []Label  // STOP: stop at the Nth point of that Type on a branch

	EndTime     float64 // TEND
	ThetaMethod bool    // THETA is given: use the θ-method at the fixed Step.First
	Theta       float64

	Verbosity     int  // IID: how much goes to the d. file, 0 (nothing) to 5
	KeepSolutions bool // solutions = "all"

	given, explicit []string // lower-case keys
	explicitValues  []int
}

// Explicit reports whether a key, such as "NCOL" or "domain", was given on the
// command line or in the stage, rather than at the top level or not at all.
func (s *Set) Explicit(key string) bool { return slices.Contains(s.explicit, strings.ToLower(key)) }

// Given reports whether a key was given anywhere, rather than left to its default.
func (s *Set) Given(key string) bool { return slices.Contains(s.given, strings.ToLower(key)) }

// ExplicitValue reports whether Values[i] was given on the command line or in
// the stage. On a restart, only such values override the stored ones.
func (s *Set) ExplicitValue(i int) bool { return slices.Contains(s.explicitValues, i) }

// Forced reports whether the equations are periodic in time, with the period
// that Forcing gives.
func (s *Set) Forced() bool {
	return s.Forcing.Period > 0 || s.Forcing.Parameter >= 0 && s.Given("forcing")
}

// Forcing is the period of equations that depend on the time.
type Forcing struct {
	Period    float64 // 0 unless a number is given
	Parameter int     // the parameter that holds the period; -1 unless one is named
}

// A Probe is an output column that holds the value of a field at a point.
type Probe struct {
	Name  string
	Field int
	At    []float64 // one coordinate for each direction of the domain
}

// A Task is the kind of computation.
type Task int

// The tasks, with their values of IPS.
const (
	SteadyWithStability Task = iota // 1
	Steady                          // 4
	Evolve                          // -2: time integration
	Periodic                        // 2: periodic orbits
)

// A Mode says what to do at the starting label.
type Mode int

// The modes, with their values of ISW.
const (
	Continue Mode = iota // 1: go on along the branch
	Switch               // -1: switch to another branch
	Follow               // 2: follow a special point in two parameters
)

// Step holds the controls of the step size. Min ≤ |First| ≤ Max.
type Step struct {
	First    float64 // DS, with its sign; positive in a time integration
	Min, Max float64 // DSMIN, DSMAX; Max may be infinite
	Fixed    bool    // IADS = 0
}

// Newton holds the tolerances and limits of the corrector and the locator.
type Newton struct {
	ParameterTolerance float64 // EPSL, relative
	SolutionTolerance  float64 // EPSU, relative
	LocateTolerance    float64 // EPSS, relative, of the arclength of a special point
	MaxIterations      int     // ITNW
	FullIterations     int     // NWTN: after so many the Jacobian is frozen; ITNW by default
	MaxLocate          int     // ITMX: iterations to locate a special point
}

// A Window is an interval. A side that was not given is infinite.
type Window struct{ Min, Max float64 }

// A Target is one value at which a point is labelled.
type Target struct {
	Quantity Quantity
	Index    int    // into Parameters, or into Measures followed by Probes
	Name     string // as in the output
	Value    float64
	Stop     bool // from UZSTOP: the branch ends there
}

// A Quantity is the kind of thing that a [Target] watches.
type Quantity int

// The quantities.
const (
	Parameter Quantity = iota
	Measure            // Name may be "error", with Index = len(Measures) + len(Probes), if the equations have Exact
	Time               // "t"; only in a time integration
	Period             // "period", of an orbit; a stage that follows Hopf points has such targets too
)
