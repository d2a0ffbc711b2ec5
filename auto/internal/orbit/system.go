package orbit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A system is the collocation equations of the orbits of a base problem on one
// time mesh: a [problem.Problem].
//
// Its unknowns are a block for each collocation point. A block holds the base
// problem's unknowns, then the departure from its mean of each parameter that a
// base condition frees, and then zeros up to a multiple of the fields. The
// equations of a block are F − M·du/dt and Q. The conditions say that those
// departures have the mean 0, and lastly fix the phase or, with forcing, the
// period, which is a parameter after the user's.
type system struct {
	setup
	base   problem.Problem
	space  problem.Shape // of base
	mesh   mesh
	stride int // the length of a block
	shape  problem.Shape
	// balanced are the weights of the mean of [system.dot] over the period.
	balanced []float64
	// needs is what the latest multipliers ask of the next mesh, or nil. seeds are
	// the leading modes among them at the phase 0, which start the next Krylov
	// space. These two change, so each branch has its own copy of a system.
	needs *needs
	seeds [][]float64
	// reference is set before the system is used.
	reference reference
}

// A setup is what the systems along a branch have in common.
type setup struct {
	set *constants.Set
	// cycles is the number of periods of the forcing in one of the orbit, or 0
	// without forcing.
	cycles int
	// neutral is the number of multipliers, beside the trivial one, that a
	// continuous symmetry or a conserved quantity keeps at 1.
	neutral int
	// sizes are those of the fields in a typical disturbance, up to a common factor.
	sizes []float64
	// units turn the entries of a block into departures of parameters, so that
	// they are about as large as the fields whose places they take.
	units []float64
}

func newSystem(common setup, base problem.Problem, g mesh) (*system, error) {
	s := &system{setup: common, base: base, space: base.Shape(), mesh: g}
	room, err := roomFor(s.space, g)
	if err != nil {
		return nil, err
	}
	fields := s.space.Fields
	s.stride = s.space.Unknowns + (s.space.Conditions+fields-1)/fields*fields
	s.shape = problem.Shape{
		Unknowns: g.points() * s.stride, Fields: fields, Conditions: s.space.Conditions + 1,
		Weights: make([]float64, g.points()*s.stride), Measures: s.space.Measures,
		Room: room, RoomBytes: perPoint * float64(g.points()) * s.space.RoomBytes,
	}
	for point := range g.points() {
		floats.ScaleTo(s.block(s.shape.Weights, point)[:s.space.Unknowns], g.weight(point), s.space.Weights)
	}
	s.balanced = slices.Clone(s.shape.Weights)
	for node := range slices.Chunk(s.balanced, fields) {
		for f, size := range s.sizes {
			node[f] /= size * size
		}
	}
	return s, nil
}

// period returns the index of the period among the parameters.
func (s setup) period() int { return len(s.set.Parameters) }

// free returns the indices of the parameters that vary along a branch.
func (s setup) free() []int { return append(slices.Clone(s.set.Free), s.period()) }

// bound returns the indices of the parameters that the base conditions free.
func (s setup) bound() []int { return s.set.Free[1:] }

func (s setup) forced() bool { return s.cycles > 0 }

// forcing returns the period of the forcing.
func (s setup) forcing(par []float64) float64 {
	if f := s.set.Forcing; f.Period == 0 {
		return par[f.Parameter]
	}
	return s.set.Forcing.Period
}

func (s *system) block(u []float64, point int) []float64 {
	return u[point*s.stride:][:s.stride:s.stride]
}

func (s *system) curve(u []float64) curve { return s.mesh.curve(u, s.stride) }

// A sampler gives the states of the base problem along an orbit.
type sampler struct {
	s     *system
	at    problem.State
	curve curve
	state problem.State
}

func (s *system) sampler(at problem.State) *sampler {
	n := s.space.Unknowns
	m := &sampler{s: s, at: at, curve: s.curve(at.U)}
	m.state = problem.State{Par: slices.Clone(at.Par[:s.period()]), Scales: at.Scales, Rate: make([]float64, n)}
	if s.space.Conditions > 0 {
		// A reference that does not change in time keeps the equations autonomous.
		old := m.curve
		if at.Old != nil {
			old = s.curve(at.Old)
		}
		m.state.Old = s.mesh.mean(old, n)
	}
	return m
}

// point returns the state at a collocation point, with its rate. It is valid
// until the next call.
func (m *sampler) point(point int) problem.State {
	s := m.s
	s.mesh.slope(m.state.Rate, m.curve, point)
	floats.Scale(1/m.at.Par[s.period()], m.state.Rate)
	return m.of(m.curve.values[point+1], s.mesh.phase(point))
}

// of returns the state of a block at a phase, with the rate as it was.
func (m *sampler) of(block []float64, phase float64) problem.State {
	s, n := m.s, m.s.space.Unknowns
	for k, p := range s.bound() {
		m.state.Par[p] = m.at.Par[p] + s.units[k]*block[n+k]
	}
	m.state.U = block[:n:n]
	if s.forced() {
		m.state.T = phase * m.at.Par[s.period()]
	}
	return m.state
}

// Shape implements [problem.Problem].
func (s *system) Shape() problem.Shape { return s.shape }

// Start implements [problem.Problem], with a guess that is constant in time.
func (s *system) Start(at problem.State) error {
	clear(at.U)
	first := at.U[:s.space.Unknowns]
	err := s.base.Start(problem.State{U: first, Par: at.Par[:s.period()]})
	for point := range s.mesh.points() {
		copy(s.block(at.U, point), first)
	}
	return err
}

var errPeriod = &problem.NotFiniteError{What: "the period is not positive", Where: "this orbit"}

// Residual implements [problem.Problem].
func (s *system) Residual(at problem.State, f []float64) error {
	if !(at.Par[s.period()] > 0) {
		return errPeriod
	}
	order, states := s.space.Unknowns+s.space.Conditions, s.sampler(at)
	conditions := f[s.shape.Unknowns:][:s.shape.Conditions]
	clear(conditions)
	for point := range s.mesh.points() {
		block, rows := s.block(at.U, point), s.block(f, point)
		if err := s.base.Residual(states.point(point), rows[:order]); err != nil {
			return err
		}
		copy(rows[order:], block[order:])
		floats.AddScaled(conditions[:s.space.Conditions], s.mesh.weight(point), block[s.space.Unknowns:order])
	}
	if conditions[s.space.Conditions] = s.reference.residual(at.U); s.forced() {
		conditions[s.space.Conditions] = at.Par[s.period()] - float64(s.cycles)*s.forcing(at.Par)
	}
	return nil
}

// Snapshot implements [problem.Problem], with the state at the phase 0.
func (s *system) Snapshot(u, tangent []float64) *problem.Snapshot {
	last, n := s.mesh.points()-1, s.space.Unknowns
	if tangent != nil {
		tangent = s.block(tangent, last)[:n]
	}
	return s.base.Snapshot(s.block(u, last)[:n], tangent)
}

// Diagnose implements [problem.Problem].
func (s *system) Diagnose(problem.State) string {
	return "the orbit is not isolated, as when the equations are linear, conserve a quantity or have a continuous symmetry; add damping, or an Integral condition"
}

// Advise implements [problem.Adviser], for the state at the phase 0.
func (s *system) Advise(at problem.State) []string {
	adviser, ok := s.base.(problem.Adviser)
	if !ok {
		return nil
	}
	return adviser.Advise(s.sampler(at).point(s.mesh.points() - 1))
}

// dot is the inner product of two states of the base problem in which the
// fields have like shares.
func (s *system) dot(a, b []float64) (sum float64) {
	for f, size := range s.sizes {
		part := 0.0
		for i := f; i < s.space.Unknowns; i += len(s.sizes) {
			part += s.space.Weights[i] * a[i] * b[i]
		}
		sum += part / size / size
	}
	return sum
}

// oscillation returns an orbit less its mean.
func (s *system) oscillation(u []float64) []float64 {
	u = slices.Clone(u[:s.shape.Unknowns])
	mean := s.mesh.mean(s.curve(u), s.stride)
	for block := range slices.Chunk(u, s.stride) {
		floats.Sub(block, mean)
	}
	return u
}
