package orbit

import (
	"cmp"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// Observe implements [problem.Problem]. The measures are means over the period,
// but for "error", which like the extremes is taken over space and time.
func (s *system) Observe(at problem.State, polish bool) (problem.Observation, error) {
	states, block := s.sampler(at), make([]float64, s.stride)
	states.state.Rate = nil
	seen := make([]problem.Observation, s.mesh.points())
	whole := problem.Observation{Measures: make([]float64, len(s.space.Measures))}
	means := len(s.set.Measures) + len(s.set.Probes)
	for point := range seen {
		o, err := s.base.Observe(states.of(s.block(at.U, point), s.mesh.phase(point)), polish)
		if err != nil {
			return whole, err
		}
		seen[point] = o
		for i, value := range o.Measures {
			if i >= means && s.space.Measures[i] == "error" {
				whole.Measures[i] = max(whole.Measures[i], value)
			} else {
				whole.Measures[i] += s.mesh.weight(point) * value
			}
		}
	}
	var failure error
	extreme := func(pick func(problem.Observation) float64) float64 {
		values := make([]float64, len(seen))
		for point, o := range seen {
			values[point] = pick(o)
		}
		if !polish {
			return slices.Max(values)
		}
		return s.mesh.largest(values, func(phase float64) float64 {
			states.curve.at(block, phase)
			o, err := s.base.Observe(states.of(block, phase), true)
			if failure = cmp.Or(failure, err); err != nil {
				return values[0]
			}
			return pick(o)
		})
	}
	for f := range s.space.Fields {
		whole.Max = append(whole.Max, extreme(func(o problem.Observation) float64 { return o.Max[f] }))
		whole.Min = append(whole.Min, 0-extreme(func(o problem.Observation) float64 { return -o.Min[f] }))
	}
	return whole, failure
}

// A sample is the value of a function at a phase.
type sample struct{ phase, value float64 }

// vertex returns the top of the parabola through three samples, of which the
// middle one is highest.
func vertex(a, b, c sample) sample {
	left, right := (b.value-a.value)/(b.phase-a.phase), (c.value-b.value)/(c.phase-b.phase)
	curvature := (right - left) / (c.phase - a.phase)
	if !(curvature < 0) {
		return b
	}
	shift := -(left + curvature*(b.phase-a.phase)) / (2 * curvature)
	return sample{b.phase + shift, b.value - curvature*shift*shift}
}

const (
	// rivals is the number of local maxima that are compared closely.
	rivals = 2
	// polished is the gain, relative to the range of the values, that is not worth another sample.
	polished = 1e-10
)

// largest returns the maximum of a periodic function from its values at the
// collocation points, by successive parabolic interpolation.
func (g mesh) largest(values []float64, at func(phase float64) float64) float64 {
	count := len(values)
	around := func(i int) sample {
		point := (i + count) % count
		return sample{g.phase(point) + float64((i-point)/count), values[point]}
	}
	var peaks [][3]sample
	for i := range values {
		if p := [3]sample{around(i - 1), around(i), around(i + 1)}; p[1].value >= max(p[0].value, p[2].value) {
			peaks = append(peaks, p)
		}
	}
	slices.SortStableFunc(peaks, func(p, q [3]sample) int {
		return cmp.Compare(vertex(q[0], q[1], q[2]).value, vertex(p[0], p[1], p[2]).value)
	})
	best := slices.Max(values)
	enough := polished * max(best-slices.Min(values), best, -best)
	for _, p := range peaks[:min(len(peaks), rivals)] {
		for range 12 {
			top := vertex(p[0], p[1], p[2])
			if gain := top.value - p[1].value; gain <= enough || top.value+gain < best {
				break
			}
			top.value = at(top.phase)
			side := 0
			if top.phase > p[1].phase {
				side = 2
			}
			if top.value > p[1].value {
				p[2-side], p[1] = p[1], top
			} else {
				p[side] = top
			}
			best = max(best, top.value)
		}
	}
	return best
}
