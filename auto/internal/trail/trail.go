// Package trail recognizes places that have been visited, on whatever mesh. An
// [Atlas] reduces a point of a branch to a [Mark]: its parameters and a few
// moments of its fields. The reduction is linear, so the cubic through two
// marks follows the branch as closely as that through the points themselves.
package trail

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const moments = 10

// An Atlas makes marks that can be compared. The zero value is ready for use.
type Atlas struct {
	box box
	// waves are plane waves that share no symmetry with any domain, times the
	// quadrature weights, on the mesh that has those weights.
	waves   [moments][]float64
	weights []float64
}

// A box is the place and size of a domain.
type box struct {
	corner [3]float64
	size   float64
}

// survey makes the waves of a problem, unless they are the current ones.
func (a *Atlas) survey(p problem.Problem, u []float64) {
	shape := p.Shape()
	if slices.Equal(shape.Weights, a.weights) {
		return
	}
	a.weights = shape.Weights
	nodes := p.Snapshot(u, nil)
	dim, fields := nodes.Dim, shape.Fields
	if a.box.size == 0 {
		a.box = enclose(nodes.Places, dim)
	}
	for k := range a.waves {
		wave := make([]float64, min(len(shape.Weights), len(nodes.Places)/dim*fields))
		random := vec.Random(make([]float64, 3+fields), uint64(k+1))
		for i := range wave {
			phase := math.Pi * random[3+i%fields]
			for d, x := range nodes.Places[i/fields*dim:][:dim] {
				phase += 9 * random[d] * (x - a.box.corner[d]) / a.box.size
			}
			wave[i] = shape.Weights[i] * math.Cos(phase)
		}
		a.waves[k] = wave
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

// A Mark is a point and its direction: the moments, then the free parameters.
type Mark struct {
	at, along []float64
	// Boost, if above 1, is the weight that the fields had in the step to here. A
	// step is a gentle arc in that metric alone.
	Boost float64
}

// stretch returns the mark with its moments multiplied by a factor.
func (m Mark) stretch(factor float64) Mark {
	m = Mark{at: slices.Clone(m.at), along: slices.Clone(m.along)}
	floats.Scale(factor, m.at[:moments])
	floats.Scale(factor, m.along[:moments])
	if length := floats.Norm(m.along, 2); length > 0 {
		floats.Scale(1/length, m.along)
	}
	return m
}

// Mark reduces a state with its tangent, which holds du and then the change of
// each free parameter. Only the first two free parameters are kept: the others
// are determined by the fields.
func (a *Atlas) Mark(p problem.Problem, at problem.State, free []int, tangent []float64) Mark {
	a.survey(p, at.U)
	var m Mark
	for _, wave := range a.waves {
		m.at = append(m.at, floats.Dot(wave, at.U[:len(wave)]))
		m.along = append(m.along, floats.Dot(wave, tangent[:len(wave)]))
	}
	for k, i := range free[:min(2, len(free))] {
		m.at, m.along = append(m.at, at.Par[i]), append(m.along, tangent[len(at.U)+k])
	}
	if length := floats.Norm(m.along, 2); length > 0 {
		floats.Scale(1/length, m.along)
	}
	return m
}

// Near reports whether two marks differ by at most the relative slack, where
// sizes below least count as least.
func (m Mark) Near(other Mark, slack, least float64) bool {
	return floats.Distance(m.at, other.at, 2) <= slack*max(least, floats.Norm(m.at, 2))
}

// Between reports whether the branch from a to b passes through m. The slack is
// the relative difference to allow between meshes. It returns the fraction of
// the way, and the cosine between the branch there and the direction of m.
func (m Mark) Between(a, b Mark, slack float64) (fraction, cosine float64, ok bool) {
	if boost := b.Boost; boost > 1 {
		m, a, b = m.stretch(boost), a.stretch(boost), b.stretch(boost)
	}
	length := floats.Distance(a.at, b.at, 2)
	if length == 0 || floats.Distance(a.at, m.at, 2) > 1.1*length || floats.Distance(b.at, m.at, 2) > 1.1*length {
		return 0, 0, false
	}
	turn := floats.Distance(a.along, b.along, 2)
	length *= 1 + turn*turn/16 // the length of tangents that best draws a circle
	size := len(m.at)
	miss, slope, chord, bulge := make([]float64, size), make([]float64, size), make([]float64, size), make([]float64, size)
	floats.SubTo(chord, b.at, a.at)
	floats.Scale(length, floats.SubTo(bulge, b.along, a.along))
	f := 0.5
	for range 8 {
		g := 1 - f
		for i := range miss {
			from, to := length*a.along[i], length*b.along[i]
			miss[i] = m.at[i] - a.at[i] - f*f*(3-2*f)*chord[i] - f*g*(g*from-f*to)
			slope[i] = 6*f*g*chord[i] + g*(1-3*f)*from + f*(3*f-2)*to
		}
		fraction = f
		f = max(0, min(1, f+floats.Dot(miss, slope)/floats.Dot(slope, slope)))
	}
	// Fields and parameters have different units, so each must agree by itself.
	for _, part := range [...][2]int{{0, moments}, {moments, size}} {
		norm := func(v []float64) float64 { return floats.Norm(v[part[0]:part[1]], 2) }
		if norm(miss) > 1e-2*norm(bulge)+1e-3*norm(chord)+slack*norm(m.at)+1e-13 {
			return 0, 0, false
		}
	}
	return fraction, floats.Dot(slope, m.along) / floats.Norm(slope, 2), true
}
