package polygon

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// split adds a post to each marked edge that is not too short, and reports whether
// there was one. Cuts that a rotation joins are split alike.
func (s *sector) split(marked []bool, m *patch.Mesh) bool {
	n := len(s.posts)
	facing := s.facing(m)
	added := make([]*station, n)
	rimEnd := slices.IndexFunc(s.posts, func(p post) bool { return !p.rim })
	for i := range n {
		if !marked[i] || added[i] != nil || !s.posts[i].rough && s.length(i) < 100*s.o.box.Slack() {
			continue
		}
		at := s.middle(i)
		if z, ok := facing[i]; ok {
			at = s.foot(i, z)
		}
		if p := s.posts[i]; p.rim && (at.u <= p.u || at.u >= p.end) {
			continue
		}
		added[i] = &at
		if twin := rimEnd + n - 1 - i; !s.posts[i].rim && s.axis == 0 {
			t := patch.Norm(at.z-s.posts[i].z) / s.length(i)
			added[twin] = &station{z: patch.Lerp(s.post(twin+1).z, s.post(twin).z, t)}
		}
	}
	var posts []post
	for i, p := range s.posts {
		if added[i] == nil {
			posts = append(posts, p)
			continue
		}
		q := post{station: *added[i]}
		if p.rim {
			s.lay(&q, p.end)
			s.lay(&p, q.u)
		}
		posts = append(posts, p, q)
	}
	s.posts = posts
	return len(posts) > n
}

// middle returns where to split edge i. Next to a sharp corner that is on one of
// Ruppert's concentric shells, so that splits on its two legs face each other.
func (s *sector) middle(i int) station {
	p, q := s.post(i), s.post(i+1)
	tip, other := p.z, i-1
	if !s.sharp(i) {
		tip, other = q.z, i+1
	}
	length := s.length(i)
	radius := length / 2
	shell := !p.rough && (s.sharp(i) || s.sharp(i+1))
	if shell {
		unit := min(length, s.length(other))
		radius = unit * math.Exp2(math.Round(math.Log2(radius/unit)))
	}
	if !p.rim {
		return station{z: patch.Lerp(tip, p.z+q.z-tip, radius/length)}
	}
	u := s.o.halfway(p.u, p.end)
	if shell {
		u = patch.Bisect(p.u, p.end, func(u float64) bool { return (patch.Norm(s.o.at(u)-tip) < radius) == (tip == p.z) })
	}
	return station{u, s.o.at(u)}
}

// facing returns, for each edge that makes a flat triangle with another post, that
// post. Splitting the edge opposite it gives right angles however thin the domain.
func (s *sector) facing(m *patch.Mesh) map[int]complex128 {
	if m == nil {
		return nil
	}
	n, posts := len(s.posts), map[int]complex128{}
	for _, c := range m.Cells {
		for k, v := range c {
			e, z := c.Edge((k+1)%3), m.Points[v]
			if v < n && e.From < n && e.To == (e.From+1)%n && patch.Turn(m.Points[e.From]-z, m.Points[e.To]-z) > 150*math.Pi/180 {
				posts[e.From] = z
			}
		}
	}
	return posts
}

// foot returns the place on edge i that lies opposite z.
func (s *sector) foot(i int, z complex128) station {
	p, q := s.post(i), s.post(i+1)
	if !p.rim {
		t, _ := patch.Foot(z, p.z, q.z)
		return station{z: patch.Lerp(p.z, q.z, t)}
	}
	return s.o.meet(p.station, station{p.end, q.z}, z, patch.Scale(1/s.length(i), q.z-p.z))
}
