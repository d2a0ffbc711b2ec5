package orbit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// The error of a polynomial is estimated from the jump of the slope at the start
// of its interval. An interval's share is the number of intervals that it would
// take to meet a tolerance there.

// needs is what the linearized orbit asks of the discretization.
type needs struct {
	shares []float64 // by interval
	sizes  []float64 // nil if the old ones serve
	// carried says that the shares were found on an earlier mesh.
	carried bool
}

// errors returns the estimate for each interval of a function on the mesh, in
// the norm of [system.dot].
func (s *system) errors(u []float64) []float64 {
	g, m, n := s.mesh, s.mesh.scheme, s.space.Unknowns
	c, errors := s.curve(u), make([]float64, s.mesh.intervals())
	before, after := make([]float64, n), make([]float64, n)
	for k := range errors {
		g.slope(before, c, (k*m.s+g.points()-1)%g.points())
		differences(after, m.firstSlope, c.values[k*m.s:][:m.s+1])
		floats.AddScaled(after, -g.length(k), before)
		errors[k] = m.errorPerJump * math.Sqrt(s.dot(after, after))
	}
	return errors
}

// share returns that of an interval whose error is a multiple of the tolerance.
func (s *system) share(ratio float64) float64 {
	return math.Pow(ratio, 1/float64(s.mesh.scheme.s+1))
}

// tolerance returns TOL, within what rounding allows and Newton's method needs.
func (s setup) tolerance() float64 { return min(max(s.set.Tolerance, 1e-12), 1e-2) }

// modeTolerance returns the error of a Floquet mode's polynomials at which its
// multiplier has the given one. The ends of an interval have the order 2s − 1,
// and the points between them s + 1. The factor is that of the exponential
// function on ten intervals.
func (s *system) modeTolerance(tolerance float64) float64 {
	stages := float64(s.mesh.scheme.s)
	return math.Pow(tolerance/100, (stages+1)/(2*stages))
}

// roundoff is the estimate that rounding errors alone can give, relative to the fields.
const roundoff = 1e-13

// orbitShares asks for an error of TOL relative to the orbit's amplitude. It also
// resolves the orbit's direction, which is the trivial Floquet mode, however slow
// the motion is.
func (s *system) orbitShares(u []float64) []float64 {
	stages, n := s.mesh.scheme.s, s.space.Unknowns
	amplitude, magnitude, oscillation := 0.0, 0.0, s.oscillation(u)
	for point := range s.mesh.points() {
		x, whole := s.block(oscillation, point), s.block(u, point)
		amplitude, magnitude = max(amplitude, s.dot(x, x)), max(magnitude, s.dot(whole, whole))
	}
	shares, values, step := s.errors(u), s.curve(u).values, make([]float64, n)
	for k, estimate := range shares {
		allowed := s.tolerance() * math.Sqrt(amplitude)
		if !s.forced() {
			way := 0.0
			for i := k * stages; i < (k+1)*stages; i++ {
				floats.SubTo(step, values[i+1][:n], values[i][:n])
				way += math.Sqrt(s.dot(step, step))
			}
			allowed = min(allowed, max(s.modeTolerance(s.tolerance())*way, slowest*allowed))
		}
		if estimate > 0 {
			shares[k] = s.share(estimate / max(allowed, roundoff*math.Sqrt(magnitude)))
		}
	}
	return shares
}

// slowest bounds the gain in accuracy that slow motion asks for. Near an
// equilibrium, what is left is the error that faster parts of the orbit leave behind.
const slowest = 1e-3

// raiseForMode raises the shares so that a multiplier has an error of TOL.
func (s *system) raiseForMode(shares []float64, d disturbance, p ritzPair) {
	stages, last := s.mesh.scheme.s, len(shares)-1
	errors, sizes := make([]float64, len(shares)), make([]float64, len(shares))
	for _, part := range d.parts() {
		for k, estimate := range s.errors(part) {
			errors[k] = math.Hypot(errors[k], estimate)
			for i := range stages {
				x := s.block(part, k*stages+i)
				sizes[k] += s.mesh.scheme.weights[i] * s.dot(x, x)
			}
		}
	}
	allowed := max(s.modeTolerance(s.tolerance()/min(1, p.modulus())), p.residual)
	// The mode is not periodic, which spoils the estimates of the first two intervals.
	for k := 2; k <= last; k++ {
		if errors[k] > 0 {
			share := s.share(errors[k] / (allowed * math.Sqrt(sizes[k])))
			shares[k] = max(shares[k], share)
			if k == 2 || k == last {
				end := min(1, last-k)
				shares[end] = max(shares[end], share*min(1, s.mesh.length(end)/s.mesh.length(k)))
			}
		}
	}
}

const (
	// mostGrowth is the hλ of a growing disturbance up to which sweeps converge well.
	mostGrowth = 1.8
	// mostTurn is the hω up to which the scheme damps a wave by less than a
	// thousandth in an interval, so that it still shows among the leading modes.
	mostTurn = 4
)

// growthShares keeps the growth within each interval moderate.
func (f *factors) growthShares() []float64 {
	shares := make([]float64, len(f.intervals))
	for k, v := range f.intervals {
		shares[k] = math.Log(max(1, v.growth)) / mostGrowth
	}
	return shares
}

// persistent is the decay over a period, as an exponent, of the eigenvalues that
// may belong to leading multipliers.
const persistent = 3

// frozenCount is the number of stable eigenvalues that are looked at.
const frozenCount = 6

// frozenDensity returns the intervals per unit of time that the leading
// eigenvalues of a base Jacobian ask for. The scheme damps what grows or turns
// far too fast for an interval, so such a mode would never be seen, nor resolved.
// It returns 0 if twice the given length of time is surely short enough.
func frozenDensity(ctx context.Context, j problem.Jacobian, space problem.Shape, length, period float64) (float64, error) {
	reach := j.Reach()
	if reach.Growth*period < -persistent || 2*length*max(reach.Growth/mostGrowth, reach.Frequency/mostTurn) <= 1 {
		return 0, nil
	}
	border := conditionBorder(j, space.Unknowns, slices.Repeat([]float64{1}, space.Conditions))
	result, err := spectrum.New(space).Leading(ctx, j, spectrum.Request{Border: border, Stable: frozenCount})
	density := 0.0
	for _, mode := range result.Modes {
		if real(mode.Value)*period > -persistent {
			density = max(density, real(mode.Value)/mostGrowth, math.Abs(imag(mode.Value))/mostTurn)
		}
	}
	return density, err
}

// raiseForFrozen applies frozenDensity in the middle of the longest interval.
func (j *jacobian) raiseForFrozen(ctx context.Context, shares []float64) error {
	g, longest := j.s.mesh, 0
	for k := range shares {
		if g.length(k) > g.length(longest) {
			longest = k
		}
	}
	density, err := frozenDensity(ctx, j.points[longest*g.scheme.s+g.scheme.s/2], j.s.space, g.length(longest)*j.period, j.period)
	for k := range shares {
		shares[k] = max(shares[k], density*g.length(k)*j.period)
	}
	return err
}
