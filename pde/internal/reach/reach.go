// Package reach estimates, from the coefficients of linearized equations, where
// their unstable eigenvalues can lie.
package reach

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// Find estimates the reach by the numerical range. With the fields
// balanced and each equation divided by its mass, the symmetric part of the
// reaction terms bounds growth and the skew part bounds frequency. Convection
// adds its speed times the largest wave number that diffusion lets grow.
// Algebraic fields are eliminated as if for the slowest mode.
func Find(t *coefficient.Table) problem.Reach {
	r := reacher{t: t, wave: t.LowestWave()}
	r.survey()
	if r.Diffusion == 0 {
		return problem.Reach{Diffusion: 1}
	}
	r.Growth = math.Inf(-1)
	r.eachPoint(r.addReaction)
	r.addBoundary()
	r.Growth += r.indirect
	r.Frequency += r.indirect
	for f, speed := range r.speeds {
		wave := r.wave
		if d := r.diffusivities[f]; d > 0 {
			wave = max(wave, math.Sqrt(max(0, r.Growth)/d))
		}
		r.Frequency += speed * wave
	}
	if r.Frequency < 1e-9*r.Diffusion {
		r.Frequency = 0
	}
	return r.Reach
}

type reacher struct {
	problem.Reach
	t    *coefficient.Table
	wave float64
	// By field, in units of its mass: the least diffusivity and the greatest
	// speed. Both are 0 for an algebraic field.
	diffusivities, speeds []float64
	scales                []float64
	indirect              float64 // the rate of the couplings that are not reactions
}

func (r *reacher) eachPoint(visit func(point int, mass []float64)) {
	s := r.t
	for e := range s.Space.Elements() {
		for node := range s.Space.Ref.Interior {
			visit(s.Space.Point(e, node), r.t.Mass[s.Unknown(e, node, 0):][:s.Fields])
		}
	}
}

// survey finds all but the pointwise bounds of the reactions.
func (r *reacher) survey() {
	n := r.t.Fields
	r.diffusivities, r.speeds = make([]float64, n), make([]float64, n)
	masses, reactions := make([]float64, n), coefficient.Square[float64](n)
	r.eachPoint(func(point int, mass []float64) {
		for i, m := range mass {
			if m = math.Abs(m); m == 0 {
				continue
			}
			masses[i] = max(masses[i], m)
			own := r.t.Symbol(point, i, i)
			r.speeds[i] = max(r.speeds[i], own[1]/m)
			if d := own[2] / m; d > 0 && (r.diffusivities[i] == 0 || d < r.diffusivities[i]) {
				r.diffusivities[i] = d
			}
			for f := range mass {
				reactions[i][f] = max(reactions[i][f], math.Abs(r.t.Block(point, i, f)[0])/m)
			}
		}
	})
	for i, m := range masses {
		rate := r.diffusivities[i] * r.wave * r.wave
		if rate == 0 && m > 0 {
			rate = max(reactions[i][i], 1)
		}
		if rate > 0 && (r.Diffusion == 0 || rate < r.Diffusion) {
			r.Diffusion = rate
		}
	}
	r.scales = []float64{1}
	if n > 1 && r.Diffusion > 0 {
		r.balanceCouplings(masses, reactions)
	}
}

// balanceCouplings finds the scales of the fields, and the rate of the
// couplings through derivatives and through algebraic fields.
func (r *reacher) balanceCouplings(masses []float64, reactions [][]float64) {
	means := r.t.MeanSymbols()
	indirect, all := coefficient.Square[float64](len(masses)), coefficient.Square[float64](len(masses))
	for i, m := range masses {
		for f := range masses {
			if m == 0 || masses[f] == 0 {
				continue
			}
			if f != i {
				indirect[i][f] = (means[i][f].At(r.wave) - means[i][f][0]) / m
			}
			for a, row := range means {
				if own := row[a].At(r.wave); masses[a] == 0 && own > 0 {
					indirect[i][f] += means[i][a].At(r.wave) * row[f].At(r.wave) / own / m
				}
			}
			// In a unit far below the slowest rate, weak couplings are balanced too.
			all[i][f] = (reactions[i][f] + indirect[i][f]) / (1e-3 * r.Diffusion)
		}
	}
	r.scales = linear.Balance(all)
	for i, row := range indirect {
		sum := 0.0
		for f, rate := range row {
			sum += rate * r.scales[f] / r.scales[i]
		}
		r.indirect = max(r.indirect, sum)
	}
}

// addReaction applies Gershgorin's theorem at one point.
func (r *reacher) addReaction(point int, mass []float64) {
	entry := func(i, f int) float64 { return r.t.Block(point, i, f)[0] / mass[i] * r.scales[f] / r.scales[i] }
	for i := range mass {
		if mass[i] == 0 {
			continue
		}
		growth, frequency := entry(i, i), 0.0
		for f := range mass {
			if f != i && mass[f] != 0 {
				growth += math.Abs(entry(i, f)+entry(f, i)) / 2
				frequency += math.Abs(entry(i, f)-entry(f, i)) / 2
			}
		}
		r.Growth, r.Frequency = max(r.Growth, growth), max(r.Frequency, frequency)
	}
}

// addBoundary counts conditions ∂u/∂n = α·u that feed energy in: a layer of
// width 1/α grows at the rate D·α².
func (r *reacher) addBoundary() {
	s := r.t
	ref := s.Space.Ref
	var scratch space.Frame
	growth, frequency := 0.0, 0.0
	rate := func(i int, alpha float64) float64 {
		return r.diffusivities[i] * float64(ref.Dim) * alpha * (alpha + r.wave)
	}
	for e := range s.Space.Elements() {
		for node := ref.Interior; node < len(ref.Nodes); node++ {
			point := s.Space.Point(e, node)
			if point < 0 {
				continue
			}
			normal := s.Space.Frame(e, node, &scratch).Normal
			for i := range s.Fields {
				own, across := r.t.Block(point, i, i), 0.0
				for a := range ref.Dim {
					across += own[1+a] * normal[a]
				}
				if math.Abs(across) <= 1e-9*math.Abs(own[0])*s.Space.Length {
					continue
				}
				others := 0.0
				for f := range s.Fields {
					if f != i {
						others += math.Abs(r.t.Block(point, i, f)[0]/across) * r.scales[f] / r.scales[i]
					}
				}
				growth = max(growth, rate(i, max(0, others-own[0]/across)))
				frequency = max(frequency, rate(i, others))
			}
		}
	}
	r.Growth += growth
	r.Frequency += frequency
}
