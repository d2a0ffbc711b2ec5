package polygon

import (
	"errors"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// assemble joins the images of the sector's mesh, and lays the boundary of the
// result on the outline itself, so that the domain is exact even if its symmetry
// is not.
func (s *sector) assemble(part *patch.Mesh) (*patch.Mesh, error) {
	m := patch.NewMesh(nil, nil)
	where := map[int]float64{} // the parameter of each point on the outline
	var seam []int             // the points on cuts
	var images []complex128    // where the motions put the points
	for _, g := range s.motions() {
		index := make([]int, len(part.Points))
		for i, z := range part.Points {
			z = g.apply(z)
			if i < len(s.posts) && (!s.post(i).rim || !s.post(i-1).rim) {
				if k := slices.IndexFunc(seam, func(v int) bool { return patch.Norm(images[v]-z) <= s.o.box.Slack() }); k >= 0 {
					index[i] = seam[k]
					continue
				}
				seam = append(seam, len(m.Points))
			}
			index[i], images = m.Add(z), append(images, z)
			if i < len(s.posts) && (s.post(i).rim || s.post(i-1).rim) {
				at := s.settle(s.post(i), z)
				m.Points[index[i]], where[index[i]] = at.z, math.Mod(at.u, s.o.period())
			}
		}
		for _, c := range part.Cells {
			cell := patch.Cell{index[c[0]], index[c[1]], index[c[2]]}
			if g.mirror {
				slices.Reverse(cell)
			}
			m.Cells = append(m.Cells, cell)
		}
	}
	if err := s.o.dress(m, where); err != nil {
		return nil, err
	}
	return m, m.Check()
}

// settle returns the place on the outline for z, an image of a post.
func (s *sector) settle(p *post, z complex128) station {
	switch {
	case p.corner:
		i, _ := s.o.nearestCorner(z)
		return s.o.corners[i]
	case z == p.z && !p.turns:
		return p.station
	}
	return s.o.nearest(z)
}

// dress names and bends the boundary edges of a mesh, whose points lie at the
// given parameters. It makes sure that they go once round the outline.
func (o *outline) dress(m *patch.Mesh, where map[int]float64) error {
	total := 0.0
	for _, e := range m.Boundary() {
		u0, from := where[e.From]
		u1, to := where[e.To]
		if u1 <= u0 {
			u1 += o.period()
		}
		if total += u1 - u0; !from || !to || total > o.period()*(1+1e-9) {
			return errors.New("the mesh does not follow the polygon")
		}
		p := o.pieceAt((u0 + u1) / 2)
		m.Sides[e] = p.side
		if p.path != nil {
			bulge, miss := o.fit(u0, u1)
			if miss > 64*o.noise {
				return errors.New("the function Curve is not smooth near " + patch.Place(m.Points[e.From]))
			}
			m.Bend(e, bulge)
		}
	}
	return nil
}
