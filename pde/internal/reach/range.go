package reach

import (
	"cmp"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
)

const (
	// weakCoupling is the rate, relative to the slowest diffusion, down to which
	// couplings are balanced.
	weakCoupling = 1e-3
	// weakGain is the share of the largest gain of energy below which a point counts
	// as passive. resonance is the most by which the frequency of a growing wave
	// exceeds that of the reactions at the other points: it takes a partner of
	// negative energy, whose frequency is at most the depth of the trap.
	weakGain, resonance = 1e-2, 4
	// dirichlet is the ratio of the terms in ∂u/∂n to those in u, for the slowest
	// mode, below which a boundary condition sets the value.
	dirichlet = 1e-9
)

// numericalRange bounds the eigenvalues by the numerical range. With the fields
// balanced and each equation divided by its mass, the symmetric part of the
// reaction terms bounds growth and the skew part bounds frequency. Convection
// adds its speed times the largest wave number that can grow.
func numericalRange(op *Operator, s *summary) problem.Reach {
	indirect := s.indirectRates(op)
	unit := s.unit(op.Wave, indirect)
	all := coefficient.Square[float64](op.Fields)
	for i, row := range indirect {
		for f, rate := range row {
			if s.fields[f].mass > 0 {
				all[i][f] = (s.reactions[i][f] + rate) / (weakCoupling * unit)
			}
		}
	}
	scales := linear.Balance(all)
	var coupling float64
	for i, row := range indirect {
		sum := 0.0
		for f, rate := range row {
			sum += rate * scales[f] / scales[i]
		}
		coupling = max(coupling, sum)
	}
	growth, frequency := reactionBounds(op, s, scales)
	wallGrowth, wallFrequency := wallBounds(op, s, scales)
	growth, frequency = growth+wallGrowth, frequency+wallFrequency

	long, short := frequency+coupling, frequency
	for _, f := range s.fields {
		long += f.speed * op.Wave
		short += f.speed * f.growingWave(op, growth, coupling)
	}
	return problem.Reach{Growth: growth + coupling, Frequency: max(long, short), Diffusion: unit}
}

// growingWave returns the largest wave number at which a field can grow against
// its diffusion, by reactions and by the indirect couplings. The latter are not
// local, so they sustain no wave that shear puts out of phase faster than they act.
func (f field) growingWave(op *Operator, reaction, coupling float64) float64 {
	if f.diffusivity == 0 {
		return op.Wave
	}
	wave := math.Sqrt(max(reaction+coupling, 0) / f.diffusivity)
	if f.shear > 0 {
		wave = min(wave, math.Sqrt(max(reaction, 0)/f.diffusivity)+coupling/f.shear)
	}
	return max(min(wave, op.Shortest), op.Wave)
}

// indirectRates returns those of the couplings through derivatives and through
// algebraic fields, for the longest wave.
func (s *summary) indirectRates(op *Operator) [][]float64 {
	waves := make([]float64, len(s.fields))
	for a, f := range s.fields {
		if f.mass == 0 {
			waves[a] = op.lowestWave(a)
		}
	}
	rates := coefficient.Square[float64](len(s.fields))
	for i, own := range s.fields {
		for f, other := range s.fields {
			if own.mass == 0 || other.mass == 0 {
				continue
			}
			if f != i {
				rates[i][f] = s.means[i][f].derivatives(op.Wave) / own.mass
			}
			for a, row := range s.means {
				wave := waves[a]
				// A pressure has no term in its own equation. It only projects.
				if pivot := row[a].at(wave); s.fields[a].mass == 0 && pivot > 0 {
					rates[i][f] += s.means[i][a].at(wave) * row[f].at(wave) / pivot / own.mass
				}
			}
		}
	}
	return rates
}

// lowestWave returns the wave number of a field's slowest mode. If every wall sets
// the field's value, that is at least the one across the narrowest slab that holds
// the walls.
func (op *Operator) lowestWave(field int) float64 {
	low, high, faced := [3]float64{}, [3]float64{}, [3]bool{}
	for k, w := range op.Walls {
		if !op.setsValue(w, field) {
			return op.Wave
		}
		if k == 0 {
			low, high = w.Place, w.Place
		}
		for a, x := range w.Place {
			low[a], high[a] = min(low[a], x), max(high[a], x)
			faced[a] = faced[a] || 2*math.Abs(w.Normal[a]) > 1 // none faces a periodic direction
		}
	}
	wave := op.Wave
	for a := range faced {
		if faced[a] && high[a] > low[a] {
			wave = max(wave, min(math.Pi/(high[a]-low[a]), op.Shortest))
		}
	}
	return wave
}

// setsValue reports whether one of a wall's conditions holds a field's value and
// nothing else.
func (op *Operator) setsValue(w Wall, field int) bool {
	for condition := range slices.Chunk(w.Coefficients, op.Fields*len(op.Slots)) {
		value, used := field*len(op.Slots), func(c float64) bool { return c != 0 }
		if slices.IndexFunc(condition, used) == value && !slices.ContainsFunc(condition[value+1:], used) {
			return true
		}
	}
	return false
}

// unit returns the decay rate of the slowest diffusive mode. Without diffusion it
// is the rate of the longest wave, or else that of the reactions. It is 1 only for
// equations that have no time scale.
func (s *summary) unit(wave float64, indirect [][]float64) float64 {
	var diffusion, waves, reactions float64
	for i, own := range s.fields {
		if own.mass == 0 {
			continue
		}
		diffusion = leastPositive(diffusion, size{2: own.diffusivity, 4: own.hyperviscosity}.at(wave))
		waves = max(waves, s.means[i][i].derivatives(wave)/own.mass)
		for f := range s.fields {
			// A product around a cycle does not depend on the units of the fields.
			back := s.reactions[f][i] + indirect[f][i]
			waves, reactions = max(waves, math.Sqrt(indirect[i][f]*back)), max(reactions, math.Sqrt(s.reactions[i][f]*back))
		}
	}
	return cmp.Or(diffusion, waves, reactions, 1)
}

// reactionBounds returns the largest of the pointwise bounds.
//
// Without diffusion or algebraic fields, waves gain energy only where the symmetric
// part is positive. One of a much higher frequency than the reactions have there
// passes as a short wave, which the dispersion relation judges. So the walls of a
// trap do not count.
func reactionBounds(op *Operator, s *summary, scales []float64) (growth, frequency float64) {
	growth = math.Inf(-1)
	for _, p := range op.Points {
		g, f := op.gershgorin(p, scales)
		growth, frequency = max(growth, g), max(frequency, f)
	}
	if slices.ContainsFunc(s.fields, func(f field) bool { return f.diffusivity > 0 || f.mass == 0 }) || s.diffusive() || growth <= 0 {
		return growth, frequency
	}
	var atGain float64
	for _, p := range op.Points {
		if g, f := op.gershgorin(p, scales); g > weakGain*growth {
			atGain = max(atGain, f)
		}
	}
	return growth, min(frequency, resonance*max(atGain, growth))
}

// gershgorin bounds the symmetric and the skew part of the reactions at a point.
func (op *Operator) gershgorin(p Point, scales []float64) (growth, frequency float64) {
	entry := func(i, f int) float64 { return op.block(p.Coefficients, i, f)[0] * scales[f] / (p.Mass[i] * scales[i]) }
	growth = math.Inf(-1)
	for i, m := range p.Mass {
		if m == 0 {
			continue
		}
		symmetric, skew := entry(i, i), 0.0
		for f, other := range p.Mass {
			if f != i && other != 0 {
				to, from := entry(i, f), entry(f, i)
				symmetric += math.Abs(to+from) / 2
				skew += math.Abs(to-from) / 2
			}
		}
		growth, frequency = max(growth, symmetric), max(frequency, skew)
	}
	return growth, frequency
}

// wallBounds counts conditions ∂u/∂n = α·u that feed energy in: a layer of width
// 1/α grows at the rate D·α². A condition may mix the fields, as one of slip does.
func wallBounds(op *Operator, s *summary, scales []float64) (growth, frequency float64) {
	dim := op.dim()
	for _, w := range op.Walls {
		for i, f := range s.fields {
			// The terms in ∂u/∂n, the field's own term in u, and the others'.
			var across, own, others float64
			for k, other := range s.fields {
				block, normal := op.block(w.Coefficients, i, k), 0.0
				for a := range dim {
					normal += block[1+a] * w.Normal[a]
				}
				switch unit := scales[k] / scales[i]; {
				case k == i:
					across, own = across+math.Abs(normal), block[0]*math.Copysign(1, normal)
				case other.mass > 0:
					across, others = across+math.Abs(normal)*unit, others+math.Abs(block[0])*unit
				}
			}
			if across*op.Wave <= dirichlet*(math.Abs(own)+others) {
				continue
			}
			rate := func(terms float64) float64 {
				alpha := min(max(terms/across, 0), op.Shortest)
				return f.diffusivity * float64(dim) * alpha * (alpha + op.Wave)
			}
			growth, frequency = max(growth, rate(others-own)), max(frequency, rate(others))
		}
	}
	return growth, frequency
}
