package polygon

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
	"github.com/pdeauto/pdeauto/pde/internal/domain/triangulate"
)

const (
	// A corner is sharp below this angle.
	sharpAngle = 59 * math.Pi / 180
	// Below this angle, the triangle in a corner is inaccurate unless it is small.
	slenderAngle = 6 * math.Pi / 180
	// No triangle may have a greater angle than this, even if edges run out.
	flatAngle = 170 * math.Pi / 180
	// maxRounds bounds how often edges are split. Each round halves the shortest.
	maxRounds = 100
)

// A post is a vertex of a sector's boundary, with the edge that leaves it.
type post struct {
	station
	corner bool // of the outline
	turns  bool // the sector's boundary has a corner here
	rim    bool // the edge follows the outline, as far as end; else it is a cut
	end    float64
	bulge  patch.Bulge
	rough  bool // the edge is not yet gentle
}

// A sector is the part of a domain whose images under a symmetry make the whole.
// Its posts run along the outline, then back by straight cuts.
type sector struct {
	o *outline
	symmetry
	posts []post
}

// triangulate meshes one sector, splitting its edges until the triangles are good
// or too many, and copies it.
func (o *outline) triangulate(g symmetry) (*patch.Mesh, error) {
	s := o.sector(g)
	budget := 2000 + 8*len(s.posts)
	for round := 0; ; round++ {
		mesh, split, err := s.attempt(8 * budget)
		if err != nil {
			return nil, err
		}
		if round < maxRounds && len(s.posts) < budget && s.split(split, mesh) {
			continue
		}
		if mesh == nil {
			return nil, tooThin(s.posts[slices.Index(split, true)].z)
		}
		for _, c := range mesh.Cells {
			if p := mesh.Patch(c); widest(&p) > flatAngle {
				return nil, tooThin(p.At(p.Middle()))
			}
		}
		return s.assemble(mesh)
	}
}

func tooThin(z complex128) error {
	return fmt.Errorf("the polygon is too thin to mesh near %s, or almost touches itself there; widen it, stretch a coordinate in the equations, or mesh it with Gmsh", patch.Place(z))
}

// sector cuts the domain along two mirrors next to each other, or, if there are
// only rotations, along the shortest way from the centre and its image.
func (o *outline) sector(g symmetry) *sector {
	s := &sector{o: o, symmetry: g}
	var first, last post
	switch {
	case g.axis != 0:
		first, last = s.crossing(g.axis), s.crossing(g.axis*root(1, 2*g.order))
	case g.order > 1:
		near := o.nearest(g.centre)
		first = s.postAt(near, max(2*g.tolerance, 0.25*patch.Norm(near.z-g.centre)))
		image := motion{g.centre, root(1, g.order), false}.apply(first.z)
		last = s.postAt(o.nearest(image), 2*g.tolerance)
		last.z = image
	default:
		first = s.postAt(o.trail[0], math.MaxFloat64)
		last = first
	}
	if last.u <= first.u {
		last.u += o.period()
	}
	s.posts = []post{first}
	for _, lap := range []float64{0, o.period()} {
		for _, c := range o.corners {
			if c.u += lap; c.u > first.u && c.u < last.u {
				s.posts = append(s.posts, post{station: c, corner: true, turns: true})
			}
		}
	}
	s.posts = append(s.posts, last)
	for i := range len(s.posts) - 1 {
		s.lay(&s.posts[i], s.posts[i+1].u)
	}
	switch {
	case g.order > 1:
		s.posts = append(s.posts, post{station: station{z: g.centre}, turns: true})
	case g.axis == 0:
		s.posts = s.posts[:len(s.posts)-1]
	}
	return s
}

// postAt returns a post at the station, or at a corner within reach of it.
func (s *sector) postAt(at station, reach float64) post {
	if i, d := s.o.nearestCorner(at.z); d <= reach {
		return post{station: s.o.corners[i], corner: true, turns: true}
	}
	return post{station: at, turns: true}
}

// crossing returns the post at which a mirror leaves the domain in the direction
// dir. A simple curve meets a mirror of its own just twice.
func (s *sector) crossing(dir complex128) post {
	trail := s.o.trail
	i := 1
	for i < len(trail)-1 && (patch.Cross(dir, trail[i-1].z-s.centre) >= 0 || patch.Cross(dir, trail[i].z-s.centre) < 0) {
		i++
	}
	p := s.postAt(s.o.meet(trail[i-1], trail[i], s.centre, 1i*dir), 2*s.tolerance)
	p.z = s.centre + patch.Scale(patch.Dot(p.z-s.centre, dir), dir)
	p.u = math.Mod(p.u, s.o.period())
	return p
}

// lay makes a post's edge follow the outline up to end.
func (s *sector) lay(p *post, end float64) {
	bulge, gentle := s.o.gentle(p.u, end)
	p.rim, p.end, p.bulge, p.rough = true, end, bulge, !gentle
}

// post returns post i, counting round and round.
func (s *sector) post(i int) *post { return &s.posts[(i+len(s.posts))%len(s.posts)] }

func (s *sector) length(i int) float64 { return patch.Norm(s.post(i+1).z - s.post(i).z) }

// sharp reports whether the chords meet in a sharp corner at post i.
func (s *sector) sharp(i int) bool {
	p := s.post(i)
	angle := patch.Turn(s.post(i+1).z-p.z, s.post(i-1).z-p.z)
	return p.turns && angle >= 0 && angle < sharpAngle
}

// attempt triangulates the sector as it stands, and marks the edges that should
// be split. The mesh is nil if they must be.
func (s *sector) attempt(room int) (m *patch.Mesh, split []bool, err error) {
	points := make([]complex128, len(s.posts))
	for i, p := range s.posts {
		points[i] = p.z
	}
	if split, err = s.obstacles(points); err != nil || slices.Contains(split, true) {
		return nil, split, err
	}
	r, err := triangulate.Polygon(points, room, s.acrossSharpCorner())
	if err != nil {
		return nil, nil, err
	}
	m = patch.NewMesh(r.Points, r.Triangles)
	for i, p := range s.posts {
		m.Bend(patch.Edge{From: i, To: (i + 1) % len(points)}, p.bulge)
	}
	if slices.Contains(r.Split, true) {
		return m, r.Split, nil
	}
	for _, c := range m.Cells {
		if p := m.Patch(c); p.Terms() > 0 && !shapely(&p, s.cusp(c, &p)) {
			for k, v := range c {
				if len(p.Bulges[k]) > 0 {
					split[v] = true
				}
			}
		}
	}
	return m, split, nil
}

// obstacles marks the curved edges that are not gentle, or whose chords keep the
// points from being a simple polygon.
func (s *sector) obstacles(points []complex128) ([]bool, error) {
	split := make([]bool, len(points))
	for i, p := range s.posts {
		split[i] = p.rough
	}
	if slices.Contains(split, true) {
		return split, nil
	}
	for _, c := range crossings(points, 8*s.o.box.Ulp()) {
		i, j := c.edges[0], c.edges[1]
		if s.posts[i].bulge == nil || s.posts[j].bulge != nil && s.length(j) > s.length(i) {
			i = j
		}
		if s.posts[i].bulge == nil {
			return nil, tooThin(c.at)
		}
		split[i] = true
	}
	if !slices.Contains(split, true) && area(points) <= 0 {
		for i, p := range s.posts {
			split[i] = p.bulge != nil
		}
		if !slices.Contains(split, true) {
			return nil, errors.New("the polygon has no area")
		}
	}
	return split, nil
}

// acrossSharpCorner returns a test of whether two posts lie on the two legs of a
// sharp corner, where a slender triangle may join them. In a needle only the one at
// the tip may, since that alone is cut into stable cells.
func (s *sector) acrossSharpCorner() func(i, j int) bool {
	// The corners at which a post's leg ends and begins. A corner is on both legs.
	n := len(s.posts)
	ahead, behind := make([]int, n), make([]int, n)
	for i, corner := 0, 0; i < 2*n; i++ {
		if behind[i%n] = corner; s.posts[i%n].turns {
			corner = i % n
		}
	}
	for i, corner := 2*n-1, 0; i >= 0; i-- {
		if ahead[i%n] = corner; s.posts[i%n].turns {
			corner = i % n
		}
	}
	across := func(i, j int) bool {
		tip := ahead[i]
		if tip != behind[j] || !s.sharp(tip) {
			return false
		}
		angle := s.angle(tip)
		if angle >= patch.Needle || angle < patch.Hair {
			return true
		}
		from := func(k int) float64 { return patch.Norm(s.posts[k].z - s.posts[tip].z) }
		small := from(i) <= cmp.Or(max(from(ahead[tip]), from(behind[tip])), s.o.box.Size())/7
		return (i+1)%n == tip && (tip+1)%n == j && (small || angle >= slenderAngle)
	}
	return func(i, j int) bool { return across(i, j) || across(j, i) }
}

// angle returns the angle between the tangents at post i.
func (s *sector) angle(i int) float64 {
	before, p := s.post(i-1), s.post(i)
	_, in := before.bulge.Along(before.z, p.z, 1)
	_, out := p.bulge.Along(p.z, s.post(i+1).z, 0)
	return patch.Turn(out, -in)
}

// cusp reports whether a triangle fills a corner of the sector whose angle is
// next to nothing beside that between the chords.
func (s *sector) cusp(c patch.Cell, p *patch.Patch) bool {
	n := len(s.posts)
	for k, v := range c {
		next, last := c[(k+1)%3], c[(k+2)%3]
		if v < n && next == (v+1)%n && last == (v+n-1)%n &&
			p.Angle(k) < 0.2*patch.Turn(s.posts[next].z-s.posts[v].z, s.posts[last].z-s.posts[v].z) {
			return true
		}
	}
	return false
}

// widest returns the greatest angle of a triangle.
func widest(p *patch.Patch) float64 { return max(p.Angle(0), p.Angle(1), p.Angle(2)) }

// shapely reports whether a curved triangle is near enough to its chords. At a
// cusp the determinant must vanish, so there it need only be positive inside the
// triangle, and inside the quadrilaterals that it may be cut into.
func shapely(p *patch.Patch, cusp bool) bool {
	if widest(p) > 135*math.Pi/180 {
		return false
	}
	if least, most := p.Jacobians(0); !cusp && least < 0.4*most {
		return false
	}
	chords := patch.Patch{N: 3, Corners: p.Corners}
	for k := range 3 {
		if !cusp && p.Angle(k) < patch.Needle && chords.Angle(k) > 1.2*patch.Needle {
			return false // the curve makes it a needle
		}
	}
	cell := patch.Cell{0, 1, 2}
	m := patch.NewMesh(slices.Clone(p.Corners[:3]), []patch.Cell{cell})
	for k := range cell {
		m.Bend(cell.Edge(k), p.Bulges[k])
	}
	whole := m.Check()
	m.Uniform(4)
	return whole == nil && m.Check() == nil
}
