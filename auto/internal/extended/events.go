package extended

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// An Event is a kind of special point on a curve.
type Event int

// The events, which index [Point.Tests].
const (
	// Cusp is where the coefficient wᵀ·G″[v, v] of a fold vanishes.
	Cusp Event = iota
	// BogdanovTakens is where the zero eigenvalue is double with a single
	// eigenvector: where wᵀMv vanishes or, on a Hopf curve, κ.
	BogdanovTakens
	// ZeroHopf is where a zero eigenvalue and an imaginary pair coincide.
	ZeroHopf
	// Events is their number.
	Events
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

// Is reports whether a test that changes sign at the point vanishes there. It
// may jump instead, where other eigenvalues cross or collide.
func (p *Point) Is(e Event) bool { return e == Cusp || math.Abs(p.Tests[e]) < 1e-5 }

// EndsAt reports whether the curve stops at such an event.
func (c *Curve) EndsAt(e Event) bool { return c.options.Kind == Hopf && e == BogdanovTakens }

// SingularAt reports whether the system may be singular at such an event, because
// another curve of its solutions crosses there. Where a Hopf point meets a branch
// point, the other branch has a Hopf curve too. Where a fold runs into a trivial
// branch, at a cusp, the branch points of that one solve the system for folds.
func (c *Curve) SingularAt(e Event) bool { return c.options.Kind == Hopf || e == Cusp }

// Inspect evaluates the test functions at a converged point.
func (c *Curve) Inspect(at problem.State) (Point, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	evaluate := c.evaluate
	if c.options.Kind == Fold {
		evaluate = c.differentiate
	}
	e, err := evaluate(at)
	if err != nil {
		return Point{}, err
	}
	p := Point{Tests: [Events]float64{1, 1, 1}, Multiplicity: len(c.b)}
	v, w := e.v[0][0], e.w[0][0]
	right, left := c.metrics()
	vNorm, wNorm := vec.Norm(right, v), vec.Norm(left, w)
	if c.options.Kind == Fold {
		p.Tests[Cusp] = floats.Dot(e.gradients[0], v) / (wNorm * vNorm * vNorm)
	}
	if c.options.Kind == Hopf {
		p.Tests[BogdanovTakens] = at.Par[c.users] / (e.rate * e.rate)
		if !c.atEnd(e) {
			p.Omega = math.Sqrt(max(at.Par[c.users], 0))
		}
	} else if e.mass > 0 {
		p.Tests[BogdanovTakens] = weigh(w, c.centre.Mass(), v) / (e.mass * wNorm * vNorm)
	}
	if !c.options.Stability {
		return p, nil
	}
	if err := c.survey(e); err != nil {
		return Point{}, err
	}
	s := e.survey
	p.Eigenvalues, p.Unstable = s.eigenvalues, s.census.unstable
	p.Tests[ZeroHopf] = s.census.sign * s.distance
	if c.options.Kind != Hopf && p.Is(ZeroHopf) {
		p.Omega = s.frequency
	}
	return p, nil
}

// A census counts the unstable eigenvalues other than the critical ones.
type census struct {
	// unstable is -1 before the first point. partners counts those among them
	// that make a ZH point in crossing: real ones on a Hopf curve, and complex
	// ones on the others.
	unstable, partners int
	// sign is that of the ZH test. It flips where both counts change, which
	// they do neither at a BT point nor where two eigenvalues collide.
	sign float64
}

// A survey is the spectrum at one point.
type survey struct {
	eigenvalues []complex128
	census      census
	// distance is that of the nearest partner from the imaginary axis, in the
	// unit of eigenvalues and at most 1; frequency is its imaginary part.
	distance, frequency float64
}

// survey computes the spectrum at the current evaluation, once.
func (c *Curve) survey(e *evaluation) error {
	if e.survey != nil {
		return nil
	}
	if c.tracker == nil {
		c.tracker = spectrum.New(c.shape)
	}
	ctx, j := context.Background(), c.centre.Jacobian
	border := spectrum.Conditions(j, c.shape, plane)
	result, err := c.tracker.Leading(ctx, j, spectrum.Request{Border: border, Stable: c.parts()*len(c.b) + 3})
	if err != nil {
		return err
	}
	s := &survey{distance: 1, census: census{sign: c.census.sign}}
	for _, mode := range result.Modes {
		s.eigenvalues = append(s.eigenvalues, mode.Value)
	}
	for _, mode := range c.others(e, result.Modes) {
		value := mode.Value
		partner := (math.Abs(imag(value)) < 1e-4*e.rate) == (c.options.Kind == Hopf)
		if partner && mode.Error > 1e-12*e.rate && math.Abs(real(value)) < max(100*mode.Error, 1e-3*e.rate) {
			sharp, err := c.tracker.Nearest(ctx, j, complex(real(value), math.Abs(imag(value))), spectrum.Request{Border: border, AtLeast: 1})
			if err != nil {
				return err
			}
			value = sharp[0].Value
		}
		s.count(value/complex(e.rate, 0), partner)
	}
	s.frequency *= e.rate
	if old := c.census; old.unstable >= 0 && old.unstable != s.census.unstable && old.partners != s.census.partners {
		s.census.sign = -old.sign
	}
	e.survey = s
	return nil
}

// count adds an eigenvalue, in its unit. One that stays on the axis, as a
// conserved quantity's does, is neither unstable nor about to be.
func (s *survey) count(value complex128, partner bool) {
	const rounding = 1e-11
	if real(value) > rounding {
		s.census.unstable++
		if partner {
			s.census.partners++
		}
	}
	if distance := math.Abs(real(value) - rounding); partner && distance < s.distance {
		s.distance, s.frequency = distance, math.Abs(imag(value))
	}
}

// others returns the modes without the critical ones.
func (c *Curve) others(e *evaluation, modes []spectrum.Mode) []spectrum.Mode {
	modes = slices.Clone(modes)
	distance := func(m spectrum.Mode) float64 { return min(cmplx.Abs(m.Value-e.j()), cmplx.Abs(m.Value+e.j())) }
	slices.SortStableFunc(modes, func(a, b spectrum.Mode) int { return cmp.Compare(distance(a), distance(b)) })
	return modes[min(len(modes), c.parts()*len(c.b)):]
}
