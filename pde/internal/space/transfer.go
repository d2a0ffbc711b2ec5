package space

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/parallel"
)

// A Sampler evaluates a global vector anywhere. It is quickest when calls stay
// in one element, and is not safe for concurrent use.
type Sampler struct {
	s            *Space
	global       []float64
	element      int
	local, basis []float64
}

// NewSampler returns a sampler of a global vector.
func (s *Space) NewSampler(global []float64) *Sampler {
	fields := len(global) / s.Nodes
	return &Sampler{s: s, global: global, element: -1, local: make([]float64, fields*s.Size()), basis: make([]float64, s.Size())}
}

// At writes the fields at a point of an element's reference cell.
func (p *Sampler) At(e int, x [3]float64, fields []float64) {
	if e != p.element {
		p.s.Gather(e, p.global, p.local)
		p.element = e
	}
	n := len(p.basis)
	p.s.Ref.Basis(x, p.basis)
	for f := range len(p.local) / n {
		// Measuring from one of the values keeps a constant exact.
		values, sum := p.local[f*n:(f+1)*n], 0.0
		for i, w := range p.basis {
			sum += w * (values[i] - values[0])
		}
		fields[f] = values[0] + sum
	}
}

// Interpolate returns the values at this space's nodes of a vector of another
// space on the same region.
func (s *Space) Interpolate(from *Space, u []float64) []float64 {
	fields := len(u) / from.Nodes
	out := make([]float64, s.Nodes*fields)
	sameCells := s.Mesh.Base == from.Mesh.Base
	sameNodes := sameCells && s.Ref.Order == from.Ref.Order
	var samplers [parallel.MaxWorkers]*Sampler
	s.EachNode(func(worker, e, node int, _ *Frame) {
		if samplers[worker] == nil {
			samplers[worker] = from.NewSampler(u)
		}
		values := out[int(s.Global(e)[node])*fields:][:fields]
		x := s.Ref.Nodes[node]
		if !sameCells {
			source, local := s.locateIn(from, e, x)
			samplers[worker].At(source, local, values)
			return
		}
		patch := s.Mesh.Patch(e)
		source := from.Mesh.Find(int(patch.Cell), patch.ToCell(s.inward(x, 1e-4)))
		if old := from.Mesh.Patch(source); sameNodes && *old == *patch && from.Owns(source, node) {
			copy(values, u[int(from.Global(source)[node])*fields:])
		} else {
			samplers[worker].At(source, old.FromCell(patch.ToCell(x)), values)
		}
	})
	return out
}

// locateIn finds a point of an element in a space with other base cells. Two
// meshes may approximate one boundary differently, so a point that falls
// outside moves towards its element's centre.
func (s *Space) locateIn(other *Space, e int, x [3]float64) (source int, local [3]float64) {
	for _, share := range []float64{0, 1e-6, 1e-3, 0.03, 0.3, 1} {
		if source, local, ok := other.Mesh.Locate(s.Mesh.Map(e, s.inward(x, share)).X); ok {
			return source, local
		}
	}
	return other.nearest(s.Mesh.Map(e, x).X), other.inward(x, 1)
}

// nearest returns the element whose centre is nearest to a place.
func (s *Space) nearest(place [3]float64) int {
	distances := make([]float64, s.Elements())
	for e := range distances {
		centre := s.Centre(e)
		distances[e] = floats.Distance(centre[:], place[:], 2)
	}
	return floats.MinIdx(distances)
}

// Centre returns the middle of an element.
func (s *Space) Centre(e int) [3]float64 { return s.Mesh.Map(e, s.inward([3]float64{}, 1)).X }

// inward moves a reference point by a share of its way to the cell's centre.
func (s *Space) inward(x [3]float64, share float64) [3]float64 {
	centre := 0.5
	if s.Ref.Triangle {
		centre = 1.0 / 3
	}
	for a := range s.Ref.Dim {
		x[a] += share * (centre - x[a])
	}
	return x
}
