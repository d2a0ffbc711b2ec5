package figure

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
)

// A pin is a marker on the page, for the marks of one kind that fall there:
// symmetric branches often coincide in a diagram.
type pin struct {
	at    vg.Point
	marks []diagram.Mark
}

func (p pin) rank() int { return palette.MarkerOf(p.marks[0].Kind).Rank }

// name returns "BP2", "BP2,5" for several marks, or "BP2?" for an artefact of
// the mesh. Routine points go by their labels.
func (p pin) name() string {
	const most = 3
	name := ""
	if p.rank() > 0 {
		name = p.marks[0].Kind.String()
	}
	for i, m := range p.marks {
		if i == most {
			return name + "…"
		}
		if i > 0 {
			name += ","
		}
		if p.rank() > 0 {
			name += strconv.Itoa(m.Ordinal)
		} else {
			name += strconv.Itoa(m.Label)
		}
		if m.Artefact {
			name += "?"
		}
	}
	return name
}

type pins []pin

func (ps *pins) add(m diagram.Mark, at vg.Point) {
	for i, p := range *ps {
		if p.marks[0].Kind == m.Kind && distance(p.at, at) < 0.5 {
			// The studies of a sweep have the same names.
			if !slices.ContainsFunc(p.marks, func(old diagram.Mark) bool { return old.Ordinal == m.Ordinal }) {
				(*ps)[i].marks = append((*ps)[i].marks, m)
			}
			return
		}
	}
	*ps = append(*ps, pin{at, []diagram.Mark{m}})
}

// draw draws the markers, and beside each its name if there is room for it.
func (ps pins) draw(p *pen, r *room, named bool) {
	slices.SortStableFunc(ps, func(a, b pin) int { return cmp.Compare(b.rank(), a.rank()) })
	for _, pin := range ps {
		r.occupy(grow(vg.Rectangle{Min: pin.at, Max: pin.at}, 2+0.7*vg.Length(pin.rank())), taken)
	}
	var names []text
	var boxes []vg.Rectangle
	for _, pin := range ps {
		if !named {
			break
		}
		t := p.text(pin.name(), labelSize)
		reaches := []vg.Length{5, 6.5, 11, 15, 20, 27, 36, 48}
		if pin.rank() == 0 { // not worth a long leader
			reaches = reaches[:3]
		}
		box, leader, ok := r.find(pin.at, vg.Point{X: t.width(), Y: t.height()}, reaches, ps)
		if !ok {
			continue
		}
		r.occupy(grow(box, 1), taken)
		r.trace(taken, leader)
		p.stroke(solid(ink, 0.35), leader)
		names, boxes = append(names, t), append(boxes, box)
	}
	for i, box := range boxes { // as a last resort, a line passes behind a name
		p.fill(paper, corners(grow(box, 0.7)))
		names[i].draw(box.Min, 0, 0)
	}
	for _, pin := range slices.Backward(ps) {
		drawMarker(p, pin.marks[0].Kind, pin.at)
	}
}

// What a square point of the frame holds, as the cost of writing over it.
const (
	crossed = 4   // by a curve
	taken   = 255 // by a marker, a leader or a name
)

// A room records what has been drawn in a frame, point by point.
type room struct {
	frame vg.Rectangle
	width int
	cells []uint8
}

func newRoom(frame vg.Rectangle) *room {
	width := int(frame.Size().X) + 1
	return &room{frame, width, make([]uint8, width*(int(frame.Size().Y)+1))}
}

// rows yields the cells under a rectangle, a row at a time.
func (r *room) rows(box vg.Rectangle) iter.Seq[[]uint8] {
	lo, hi := box.Min.Sub(r.frame.Min), box.Max.Sub(r.frame.Min)
	left, right := max(0, int(lo.X)), min(r.width, int(hi.X)+1)
	return func(yield func([]uint8) bool) {
		for y := max(0, int(lo.Y)); y <= int(hi.Y) && y < len(r.cells)/r.width && left < right; y++ {
			if !yield(r.cells[y*r.width:][left:right]) {
				return
			}
		}
	}
}

func (r *room) occupy(box vg.Rectangle, cost uint8) {
	for row := range r.rows(box) {
		for i := range row {
			row[i] = max(row[i], cost)
		}
	}
}

// cost returns the cost of writing in a box, which is infinite if any of it is taken.
func (r *room) cost(box vg.Rectangle) (cost float64) {
	for row := range r.rows(box) {
		for _, c := range row {
			if c == taken {
				return math.Inf(1)
			}
			cost += float64(c)
		}
	}
	return cost
}

// dots yields boxes of no size along the lines, about a point apart.
func dots(lines ...[]vg.Point) iter.Seq[vg.Rectangle] {
	return func(yield func(vg.Rectangle) bool) {
		for _, line := range lines {
			for i := 1; i < len(line); i++ {
				n := int(distance(line[i-1], line[i])) + 1
				for j := range n + 1 {
					at := line[i-1].Add(line[i].Sub(line[i-1]).Scale(vg.Length(j) / vg.Length(n)))
					if !yield(vg.Rectangle{Min: at, Max: at}) {
						return
					}
				}
			}
		}
	}
}

func (r *room) trace(cost uint8, lines ...[]vg.Point) {
	for dot := range dots(lines...) {
		r.occupy(dot, cost)
	}
}

// find returns the best box of a size for the name of a place: in the frame,
// near the place, off the curves and clear of all markers and text. A box that
// is far away, or as near to another pin, gets a leader.
func (r *room) find(at, size vg.Point, reaches []vg.Length, others pins) (best vg.Rectangle, leader []vg.Point, ok bool) {
	const directions, adjacent = 24, 7
	least := math.Inf(1)
	for _, reach := range reaches {
		for i := 0; i < directions && float64(reach) < least; i++ {
			angle := math.Pi/4 + 2*math.Pi*float64(i)/directions
			box, anchor := boxAt(at, size, reach, angle)
			padded := grow(box, 1)
			if !contains(r.frame, padded.Min) || !contains(r.frame, padded.Max) {
				continue
			}
			cost := float64(reach) + r.cost(padded) + 0.5*(1-math.Cos(angle-math.Pi/4))
			var line []vg.Point
			if reach > adjacent {
				cost += 8 * math.Abs(math.Cos(angle)) // upright leaders leave most room along a branch
				toward := anchor.Sub(at).Scale(1 / reach)
				line = []vg.Point{at, anchor.Sub(toward.Scale(1.2))}
				for dot := range dots([]vg.Point{at.Add(toward.Scale(adjacent)), line[1]}) {
					cost += min(r.cost(dot)/4, 8)
				}
			} else if cost < least && others.rival(at, grow(box, reach+1.5)) {
				continue
			}
			if cost < least {
				least, best, leader, ok = cost, box, line, true
			}
		}
	}
	return best, leader, ok
}

// boxAt returns a box whose rim is at some reach and angle from a place, and
// the point of the rim that faces the place.
func boxAt(at, size vg.Point, reach vg.Length, angle float64) (box vg.Rectangle, anchor vg.Point) {
	sin, cos := math.Sincos(angle)
	anchor = at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(reach))
	shift := func(direction float64) vg.Length { return vg.Length(max(-1, min(1, 2*direction))-1) / 2 }
	corner := anchor.Add(vg.Point{X: size.X * shift(cos), Y: size.Y * shift(sin)})
	return vg.Rectangle{Min: corner, Max: corner.Add(size)}, anchor
}

// rival reports whether a box holds a pin other than those at a place.
func (ps pins) rival(at vg.Point, box vg.Rectangle) bool {
	return slices.ContainsFunc(ps, func(p pin) bool { return contains(box, p.at) && distance(p.at, at) > 1 })
}
