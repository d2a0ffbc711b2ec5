// Package trail recognizes places that have been visited, on whatever mesh. A
// [Sketch] reduces a point of a branch to a [Mark]: its parameters and a few
// moments of its fields, with their derivatives along the branch. The cubic through
// two marks follows the branch about as closely as that through the points themselves.
//
// Where solutions come in continua of shifted or rotated copies, the moments are
// those that all copies share. Those of an orbit are means over its period.
package trail

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// waveCount is the number of plane waves, and waveNumber the most radians that
	// one has across the domain.
	waveCount, waveNumber = 8, 9
)

// A Sketch makes marks that can be compared.
type Sketch struct {
	set *constants.Set
	box box
	// waves are plane waves that share no symmetry with any domain, at the nodes of
	// the mesh that has these weights.
	waves   [waveCount][]float64
	weights []float64
}

// NewSketch returns a sketch for the points of one run.
func NewSketch(set *constants.Set) *Sketch { return &Sketch{set: set} }

// A box is the place and size of a domain.
type box struct {
	corner [3]float64
	size   float64
}

// prepare makes the waves of a problem, unless they are the current ones.
func (s *Sketch) prepare(p problem.Problem, u []float64) {
	if weights := p.Shape().Weights; slices.Equal(weights, s.weights) {
		return
	}
	s.weights = p.Shape().Weights
	nodes := p.Snapshot(u, nil)
	if s.box.size == 0 {
		s.box = enclose(nodes.Places, nodes.Dim)
	}
	for k := range s.waves {
		random := vec.Random(make([]float64, 4), uint64(k+1))
		s.waves[k] = nil
		for place := range slices.Chunk(nodes.Places, nodes.Dim) {
			phase := math.Pi * random[3]
			for d, x := range place {
				phase += waveNumber * random[d] * (x - s.box.corner[d]) / s.box.size
			}
			s.waves[k] = append(s.waves[k], math.Cos(phase))
		}
	}
}

func enclose(places []float64, dim int) box {
	b := box{size: math.SmallestNonzeroFloat64}
	for d := range dim {
		lo, hi := places[d], places[d]
		for i := d; i < len(places); i += dim {
			lo, hi = min(lo, places[i]), max(hi, places[i])
		}
		b.corner[d], b.size = lo, max(b.size, hi-lo)
	}
	return b
}

// A moment is a number with its derivative along the branch.
type moment struct{ at, along float64 }

// A Mark is a point and its direction.
type Mark struct {
	// waves and invariants hold the moments of each field, in its weight in the user's metric.
	waves, invariants [][]moment
	// parameters are the first two that are free: the others are determined by the fields.
	parameters []moment
	// factors are [family.Site.Weights]. A step is a gentle arc in that metric alone.
	factors []float64
	// step and gap are those of the site.
	step, gap float64
	// period is that of an orbit, or 0.
	period float64
	// shifts says that the point is one of a continuum of copies.
	shifts bool
}

// Mark reduces a site, whose tangent may be nil.
func (s *Sketch) Mark(site family.Site) Mark {
	p, u, tangent := site.Problem(), site.At.U, site.Tangent
	s.prepare(p, u)
	if tangent == nil {
		tangent = make([]float64, len(u)+len(site.Free))
	}
	m := Mark{factors: site.Weights, step: site.Step, gap: site.Gap, shifts: site.Neutral > 0}
	if i := site.Family.Traits().Period; i > 0 {
		m.period = site.At.Par[i]
	}
	for k, i := range site.Free[:min(2, len(s.set.Free))] {
		weight := math.Sqrt(s.set.ParameterWeights[i])
		m.parameters = append(m.parameters, moment{weight * site.At.Par[i], weight * tangent[len(u)+k]})
	}
	fields := p.Shape().Fields
	for f := range fields {
		waves, invariants := s.moments(u, tangent, f, fields, m.period > 0)
		for _, list := range [...][]moment{waves, invariants} {
			for i := range list {
				weight := math.Sqrt(s.set.FieldWeights[f%len(s.set.FieldWeights)])
				list[i] = moment{weight * list[i].at, weight * list[i].along}
			}
		}
		m.waves, m.invariants = append(m.waves, waves), append(m.invariants, invariants)
	}
	return m
}

// moments returns those of one field. The invariant ones are its mean, its standard
// deviation and its third central moment over the second, which all have its unit.
func (s *Sketch) moments(u, tangent []float64, field, fields int, periodic bool) (waves, invariants []moment) {
	var mean, second, third moment
	waves = make([]moment, waveCount)
	for i := field; i < len(s.weights); i += fields {
		w := s.weights[i]
		mean.at, mean.along = mean.at+w*u[i], mean.along+w*tangent[i]
		for k, wave := range s.waves {
			c := w * wave[i/fields%len(wave)]
			waves[k].at, waves[k].along = waves[k].at+c*u[i], waves[k].along+c*tangent[i]
		}
	}
	spread := 0.0
	for i := field; i < len(s.weights); i += fields {
		w, d, t := s.weights[i], u[i]-mean.at, tangent[i]-mean.along
		second.at, second.along, spread = second.at+w*d*d, second.along+2*w*d*t, spread+w*t*t
		third.at, third.along = third.at+w*d*d*d, third.along+3*w*d*d*t
	}
	invariants = []moment{mean, {0, math.Sqrt(spread)}, {}}
	if deviation := math.Sqrt(second.at); deviation > uniform*math.Abs(mean.at) {
		skew := third.at / second.at
		invariants[1], invariants[2] = moment{deviation, second.along / (2 * deviation)}, moment{skew, (third.along - skew*second.along) / second.at}
	}
	if periodic {
		waves = append(waves, invariants[1:]...)
	}
	return waves, invariants
}

// uniform is the relative deviation of a field that is rounding error.
const uniform = 1e-9
