package space

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
)

// Interpolate returns the values at this space's nodes of a vector of another
// space on the same region.
func (s *Space) Interpolate(from *Space, u []float64) []float64 {
	fields := len(u) / from.Nodes
	out := make([]float64, s.Nodes*fields)
	var carriers [parallel.MaxWorkers]*carrier
	parallel.Chunks(s.Elements(), s.Chunk(), func(worker, first, end int) {
		if carriers[worker] == nil {
			carriers[worker] = &carrier{Sampler: from.NewSampler(u), to: s, out: out, bases: map[[2][3]float64][]float64{}}
		}
		for e := first; e < end; e++ {
			carriers[worker].carry(e)
		}
	})
	return out
}

// A carrier interpolates from its sampler's space to another.
type carrier struct {
	*Sampler
	to  *Space
	out []float64
	// bases holds, for the cubes met so far that lie within an old one, the old
	// basis at each new node. The key is the cube's diagonal in the old one.
	bases map[[2][3]float64][]float64
}

func (c *carrier) carry(e int) {
	from, to, fields := c.s, c.to, len(c.origins)
	source, bases, same := c.container(e)
	for node, x := range to.Ref.Nodes {
		if !to.Owns(e, node) {
			continue
		}
		values := c.out[int(to.Global(e)[node])*fields:][:fields]
		switch patch := to.Mesh.Patch(e); {
		case same && from.Owns(source, node):
			copy(values, c.global[int(from.Global(source)[node])*fields:])
		case bases != nil:
			c.combine(source, bases[node*from.Size():][:from.Size()], values)
		case to.Mesh.Base == from.Mesh.Base:
			old := from.Mesh.Find(int(patch.Cell), patch.ToCell(to.inward(x, 1e-4)))
			c.At(old, from.Mesh.Patch(old).FromCell(patch.ToCell(x)), values)
		default:
			old, local := to.locateIn(from, e, x)
			c.At(old, local, values)
		}
	}
}

// container returns the old element under the centre of a new one, whether the
// two have the same nodes, and their entry of c.bases if they have one.
func (c *carrier) container(e int) (source int, bases []float64, same bool) {
	from, to := c.s, c.to
	if to.Mesh.Base != from.Mesh.Base {
		return 0, nil, false
	}
	patch := to.Mesh.Patch(e)
	source = from.Mesh.Find(int(patch.Cell), patch.ToCell(to.inward([3]float64{}, 1)))
	old := from.Mesh.Patch(source)
	same = *old == *patch && to.Ref.Order == from.Ref.Order
	key := [2][3]float64{old.FromCell(patch.ToCell([3]float64{})), old.FromCell(patch.ToCell([3]float64{1, 1, 1}))}
	if size := key[1][0] - key[0][0]; same || to.Ref.Triangle || size > 1 || size < 1.0/8 || to.Size()*from.Size() > 1<<15 {
		return source, nil, same
	}
	if bases = c.bases[key]; bases == nil {
		bases = make([]float64, to.Size()*from.Size())
		for node, x := range to.Ref.Nodes {
			for a := range x {
				x[a] = key[0][a] + (key[1][a]-key[0][a])*x[a]
			}
			from.Ref.Basis(x, bases[node*from.Size():])
		}
		c.bases[key] = bases
	}
	return source, bases, false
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

// Derivative returns the derivative of a global vector along an axis, at every node.
func (s *Space) Derivative(u []float64, axis int) []float64 {
	fields, n := len(u)/s.Nodes, s.Size()
	out, local, slopes := make([]float64, len(u)), make([]float64, fields*n), make([]float64, s.Ref.Dim)
	var scratch Frame
	for e := range s.Elements() {
		s.polynomials(e, u, local)
		for node, global := range s.Global(e) {
			for f := 0; f < fields && s.Owns(e, node); f++ {
				var jet element.Jet
				for a := range slopes {
					slopes[a] = s.Ref.Stencils[node][1+a].Apply(local[f*n:], local[f*n+node])
				}
				s.Frame(e, node, &scratch).Transform(slopes, &jet)
				out[int(global)*fields+f] = jet[1+axis]
			}
		}
	}
	return out
}
