// Package deflate finds further solutions at given parameters, by Newton's method on
// the deflated system m(u)·G(u) = 0 of Farrell, Birkisson and Funke, where
//
//	m(u) = Π (L²/‖u − uᵢ‖² + 1)
//
// runs over the known solutions uᵢ and L is their size. That repels the iteration
// from them, and only multiplies each Newton update by a number.
package deflate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

const (
	// iterations bounds those from one guess.
	iterations = 60
	// longestUpdate and farthest bound an update and an iterate, in the size of the solutions.
	longestUpdate, farthest = 2, 100
	// converged is the relative size of an update from which plain Newton steps take over, and
	// same the relative distance within which two solutions are one.
	converged, same = 1e-4, 1e-5
	// smoothing is the number of inverse iterations that make a random vector a smooth perturbation.
	smoothing = 2
)

// amplitudes are those of the perturbations of each solution, in the size of the solutions.
var amplitudes = [...]float64{0.1, -0.1, 0.5, -0.5, 1, -1, 2, -2}

// A Search is that at one value of the parameters, on one mesh.
type Search struct {
	site family.Site
	c    *arc.Corrector
	// size is that of the solutions, if none is known that is not zero.
	size  float64
	known [][]float64
	// guesses are yet to be tried, and perturbed counts the known solutions that have given theirs.
	guesses   [][]float64
	perturbed int
}

// New returns the search at a solution. Its first guesses are the function Start and zero.
func New(site family.Site, set *constants.Set) *Search {
	site.Tangent, site.Neutral, site.Special, site.Modes = nil, 0, family.Special{}, nil
	s := &Search{site: site, c: arc.New(site, set), size: min(set.Step.Max, 10*math.Abs(set.Step.First))}
	zero, start := s.c.System.Pack(site.At), s.c.System.Pack(site.At)
	clear(zero[:s.c.System.N])
	if site.Problem().Start(s.c.System.State(start)) == nil && !slices.Equal(start, zero) {
		s.guesses = append(s.guesses, start)
	}
	s.guesses = append(s.guesses, zero)
	s.Add(site)
	return s
}

// Add makes a solution known. It reports whether it is one at the search's parameters.
func (s *Search) Add(site family.Site) bool {
	i := site.Free[0]
	if site.At.Par[i] != s.site.At.Par[i] {
		return false
	}
	// One on another mesh is left to be found again.
	if slices.Equal(site.Problem().Shape().Weights, s.c.System.Shape.Weights) {
		s.learn(s.c.System.Pack(site.At))
	}
	return true
}

func (s *Search) learn(x []float64) (isNew bool) {
	if slices.ContainsFunc(s.known, func(old []float64) bool { return s.distance(x, old) <= same*s.scale() }) {
		return false
	}
	s.known = append(s.known, x)
	return true
}

// weights are those of the fields in the metric.
func (s *Search) weights() []float64 { return s.c.Metric.Weights()[:s.c.System.N] }

func (s *Search) distance(a, b []float64) float64 {
	return vec.Norm(s.weights(), floats.SubTo(s.c.System.Vector(), a, b))
}

// scale returns L.
func (s *Search) scale() (largest float64) {
	for _, x := range s.known {
		largest = max(largest, vec.Norm(s.weights(), x))
	}
	if largest == 0 {
		return s.size
	}
	return largest
}

// Next returns a solution that was not known, or false if all guesses have failed.
func (s *Search) Next(ctx context.Context) (family.Site, bool) {
	for ctx.Err() == nil {
		if len(s.guesses) == 0 && s.perturbed == len(s.known) {
			break
		}
		if len(s.guesses) == 0 {
			s.perturb(s.known[s.perturbed])
			s.perturbed++
			continue
		}
		// A guess that leads to a solution is tried again, with that one deflated.
		if x, ok := s.solve(ctx, slices.Clone(s.guesses[0])); ok && s.learn(x) {
			return s.c.Site(s.site.Family.On(s.site.Problem()), arc.Node{X: x}), true
		}
		s.guesses = s.guesses[1:]
	}
	return family.Site{}, false
}

// perturb adds guesses around a solution, along its softest modes. They have none of
// its symmetries, which Newton's method would keep.
func (s *Search) perturb(x []float64) {
	c, n := s.c, s.c.System.N
	if c.Factor(x, c.System.Unit(n)) != nil {
		return
	}
	for k, amplitude := range amplitudes {
		v := vec.Random(c.System.Vector(), uint64(s.perturbed*len(amplitudes)+k/2))
		for range smoothing - k/2%2 {
			floats.Mul(v[:n], c.System.Shape.Weights)
			clear(v[n:])
			c.Matrix.Solve(v)
		}
		if vec.Normalize(s.weights(), v) > 0 {
			v[n] = 0
			s.guesses = append(s.guesses, floats.AddScaledTo(v, x, amplitude*s.scale(), v))
		}
	}
}

// solve runs the deflated iteration from a guess.
func (s *Search) solve(ctx context.Context, x []float64) ([]float64, bool) {
	size, away := s.scale(), s.c.System.Vector()
	for i := 0; i < iterations && ctx.Err() == nil && vec.Norm(s.weights(), x) < farthest*size; i++ {
		d, err := s.c.Newton(x)
		if err != nil {
			break
		}
		// slope is the derivative of log m along d.
		slope, nearest := 0.0, math.Inf(1)
		for _, known := range s.known {
			square := vec.Dot(s.weights(), floats.SubTo(away, x, known), away)
			slope -= 2 * vec.Dot(s.weights(), away, d) / square * size * size / (size*size + square)
			nearest = min(nearest, math.Sqrt(square))
		}
		length := vec.Norm(s.weights(), d)
		if length < converged*nearest {
			return x, s.c.Correct(ctx, x, arc.Plan{Sharp: true}) == nil && s.c.Verify(x) == nil
		}
		factor := 1 / (1 - slope)
		if math.IsNaN(factor) {
			break
		}
		floats.AddScaled(x, math.Copysign(min(math.Abs(factor), longestUpdate*size/length), factor), d)
	}
	return nil, false
}
