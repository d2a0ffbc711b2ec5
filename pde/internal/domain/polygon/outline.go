package polygon

import (
	"math"
	"slices"
	"sort"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// A piece is a smooth part of the boundary.
type piece struct {
	side     string
	from, to complex128
	path     func(s float64) complex128 // on [0, 1]; nil if straight
	edge     int                        // the edge, from 1, as the user listed it
}

func (p *piece) at(s float64) complex128 {
	switch {
	case p.path != nil:
		return p.path(s)
	case s == 1:
		return p.to
	}
	return patch.Lerp(p.from, p.to, s)
}

// part returns the stretch of the piece from s0 to s1, which may run backwards.
func (p piece) part(s0, s1 float64) piece {
	q := p
	q.from, q.to = p.at(s0), p.at(s1)
	if p.path != nil {
		q.path = func(s float64) complex128 { return p.path(min(max((1-s)*s0+s*s1, 0), 1)) }
	}
	return q
}

// A station is a place on an outline.
type station struct {
	u float64
	z complex128
}

// An outline is a closed boundary with one parameter u, which runs from i to
// i+1 along piece i, and then round and round.
type outline struct {
	pieces  []piece
	corners []station // where the mesh must have a vertex
	// trail is a polyline from u = 0 to the end, close enough to the boundary
	// for any search to start from. It has a station at each whole u.
	trail []station
	box   patch.Box
	noise float64 // how well a series can match the curved pieces
}

// period returns the range of u once round.
func (o *outline) period() float64 { return float64(len(o.pieces)) }

// pieceAt returns the piece that leaves u.
func (o *outline) pieceAt(u float64) *piece {
	n := len(o.pieces)
	return &o.pieces[(int(math.Floor(u))%n+n)%n]
}

// at returns the place at u.
func (o *outline) at(u float64) complex128 { return o.pieceAt(u).at(u - math.Floor(u)) }

// before is like at, but for a whole u it gives the end of the piece that
// arrives. Two curves may miss each other slightly.
func (o *outline) before(u float64) complex128 {
	if u == math.Floor(u) {
		return o.pieceAt(u - 1).at(1)
	}
	return o.at(u)
}

func (o *outline) curved() bool {
	return slices.ContainsFunc(o.pieces, func(p piece) bool { return p.path != nil })
}

// stretch returns the trail from u0 to u1, with stations at both.
func (o *outline) stretch(u0, u1 float64) []station {
	list := []station{{u0, o.at(u0)}}
	lap := o.period() * math.Floor(u0/o.period())
	for i := sort.Search(len(o.trail), func(i int) bool { return o.trail[i].u+lap > u0 }); ; i++ {
		if i == len(o.trail) {
			i, lap = 1, lap+o.period()
		}
		if o.trail[i].u+lap >= u1 {
			return append(list, station{u1, o.before(u1)})
		}
		list = append(list, station{o.trail[i].u + lap, o.trail[i].z})
	}
}

// halfway returns the place that about halves the length from u0 to u1.
func (o *outline) halfway(u0, u1 float64) float64 {
	way := o.stretch(u0, u1)
	left := 0.0
	for i, b := range way[1:] {
		left += patch.Norm(b.z-way[i].z) / 2
	}
	for i, b := range way[1:] {
		a := way[i]
		step := patch.Norm(b.z - a.z)
		if left < step {
			return a.u + (b.u-a.u)*left/step
		}
		left -= step
	}
	return (u0 + u1) / 2
}

// meet returns where the outline between two stations meets the line through z
// at right angles to the unit vector dir, or else the nearer station. It uses the
// Illinois method, and ends with a chord so short that it is the curve: the user's
// parameter may have zero or infinite speed.
func (o *outline) meet(a, b station, z, dir complex128) station {
	fa, fb := patch.Dot(a.z-z, dir), patch.Dot(b.z-z, dir)
	if fa*fb >= 0 {
		if math.Abs(fa) <= math.Abs(fb) {
			return a
		}
		return b
	}
	enough := 1e-17 * (fa - fb) * (fa - fb)
	for i, weight := 0, fa; i < 200 && -fa*fb > enough; i++ {
		u := b.u + (a.u-b.u)*fb/(fb-weight)
		if i%8 == 7 || u == a.u || u == b.u {
			u = (a.u + b.u) / 2
		}
		if u == a.u || u == b.u {
			break
		}
		c := station{u, o.at(u)}
		fc := patch.Dot(c.z-z, dir)
		if weight /= 2; fc*fb < 0 {
			a, fa, weight = b, fb, fb
		}
		b, fb = c, fc
	}
	t := fb / (fb - fa)
	return station{b.u + t*(a.u-b.u), patch.Lerp(b.z, a.z, t)}
}

// nearest returns the place on the outline next to z: exactly z if it lies there.
func (o *outline) nearest(z complex128) station {
	reach := math.Inf(1)
	for _, s := range o.trail {
		reach = min(reach, patch.Dot(s.z-z, s.z-z))
	}
	reach = math.Sqrt(reach)
	best, least := o.trail[0], math.Inf(1)
	for i, b := range o.trail[1:] {
		a := o.trail[i]
		length := patch.Norm(b.z - a.z)
		if _, d := patch.Foot(z, a.z, b.z); d > min(reach, least)+0.05*length || length == 0 {
			continue
		}
		s := o.meet(a, b, z, patch.Scale(1/length, b.z-a.z))
		if d := patch.Norm(s.z - z); d < least {
			best, least = s, d
		}
	}
	return best
}

// nearestCorner returns the index of the corner next to z and its distance,
// which is infinite if there is none.
func (o *outline) nearestCorner(z complex128) (index int, distance float64) {
	distance = math.Inf(1)
	for i, c := range o.corners {
		if d := patch.Norm(c.z - z); d < distance {
			index, distance = i, d
		}
	}
	return index, distance
}

// places returns the points of the stations.
func places(list []station) []complex128 {
	points := make([]complex128, len(list))
	for i, s := range list {
		points[i] = s.z
	}
	return points
}

// area returns the signed area of a closed polyline.
func area(points []complex128) float64 {
	sum := 0.0
	for i, z := range points {
		sum += patch.Cross(z-points[0], points[(i+1)%len(points)]-points[0])
	}
	return sum / 2
}
