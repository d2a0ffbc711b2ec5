package orbit

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A guess is an orbit given as a function of the phase, from which a branch is to start.
type guess struct {
	// setup lacks its sizes and units.
	setup
	base   problem.Problem
	mesh   mesh
	par    []float64 // the user's
	period float64
	// state writes the base unknowns. direction, if not nil, writes their tangent.
	state, direction func(dst []float64, phase float64)
	// atHopfPoint says that the state is constant, and that the direction is about
	// as large as the first orbits.
	atHopfPoint bool
}

// site returns the guess on a time mesh that is fine enough for it to be
// linearized. The parameters' entries of its tangent, if it has one, are zero.
func (g guess) site(ctx context.Context) (family.Site, error) {
	if _, err := roomFor(g.base.Shape(), g.mesh); err != nil {
		return family.Site{}, err
	}
	if err := g.measure(); err != nil {
		return family.Site{}, err
	}
	for {
		s, err := newSystem(g.setup, g.base, g.mesh)
		if err != nil {
			return family.Site{}, err
		}
		site := g.on(s)
		_, err = (&orbits{s: s}).linearized(ctx, site)
		coarse, ok := errors.AsType[*coarseError](err)
		if !ok || g.mesh.intervals() > mostIntervalsEver/2 {
			return site, err
		}
		g.mesh = g.mesh.halved(coarse.length * worthwhile)
	}
}

// halved returns the mesh with all intervals of at least some length halved.
func (g mesh) halved(length float64) mesh {
	breaks := []float64{0}
	for k, end := range g.breaks[1:] {
		if g.length(k) >= length {
			breaks = append(breaks, end-g.length(k)/2)
		}
		breaks = append(breaks, end)
	}
	return mesh{g.scheme, breaks}
}

func (g guess) on(s *system) family.Site {
	sample := func(at func([]float64, float64)) []float64 {
		return s.mesh.sample(s.stride, func(block []float64, phase float64) { at(block[:s.space.Unknowns], phase) })
	}
	site := family.Site{Family: &orbits{s: s}, Free: s.free()}
	site.At = problem.State{U: sample(g.state), Par: append(slices.Clone(g.par), g.period)}
	if g.direction != nil {
		site.Tangent = append(sample(g.direction), make([]float64, len(site.Free))...)
	}
	if g.atHopfPoint {
		s.refer(site.At.U, site.Tangent)
	} else {
		s.refer(site.At.U, nil)
	}
	return site
}

// measure sets the sizes and the units.
func (g *guess) measure() error {
	space := g.base.Shape()
	amplitudes := g.amplitudes(g.state)
	if g.atHopfPoint {
		amplitudes = g.amplitudes(g.direction)
	}
	var states []problem.State
	for k := range couplingPhases {
		at, phase := problem.State{U: make([]float64, space.Unknowns), Par: g.par}, float64(k)/couplingPhases
		if g.state(at.U, phase); g.forced() {
			at.T = phase * g.period
		}
		states = append(states, at)
	}
	return g.balance(g.base, states, g.period, amplitudes)
}

// amplitudes returns those of the fields of a function of the phase.
func (g *guess) amplitudes(at func([]float64, float64)) []float64 {
	space := g.base.Shape()
	c := g.mesh.curve(g.mesh.sample(space.Unknowns, at), space.Unknowns)
	mean, amplitudes := g.mesh.mean(c, space.Unknowns), make([]float64, space.Fields)
	for point, x := range c.values[1:] {
		floats.Sub(x, mean)
		for f, size := range rootMeanSquares(space.Weights, x, space.Fields) {
			amplitudes[f] = math.Hypot(amplitudes[f], math.Sqrt(g.mesh.weight(point))*size)
		}
	}
	return amplitudes
}

// harmonicIntervals returns the number of intervals in which a sine has the error TOL.
func (s setup) harmonicIntervals(m *scheme) int {
	// The slope's error at 0 is (hω)ˢ⁺¹·Πcᵢ/s!.
	constant := m.errorPerJump * floats.Prod(m.nodes[1:]) / math.Gamma(float64(m.s+1))
	turn := headroom * math.Pow(s.tolerance()/constant, 1/float64(m.s+1))
	return max(fewestIntervals, 2*int(math.Ceil(math.Pi/turn)))
}

// checkTime reports equations whose dependence on the time is not what the key
// forcing says. It tries a state beside the given one, where more terms are active.
func (s setup) checkTime(base problem.Problem, at problem.State, period float64) error {
	space := base.Shape()
	u := vec.Random(make([]float64, space.Unknowns), 1)
	for i, x := range at.U[:len(u)] {
		if u[i] /= 100; x != 0 {
			u[i] = x * (1 + u[i])
		}
	}
	var residuals [][]float64
	for _, phase := range [...]float64{0.137, 1.137, 0.419, 0.763} {
		f := make([]float64, space.Unknowns+space.Conditions)
		if base.Residual(problem.State{U: u, Par: at.Par, T: phase * period}, f) != nil {
			return nil //nolint:nilerr // The state is only a trial; a true one reports its own failure.
		}
		residuals = append(residuals, f)
	}
	change := func(k int) float64 { return floats.Distance(residuals[0], residuals[k], math.Inf(1)) }
	within := max(change(2), change(3))
	switch {
	case !s.forced() && within > 0:
		return problem.Inputf("the equations depend on the time p.T; give their period as forcing = a number or a parameter's name")
	case s.forced() && change(1) > coincident*within+roundoff*floats.Norm(residuals[0], math.Inf(1)):
		return problem.Inputf("the equations do not repeat after the time %.10g that forcing gives; set forcing to their period in p.T", period)
	}
	return nil
}
