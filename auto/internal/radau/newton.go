package radau

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A system is all that belongs to one mesh.
type system struct {
	problem  problem.Problem
	shape    problem.Shape
	jacobian problem.Jacobian
	factors  problem.Factors
	solver   problem.Solver
	// shift is that of the factors, or 0 if they are out of date.
	shift float64
	// fresh is true if the Jacobian is that of the current state, and slow if
	// the iteration would gain from a new one.
	fresh, slow bool

	// trial is the step being solved for. If smooth, last is the Radau step
	// that led to the current state.
	trial, last *arc
	smooth      bool

	x, rate           []float64
	residuals, update [][]float64
}

func newSystem(p problem.Problem, size int) *system {
	return &system{
		problem: p, shape: p.Shape(), jacobian: p.NewJacobian(),
		trial: newArc(size), last: newArc(size),
		x: make([]float64, size), rate: make([]float64, size),
		residuals: vectors(maxStages, size), update: vectors(maxStages, size),
	}
}

// rounding is the relative update at which an iteration may stall.
const rounding = 1e-10

var errNewton = errors.New("the Newton iteration does not converge")

// recoverable reports whether a shorter step might avoid an error.
func recoverable(err error) bool {
	_, notFinite := errors.AsType[*problem.NotFiniteError](err)
	return notFinite || errors.Is(err, errNewton)
}

func (s *Stepper) linearize(t float64, x []float64) error {
	s.shift, s.slow, s.fresh = 0, true, false
	err := s.jacobian.Update(s.state(t, x, nil), s.options.Bound)
	s.slow = err != nil
	return err
}

// factor makes the solver that of J − shift·M, bordered by the conditions.
func (s *Stepper) factor(shift float64) (err error) {
	if math.Abs(shift-s.shift) < 0.01*shift {
		return nil
	}
	s.shift = 0
	if s.factors, err = s.jacobian.Factor(complex(shift, 0), s.factors); err != nil {
		return err
	}
	s.solver = s.factors.Border(spectrum.Conditions(s.jacobian, s.shape, 0), s.solver)
	s.shift = shift
	s.report.Factorizations++
	s.findSensitivities()
	return nil
}

// residual writes F − M·du/dt and Q at a fraction of the trial step.
func (s *Stepper) residual(fraction float64, f []float64) error {
	s.trial.at(fraction, s.x, s.rate)
	return s.problem.Residual(s.state(s.trial.time(fraction), s.x, s.rate), f)
}

// correct writes the Newton update of each stage of the trial step, to be
// subtracted, and leaves the stages as they are.
func (s *Stepper) correct() error {
	m := s.trial.scheme
	s.report.Iterations++
	for i, node := range m.nodes {
		if err := s.residual(node, s.update[i]); err != nil {
			return err
		}
	}
	y := s.residuals[:len(m.nodes)]
	for i := range y {
		combine(y[i], m.inverse.RawRowView(i), s.update)
		if i > 0 {
			for k, mass := range s.jacobian.Mass() {
				y[i][k] += mass * y[i-1][k] * s.shift / m.gamma
			}
		}
		s.solver.Solve(y[i : i+1]...)
	}
	for i := range y {
		combine(s.update[i], m.s.RawRowView(i), y)
	}
	return nil
}

func combine(dst, coefficients []float64, vectors [][]float64) {
	floats.ScaleTo(dst, coefficients[0], vectors[0])
	for j, c := range coefficients[1:] {
		floats.AddScaled(dst, c, vectors[j+1])
	}
}

// apply subtracts a multiple of the update from the stages, and returns the
// norm of the whole update.
func (s *Stepper) apply(multiple float64) float64 {
	a, size := s.trial, 0.0
	for i := range a.scheme.nodes {
		floats.AddScaled(a.z[i], -multiple, s.update[i])
	}
	s.measure(s.now.x, s.change())
	for i := range a.scheme.nodes {
		size = max(size, s.norm(s.update[i], all))
	}
	if theta := a.length / (a.end - a.start); theta < 0.5 {
		// The next step's explicit part magnifies an error by 1/θ.
		size = max(size, s.norm(s.update[0], differential)/theta)
	}
	return size
}

// change returns the end of the trial step less the current state, in scratch
// storage.
func (s *Stepper) change() []float64 {
	floats.SubTo(s.x, s.trial.base, s.now.x)
	floats.Add(s.x, s.trial.tip())
	return s.x
}

// iterate solves for the stages of the trial step with the Jacobian as it is,
// to a relative error of goal. It asks for more of a step that changes little,
// so that a small disturbance grows or decays at its true rate.
func (s *Stepper) iterate(goal float64, limit int) error {
	a := s.trial
	if err := s.factor(a.scheme.gamma / a.length); err != nil {
		return err
	}
	previous := math.Inf(1)
	for iteration := 1; iteration <= limit; iteration++ {
		if err := s.correct(); err != nil {
			return err
		}
		size := s.apply(1)
		if size > previous/2 && s.excuseNoise(s.update[0], goal) {
			size = s.apply(0)
		}
		wanted := min(goal, max(1e-4*s.norm(s.change(), all), 1e-14))
		stalled := size > previous/2 && iteration > 2
		switch {
		case size <= wanted || stalled && size <= max(goal, rounding):
			s.slow = iteration > limit/2 && !stalled
			return nil
		case !(size < 4*previous) || stalled && size > previous:
			return errNewton
		}
		previous = size
	}
	if previous <= goal {
		s.slow = true
		return nil
	}
	return errNewton
}

// dampedNewton solves for the stages of a trial step that cannot be shortened, by
// Newton's method with a new Jacobian each time. It halves an update until the
// next one, from the same factors, is smaller.
func (s *Stepper) dampedNewton(goal float64) error {
	a, previous := s.trial, math.Inf(1)
	kept := vectors(len(a.scheme.nodes), len(s.x))
	for range 60 {
		a.at(1, s.x, s.rate)
		if err := s.linearize(a.end, s.x); err != nil {
			return err
		}
		if err := s.factor(a.scheme.gamma / a.length); err != nil {
			return err
		}
		if err := s.correct(); err != nil {
			return err
		}
		size, err := s.lineSearch(kept, goal)
		if err != nil || size <= goal {
			return err
		}
		// Rounding error is all that is left if small updates no longer shrink.
		if size > previous/2 && (size <= rounding || s.excuseNoise(s.update[0], goal) && s.apply(0) <= goal) {
			return nil
		}
		previous = size
	}
	return errNewton
}

// lineSearch applies as much of the update as does good, and returns the norm of
// the next.
func (s *Stepper) lineSearch(kept [][]float64, goal float64) (float64, error) {
	s.apply(1)
	for i := range kept {
		copy(kept[i], s.update[i])
	}
	var err error
	for fraction := 1.0; fraction > 1e-8; fraction /= 2 {
		if err = s.correct(); err == nil {
			size, before := s.apply(0), 0.0
			for _, v := range kept {
				before = max(before, s.norm(v, all))
			}
			if size < before || size < 1e-3 || s.excuseNoise(s.update[0], goal) {
				if size <= goal {
					s.apply(1)
				}
				return size, nil
			}
			err = errNewton
		}
		if !recoverable(err) {
			break
		}
		for i, v := range kept {
			floats.AddScaled(s.trial.z[i], fraction/2, v)
		}
	}
	return 0, err
}

// begin makes the trial a step from the current state, with no change as yet.
func (s *Stepper) begin(m *scheme, end float64) *arc {
	a := s.trial
	a.scheme, a.start, a.end, a.length = m, s.now.t, end, end-s.now.t
	copy(a.base, s.now.x)
	for _, z := range a.z {
		clear(z)
	}
	return a
}

// accept moves to the end of the trial step.
func (s *Stepper) accept() {
	s.trial.at(1, s.now.x, s.now.rate)
	s.now.t, s.fresh, s.smooth = s.trial.end, false, s.trial.scheme == s.radau
	s.trial, s.last = s.last, s.trial
}
