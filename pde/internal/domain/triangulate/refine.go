package triangulate

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// refine tries once to remove each poor triangle, until there are limit points.
func (t *triangulation) refine(limit int, spare func(i, j int) bool) {
	for i := 0; i < len(t.made) && len(t.points) < limit; i++ {
		if c := t.made[i]; t.has(c) && t.poor(c, spare) {
			t.insert(t.circumcentre(c), c)
		}
	}
}

func (t *triangulation) poor(c [3]int, spare func(i, j int) bool) bool {
	for k := range 3 {
		i, j, z := c[(k+1)%3], c[(k+2)%3], t.points[c[k]]
		angle := math.Abs(patch.Turn(t.points[i]-z, t.points[j]-z))
		if angle > maxAngle || angle < minAngle && (max(i, j) >= len(t.split) || !spare(i, j)) {
			return true
		}
	}
	return false
}

func (t *triangulation) circumcentre(c [3]int) complex128 {
	a, b, d := t.points[c[0]], t.points[c[1]], t.points[c[2]]
	p, q := b-a, d-a
	return round(a + 1i*patch.Scale(0.5/orient(a, b, d), patch.Scale(patch.Dot(q, q), p)-patch.Scale(patch.Dot(p, p), q)))
}

// insert replaces the triangles whose circles hold z, among them first, by a fan
// around z, as Bowyer and Watson do. If z lies beyond an edge of the polygon, or
// in the circle that has the edge for a diameter, it marks that edge instead.
func (t *triangulation) insert(z complex128, first [3]int) {
	if e, blocked := t.walk(z, &first); blocked {
		t.split[e.From] = true
		return
	}
	cavity := [][3]int{first}
	open := []patch.Edge{edge(first[0], first[1]), edge(first[1], first[2]), edge(first[2], first[0])}
	var rim []patch.Edge
	reached := map[int]bool{first[0]: true, first[1]: true, first[2]: true}
	for ; len(open) > 0; open = open[1:] {
		e := open[0]
		a, b := t.points[e.From], t.points[e.To]
		d, inner := t.apex[e.Reversed()]
		switch {
		case !inner && patch.Dot(a-z, b-z) < 0:
			t.split[e.From] = true
			return
		case inner && crowds(z, a, b, t.points[d]):
			if reached[d] {
				return // rounding has closed the cavity around a point
			}
			reached[d] = true
			cavity = append(cavity, [3]int{e.To, e.From, d})
			open = append(open, edge(e.From, d), edge(d, e.To))
		case orient(a, b, z) <= 0:
			return // or it has left a part that z cannot see
		default:
			rim = append(rim, e)
		}
	}
	for _, c := range cavity {
		t.remove(c[0], c[1], c[2])
	}
	t.points = append(t.points, z)
	for _, e := range rim {
		t.add(e.From, e.To, len(t.points)-1)
	}
}

// walk moves c in a straight line to the triangle that holds z, unless an edge of
// the polygon blocks the way.
func (t *triangulation) walk(z complex128, c *[3]int) (e patch.Edge, blocked bool) {
	p := t.points
	// A circumcentre lies beyond one edge at most.
	k := 0
	for k < 3 && orient(p[c[k]], p[c[(k+1)%3]], z) >= 0 {
		k++
	}
	if k == 3 {
		return e, false
	}
	e = edge(c[k], c[(k+1)%3])
	from := round((p[e.From] + p[e.To]) / 2)
	for range t.made {
		d, inner := t.apex[e.Reversed()]
		if !inner {
			return e, true
		}
		*c = [3]int{e.To, e.From, d}
		if orient(from, z, p[d]) > 0 {
			e.To = d
		} else {
			e.From = d
		}
		if orient(p[e.From], p[e.To], z) >= 0 {
			break
		}
	}
	return e, false
}
