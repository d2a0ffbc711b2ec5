package interval

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Sample returns the vector that interpolates a function of the place.
func (s *Space) Sample(function func(x float64, u []float64)) []float64 {
	u, next := make([]float64, s.unknowns), 0
	s.eachNode(func(_ int, _, x float64) {
		function(x, u[next:][:s.fields])
		next += s.fields
	})
	// The nodes that determine no polynomial take its values.
	a, at := s.coefficients(nil, u), newJet(len(s.basis.nodes))
	next = 0
	s.eachNode(func(e int, t, _ float64) {
		at.set(t, 0)
		for f := range s.fields {
			if !slices.Contains(s.offsets[f], next-e*s.size) {
				u[next] = s.derivative(a, e, f, &at, 0)
			}
			next++
		}
	})
	return u
}

// A Sampler evaluates one vector. It is not safe for concurrent use.
type Sampler struct {
	space        *Space
	coefficients []float64
	at           jet
}

// NewSampler returns a sampler of u.
func (s *Space) NewSampler(u []float64) *Sampler {
	return &Sampler{s, s.coefficients(nil, u), newJet(len(s.basis.nodes))}
}

// At writes the fields at a point of an element into u.
func (p *Sampler) At(e int, local [3]float64, u []float64) {
	p.at.set(local[0], 0)
	for f := range p.space.fields {
		u[f] = p.space.derivative(p.coefficients, e, f, &p.at, 0)
	}
}

// AtPlace writes the fields at x into u.
func (p *Sampler) AtPlace(x float64, u []float64) {
	e, t := p.space.locate(x)
	p.At(e, [3]float64{t}, u)
}

// bounds returns the least and the greatest nodal value of each field.
func (s *Space) bounds(u []float64) (lowest, highest []float64) {
	lowest, highest = slices.Clone(u[:s.fields]), slices.Clone(u[:s.fields])
	for i, value := range u[:s.unknowns] {
		f := i % s.fields
		lowest[f], highest[f] = math.Min(lowest[f], value), math.Max(highest[f], value)
	}
	floats.AddConst(0, lowest) // turns −0 into 0
	floats.AddConst(0, highest)
	return lowest, highest
}
