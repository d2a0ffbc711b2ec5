package polygon

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// A crossing is a place where two edges of a closed polyline meet, other than at
// a vertex that they share. Edge i leaves point i.
type crossing struct {
	edges [2]int
	at    complex128
}

// crossings returns places where a closed polyline comes within slack of itself:
// none if it is simple, and no more than it has edges.
func crossings(points []complex128, slack float64) []crossing {
	n := len(points)
	boxes, order := make([]patch.Box, n), make([]int, n)
	for i, z := range points {
		boxes[i], order[i] = patch.BoxOf(z, points[(i+1)%n]).Grow(slack), i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(real(boxes[i].Lo), real(boxes[j].Lo)) })
	var found []crossing
	for k, i := range order {
		for _, j := range order[k+1:] {
			a, b := boxes[i], boxes[j]
			if real(b.Lo) > real(a.Hi) {
				break
			}
			if imag(b.Lo) > imag(a.Hi) || imag(a.Lo) > imag(b.Hi) {
				continue
			}
			if at, ok := contact(points, i, j, slack); ok {
				found = append(found, crossing{[2]int{min(i, j), max(i, j)}, at})
				break
			}
		}
	}
	return found
}

// contact returns where edges i and j touch or cross.
func contact(points []complex128, i, j int, slack float64) (complex128, bool) {
	next := func(k int) int { return (k + 1) % len(points) }
	for _, test := range [4][2]int{{i, j}, {next(i), j}, {j, i}, {next(j), i}} {
		if v, e := test[0], test[1]; v != e && v != next(e) {
			if _, d := patch.Foot(points[v], points[e], points[next(e)]); d <= slack {
				return points[v], true
			}
		}
	}
	if next(i) == j || next(j) == i {
		return 0, false
	}
	a, b, c, d := points[i], points[next(i)], points[j], points[next(j)]
	fa, fb := patch.Cross(d-c, a-c), patch.Cross(d-c, b-c)
	if fa*fb >= 0 {
		return 0, false
	}
	// Edges on one line have signs that are mere rounding, so measure.
	at := patch.Lerp(a, b, fa/(fa-fb))
	_, distance := patch.Foot(at, c, d)
	return at, distance <= slack
}

// checkSimple reports where the outline crosses or touches itself. The chords of
// curves that come close may cross though the curves do not, so it halves them
// until they part or are very short.
func (o *outline) checkSimple() error {
	trail := slices.Clone(o.trail)
	for {
		found := crossings(places(trail[:len(trail)-1]), 8*o.box.Ulp())
		if len(found) == 0 {
			return nil
		}
		var extra []station
		for _, c := range found {
			longest, split := fine*o.box.Size(), -1.0
			for _, i := range c.edges {
				u := (trail[i].u + trail[i+1].u) / 2
				if length := patch.Norm(trail[i+1].z - trail[i].z); o.pieceAt(u).path != nil && length > longest && u > trail[i].u && u < trail[i+1].u {
					longest, split = length, u
				}
			}
			if split < 0 || len(trail) > 4*len(o.trail)+1000 {
				return crossingError(o.pieceAt(trail[c.edges[0]].u), o.pieceAt(trail[c.edges[1]].u), c.at)
			}
			extra = append(extra, station{split, o.at(split)})
		}
		trail = append(trail, extra...)
		slices.SortFunc(trail, func(a, b station) int { return cmp.Compare(a.u, b.u) })
		trail = slices.Compact(trail)
	}
}

func crossingError(p, q *piece, at complex128) error {
	if p == q {
		return fmt.Errorf("the polygon crosses or touches itself at %s, where %v meets itself; check Curve", patch.Place(at), p)
	}
	cure := "list the vertices in their order along the boundary"
	if p.path != nil || q.path != nil {
		cure = "check that Curve bends the right way"
	}
	return fmt.Errorf("the polygon crosses or touches itself at %s, where %v meets %v; %s", patch.Place(at), p, q, cure)
}

// String names the piece's edge for a message.
func (p *piece) String() string {
	name := ""
	if p.side != Unnamed {
		name = fmt.Sprintf("side %q, ", p.side)
	}
	return fmt.Sprintf("edge %d (%sfrom %s to %s)", p.edge, name, patch.Place(p.from), patch.Place(p.to))
}
