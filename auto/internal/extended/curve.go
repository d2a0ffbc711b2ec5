package extended

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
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

func (k Kind) String() string { return [...]string{"fold", "Hopf point", "branch point"}[k] }

// A Curve is an extended system. Its states carry internal parameters after the
// user's: κ on a Hopf curve, and the β of each border on a curve of branch
// points. Unlike other problems it changes, in [Curve.Accept], but its
// solutions do not.
type Curve struct {
	base    problem.Problem
	shape   problem.Shape // of base
	options Options
	free    []int // of base: the plane, then the bound parameters
	users   int   // the number of the user's parameters

	mu sync.Mutex
	frame
	// last is the latest evaluation that succeeded.
	last *evaluation
	// centre is linearized at last, if that is current; probe, near it.
	centre, probe linear
	factors       problem.Factors
	solver        problem.Solver
	tracker       *spectrum.Tracker
}

// A frame is what a curve remembers of its last accepted point.
type frame struct {
	// b and c are the left and right vectors that border A.
	b, c [][]float64
	// across is the direction d in the plane.
	across [plane]float64
	// floor is the least size to assume of each free parameter of the base.
	floor []float64
	// omega is the frequency at the start.
	omega float64
	// reach is the relative length of a difference step along a critical
	// vector, and along the direction d.
	reach [2]float64
}

func newCurve(p problem.Problem, users int, o Options, f frame) *Curve {
	shape := p.Shape()
	return &Curve{
		base: p, shape: shape, options: o, users: users, frame: f,
		free:   slices.Concat(o.Plane[:], o.Bound),
		centre: newLinear(p, shape), probe: newLinear(p, shape),
	}
}

// internal returns the number of internal parameters.
func (c *Curve) internal() int {
	return [...]int{Fold: 0, Hopf: 1, Branch: c.options.Multiplicity}[c.options.Kind]
}

// parts returns the length of a [pair].
func (c *Curve) parts() int {
	if c.options.Kind == Hopf {
		return 2
	}
	return 1
}

// Free returns the indices of the free parameters: the plane, the bound ones
// and then the internal ones. There is one more than there are conditions.
func (c *Curve) Free() []int {
	free := slices.Clone(c.free)
	for i := range c.internal() {
		free = append(free, c.users+i)
	}
	return free
}

// strip returns a state without the internal parameters.
func (c *Curve) strip(at problem.State) problem.State {
	at.Par = at.Par[:c.users:c.users]
	return at
}

// Shape implements [problem.Problem].
func (c *Curve) Shape() problem.Shape {
	shape := c.shape
	shape.Conditions += 1 + c.internal()
	shape.Room = max(1, shape.Room-c.parts()*c.parts())
	return shape
}

// Residual implements [problem.Problem]. It costs a factorization, which a
// Jacobian at the same state shares.
func (c *Curve) Residual(at problem.State, f []float64) error {
	rows := c.shape.Unknowns + c.shape.Conditions
	if err := c.base.Residual(c.strip(at), f[:rows]); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	e, err := c.evaluate(at)
	if err != nil {
		return err
	}
	if c.options.Kind == Branch {
		for k, beta := range at.Par[c.users:] {
			floats.AddScaled(f[:rows], beta, c.b[k])
		}
	}
	copy(f[rows:], e.conditions)
	return nil
}

// Start implements [problem.Problem].
func (c *Curve) Start(at problem.State) error { return c.base.Start(c.strip(at)) }

// Observe implements [problem.Problem].
func (c *Curve) Observe(at problem.State, polish bool) (problem.Observation, error) {
	return c.base.Observe(c.strip(at), polish)
}

// Snapshot implements [problem.Problem].
func (c *Curve) Snapshot(u, tangent []float64) *problem.Snapshot { return c.base.Snapshot(u, tangent) }

// Diagnose implements [problem.Problem].
func (c *Curve) Diagnose(problem.State) string {
	return "the " + c.options.Kind.String() + " is degenerate here, or neither of the first two parameters of ICP moves it; start from another label, or free another parameter"
}

// Accept makes a converged point the one near which the system is regular. The
// tests keep their signs and values. An error means that the curve has stopped
// being a curve of its kind.
func (c *Curve) Accept(at problem.State) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	e, err := c.differentiate(at)
	if err != nil {
		return err
	}
	if err := c.persists(e); err != nil {
		return err
	}
	for i := range c.reach {
		c.reach[i] = min(2*c.reach[i], longestReach)
	}
	// Where another eigenvalue passes through the critical one, the null vectors
	// are an arbitrary mixture, and the old borders are the better ones.
	if e.pivot < 1e-11 {
		return nil
	}
	if c.options.Kind == Branch {
		tangent, _, err := c.newton(e, c.along(e), nil)
		if err != nil {
			return err
		}
		c.turn(e, tangent)
	}
	c.refresh(e)
	return nil
}

// scale returns the size of free parameter k of the base.
func (c *Curve) scale(at problem.State, k int) float64 {
	return max(math.Abs(at.Par[c.free[k]]), c.floor[k])
}

// along returns a row that picks out the direction of a curve of branch points.
func (c *Curve) along(e *evaluation) []float64 {
	row := make([]float64, c.shape.Unknowns+len(c.free)+c.internal())
	area := c.scale(e.at, 0) * c.scale(e.at, 1)
	row[c.shape.Unknowns], row[c.shape.Unknowns+1] = c.across[1]/area, -c.across[0]/area
	return row
}

// turn sets the direction d at right angles to the tangent, with each parameter
// measured by its size.
func (c *Curve) turn(e *evaluation, tangent []float64) {
	s0, s1 := c.scale(e.at, 0), c.scale(e.at, 1)
	t0, t1 := tangent[c.shape.Unknowns]/s0, tangent[c.shape.Unknowns+1]/s1
	length := math.Copysign(math.Hypot(t0, t1), t0*c.across[1]/s1-t1*c.across[0]/s0)
	if length != 0 {
		c.across = [plane]float64{-t1 / length * s0, t0 / length * s1}
	}
}
