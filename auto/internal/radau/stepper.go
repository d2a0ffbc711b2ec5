package radau

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// Options control the steps. A zero First, Min, Max or Tolerance leaves the
// choice to the stepper.
type Options struct {
	// Tolerance bounds the error of a step, relative to the size of each field.
	Tolerance       float64
	First, Min, Max float64
	// Fixed keeps every step at First.
	Fixed bool
	// Theta, if not nil, selects the θ-method, whose steps are fixed.
	Theta *float64
	// Bound holds the indices of the parameters that the conditions free.
	Bound []int
	// End is the last time of interest, or +Inf.
	End float64
}

// A Report describes the last step.
type Report struct {
	Step, Next float64
	// Error is the error ratio of an adapted step: its estimate over the tolerance.
	Error                                float64
	Iterations, Rejected, Factorizations int
}

// A Stepper advances one solution.
type Stepper struct {
	options      Options
	radau, euler *scheme
	// origin is the first time, and unit a time over which the solution may
	// change markedly.
	origin, unit float64
	par          []float64

	*system
	scales scales

	// now is the solution, and before the one at the start of the last step.
	now, before moment
	// h is the next step to try.
	h float64
	// rough is true until the first step, if the start had to be repaired.
	rough bool
	// layered is true if the first step left a layer too thin for the mesh.
	layered bool
	// leapt is when a discontinuity was last passed.
	leapt  float64
	growth []growth
	nearby equilibrium
	report Report
}

// A moment holds u and then the bound parameters, and their rates.
type moment struct {
	t       float64
	x, rate []float64
}

func (m *moment) set(to moment) {
	m.t, m.x, m.rate = to.t, append(m.x[:0], to.x...), append(m.rate[:0], to.rate...)
}

// New returns a stepper at a copy of the state, made consistent with the
// algebraic equations.
func New(p problem.Problem, at problem.State, o Options) (*Stepper, error) {
	if o.Tolerance == 0 {
		o.Tolerance = 1e-6
	}
	o.Tolerance = min(max(o.Tolerance, 1e-13), 1e-2)
	o.Fixed = o.Fixed || o.Theta != nil
	s := &Stepper{
		options: o, radau: radauIIA(), euler: euler(),
		origin: at.T, par: slices.Clone(at.Par), now: moment{t: at.T}, leapt: math.Inf(-1),
	}
	shape := p.Shape()
	x := slices.Clone(at.U[:shape.Unknowns])
	for _, k := range o.Bound {
		x = append(x, at.Par[k])
	}
	s.scales = newScales(shape.Fields + len(o.Bound))
	s.enter(p, slices.Clone(x))
	if err := s.linearize(s.now.t, x); err != nil {
		return nil, err
	}
	s.measure(x, s.now.rate)
	s.chooseSteps()
	if err := s.checkRegular(); err != nil {
		return nil, err
	}
	if err := s.makeConsistent(at.T, s.instant()); err != nil {
		return nil, fmt.Errorf("%w; give a Start closer to one that does", err)
	}
	s.compare(x)
	s.before.set(s.now)
	return s, nil
}

// chooseSteps fills in the unit of time and the options left to the stepper.
func (s *Stepper) chooseSteps() {
	o, reach := &s.options, s.jacobian.Reach()
	span := o.End - s.origin
	if !(span > 0) {
		span = math.Inf(1)
	}
	if s.unit = min(1/max(reach.Diffusion, reach.Frequency), span); !(s.unit > 0 && s.unit < math.MaxFloat64) {
		s.unit = min(1/scale.Rate(reach), span)
	}
	if o.Max == 0 {
		// Longer steps would draw a poor picture, and could miss a brief forcing.
		o.Max = max(span/50, o.First, o.Min)
	}
	if o.First == 0 {
		o.First = min(max(s.unit/100, o.Min), o.Max)
	}
	s.h = o.First
}

// enter starts afresh with the unknowns x of a problem.
func (s *Stepper) enter(p problem.Problem, x []float64) {
	s.system = newSystem(p, len(x))
	s.now.x, s.now.rate = x, make([]float64, len(x))
	s.nearby = noEquilibrium()
}

// State returns the current state, with its Rate. The slices are valid until
// the stepper is next used.
func (s *Stepper) State() problem.State {
	at := s.state(s.now.t, s.now.x, s.now.rate)
	at.Old = nil
	return at
}

// state returns a state that shares x, rate and the stepper's parameters.
func (s *Stepper) state(t float64, x, rate []float64) problem.State {
	n := s.shape.Unknowns
	for k, p := range s.options.Bound {
		s.par[p] = x[n+k]
	}
	at := problem.State{U: x[:n:n], Par: s.par, T: t}
	if s.shape.Conditions > 0 {
		at.Old = s.now.x[:n]
	}
	if rate != nil {
		at.Rate = rate[:n:n]
	}
	return at
}

// Step takes one step, which ends exactly at limit if it reaches that far.
// After an error the state is as it was.
func (s *Stepper) Step(ctx context.Context, limit float64) error {
	if !(limit > s.now.t) {
		return errors.New("a time step must go forward")
	}
	s.report = Report{}
	s.before.set(s.now)
	step := s.adaptiveStep
	if s.options.Fixed {
		step = s.fixedStep
	}
	if err := step(ctx, limit); err != nil {
		s.Undo()
		return err
	}
	if s.rough = false; s.before.t == s.origin {
		s.findLayer()
	}
	s.report.Step, s.report.Next = s.now.t-s.before.t, s.h
	return nil
}

// Within returns a new state, interpolated at a time within the last step.
func (s *Stepper) Within(t float64) problem.State {
	x, rate := slices.Clone(s.now.x), slices.Clone(s.now.rate)
	if h := s.now.t - s.before.t; t != s.now.t && h > 0 {
		fraction := (t - s.before.t) / h
		if s.smooth && s.last.start == s.before.t {
			s.last.at(fraction, x, rate)
		} else {
			for i, from := range s.before.x {
				x[i], rate[i] = from+fraction*(x[i]-from), (x[i]-from)/h
			}
		}
	}
	at := s.state(t, x, rate)
	at.Par, at.Old = slices.Clone(at.Par), nil
	return at
}

// Undo returns to the start of the last step.
func (s *Stepper) Undo() {
	s.now.set(s.before)
	s.smooth = false
}

// Move carries the current state to another mesh, keeping the step size. After
// an error the stepper is as it was.
func (s *Stepper) Move(p problem.Problem, transfer problem.Transfer) error {
	old, n := *s, s.shape.Unknowns
	// Near a singularity the step itself is but an instant.
	instant := max(min(s.instant(), s.h/1e4), s.shortest()/100)
	s.factors, s.solver, s.shift = nil, nil, 0
	s.enter(p, slices.Concat(transfer(s.now.x[:n]), s.now.x[n:]))
	if err := s.makeConsistent(s.now.t, instant); err != nil {
		*s = old
		return err
	}
	s.before.set(s.now)
	return nil
}

// Report describes the last step.
func (s *Stepper) Report() Report { return s.report }

// Unit returns a time over which the solution may change markedly.
func (s *Stepper) Unit() float64 { return s.unit }

// Sizes returns those against which the errors of the fields are measured. The
// slice is valid until the stepper is next used.
func (s *Stepper) Sizes() []float64 { return s.scales.size[:s.shape.Fields] }
