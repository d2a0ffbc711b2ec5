package space

import "gonum.org/v1/gonum/floats"

// A Sampler evaluates a global vector anywhere. It is quickest when calls stay
// in one element, and is not safe for concurrent use.
type Sampler struct {
	s                     *Space
	global                []float64
	element               int
	origins, local, basis []float64
}

// NewSampler returns a sampler of a global vector.
func (s *Space) NewSampler(global []float64) *Sampler {
	fields := len(global) / s.Nodes
	return &Sampler{
		s: s, global: global, element: -1,
		origins: make([]float64, fields), local: make([]float64, fields*s.Size()), basis: make([]float64, s.Size()),
	}
}

// At writes the fields at a point of an element's reference cell.
func (p *Sampler) At(e int, x [3]float64, fields []float64) {
	p.s.Ref.Basis(x, p.basis)
	p.combine(e, p.basis, fields)
}

// combine writes the fields at the point where the cardinal polynomials of an
// element have the given values.
func (p *Sampler) combine(e int, basis, fields []float64) {
	n := len(basis)
	if e != p.element {
		// Measuring from one of the values keeps a constant exact.
		p.s.polynomials(e, p.global, p.local)
		for f := range p.origins {
			p.origins[f] = p.local[f*n]
			floats.AddConst(-p.origins[f], p.local[f*n:(f+1)*n])
		}
		p.element = e
	}
	for f, origin := range p.origins {
		fields[f] = origin + floats.Dot(basis, p.local[f*n:(f+1)*n])
	}
}
