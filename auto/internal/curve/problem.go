package curve

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/derivative"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// plane is the number of parameters in which a curve lies.
const plane = 2

// A Curve is an extended system. Its states carry internal parameters after the
// user's, all without units: κ over the square of the unit of eigenvalues on a
// Hopf curve, and 1 + β for each border on a curve of branch points. Unlike
// other problems it changes, in [Curve.Accept], but its solutions do not.
type Curve struct {
	spec        spec
	base        problem.Problem
	shape       problem.Shape // of base
	derivatives problem.Differentiator
	metric      metric

	mu      sync.Mutex
	borders borders
	// last is the latest evaluation that succeeded, or nil.
	last *evaluation
	// linear is A at last, while that is current.
	linear  linear
	factors problem.Factors
	solver  problem.Solver
	tracker *spectrum.Tracker
}

// A spec is what a curve keeps on every mesh.
type spec struct {
	kind         store.Kind // LP, HB or BP
	multiplicity int
	free         []int // of the base: the plane, then the bound parameters
	users        int   // the number of the user's parameters
	stability    bool
	detects      bool // ISP
	modes        int  // the number of eigenfunctions to store at a label
	units        units
}

func newCurve(p problem.Problem, s spec, b borders) *Curve {
	shape := p.Shape()
	return &Curve{
		spec: s, base: p, shape: shape, derivatives: derivative.Within(p, s.scales()), metric: s.units.metric(shape), borders: b,
		linear: linear{p.NewJacobian(), shape.Unknowns, shape.Conditions},
	}
}

// internal returns the number of internal parameters.
func (s spec) internal() int {
	switch s.kind {
	case store.HB:
		return 1
	case store.BP:
		return s.multiplicity
	}
	return 0
}

// parts returns the length of a [pair].
func (s spec) parts() int {
	if s.kind == store.HB {
		return 2
	}
	return 1
}

// allFree returns the indices of the free parameters: the plane, the bound ones
// and then the internal ones. There is one more than there are conditions.
func (s spec) allFree() []int {
	free := slices.Clone(s.free)
	for i := range s.internal() {
		free = append(free, s.users+i)
	}
	return free
}

// scales returns the units of the fields and of the parameters that are free.
func (s spec) scales() scale.Scales {
	sizes := scale.Scales{Fields: s.units.fields, Parameters: make([]float64, s.users)}
	for k, i := range s.free {
		sizes.Parameters[i] = s.units.parameters[k]
	}
	return sizes
}

// strip returns a state without the internal parameters.
func (s spec) strip(at problem.State) problem.State {
	at.Par = at.Par[:s.users:s.users]
	return at
}

// kappa returns ω² on a Hopf curve, and 0 on the others.
func (s spec) kappa(at problem.State) float64 {
	if s.kind != store.HB {
		return 0
	}
	return at.Par[s.users] * s.units.rate * s.units.rate
}

// omega returns the frequency, which is 0 beyond a Bogdanov-Takens point.
func (s spec) omega(at problem.State) float64 { return math.Sqrt(max(s.kappa(at), 0)) }

// forcing returns the β of a curve of branch points, and nil on the others.
func (s spec) forcing(at problem.State) []float64 {
	if s.kind != store.BP {
		return nil
	}
	beta := slices.Clone(at.Par[s.users:])
	floats.AddConst(-1, beta)
	return beta
}

// Shape implements [problem.Problem].
func (c *Curve) Shape() problem.Shape {
	shape := c.shape
	shape.Conditions += 1 + c.spec.internal()
	shape.Room = max(1, shape.Room-c.spec.parts()*c.spec.parts())
	return shape
}

// Residual implements [problem.Problem]. It costs a factorization, which a
// Jacobian at the same state shares.
func (c *Curve) Residual(at problem.State, f []float64) error {
	rows := c.shape.Unknowns + c.shape.Conditions
	if err := c.base.Residual(c.spec.strip(at), f[:rows]); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	e, err := c.evaluate(at)
	if err != nil {
		return err
	}
	for k, beta := range c.spec.forcing(at) {
		floats.AddScaled(f[:rows], beta, c.borders.columns[k])
	}
	copy(f[rows:], e.conditions)
	return nil
}

// Start implements [problem.Problem].
func (c *Curve) Start(at problem.State) error { return c.base.Start(c.spec.strip(at)) }

// Observe implements [problem.Problem].
func (c *Curve) Observe(at problem.State, polish bool) (problem.Observation, error) {
	return c.base.Observe(c.spec.strip(at), polish)
}

// Snapshot implements [problem.Problem].
func (c *Curve) Snapshot(u, tangent []float64) *problem.Snapshot { return c.base.Snapshot(u, tangent) }

// Diagnose implements [problem.Problem].
func (c *Curve) Diagnose(problem.State) string {
	return "the " + c.spec.kind.Meaning() + " is degenerate here, or neither of the first two parameters of ICP moves it; start from another label, or free another parameter"
}
