package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
)

// An entry of a legend explains a style of line, or else the marker of a kind of point.
type entry struct {
	name string
	line draw.LineStyle
	kind store.Kind
}

// A legend lists entries in rows above the panels, where it hides nothing.
type legend []entry

func (l *legend) add(e entry) {
	if !slices.ContainsFunc(*l, func(old entry) bool { return old.name == e.name }) {
		*l = append(*l, e)
	}
}

// thinned returns a long legend with only some of its entries, evenly spread,
// which is enough where the colours follow a scale.
func (l legend) thinned() legend {
	const most = 12
	if len(l) <= most {
		return l
	}
	kept := make(legend, most)
	for i := range kept {
		kept[i] = l[i*(len(l)-1)/(most-1)]
	}
	return kept
}

const entryGap = 11

func (e entry) swatch() vg.Length {
	if e.kind != store.None {
		return 7
	}
	return 17
}

func (l legend) width(p *pen) (w vg.Length) {
	for _, e := range l {
		w += e.swatch() + 4 + p.text(e.name, tickSize).width() + entryGap
	}
	return w
}

// drawLegends puts two legends at the top of an area, in one row if they fit,
// and returns the rest of the area.
func drawLegends(p *pen, area vg.Rectangle, first, second legend) vg.Rectangle {
	if both := slices.Concat(first, second); both.width(p) <= area.Size().X-2*margin {
		return both.draw(p, area)
	}
	return second.draw(p, first.draw(p, area))
}

// draw fills rows of about equal length.
func (l legend) draw(p *pen, area vg.Rectangle) vg.Rectangle {
	const rowHeight = 12
	total, room := l.width(p), area.Size().X-2*margin
	fair := total / vg.Length(math.Ceil(float64(total/room)))
	for len(l) > 0 {
		n := 1
		for n < len(l) && l[:n].width(p) < fair && l[:n+1].width(p) <= room+entryGap {
			n++
		}
		area.Max.Y -= rowHeight
		at := vg.Point{X: centre(area).X - (l[:n].width(p)-entryGap)/2, Y: area.Max.Y + 1}
		for _, e := range l[:n] {
			if e.kind != store.None {
				drawMarker(p, e.kind, at.Add(vg.Point{X: e.swatch() / 2}))
			} else {
				p.stroke(e.line, []vg.Point{at, at.Add(vg.Point{X: e.swatch()})})
			}
			p.text(e.name, tickSize).draw(at.Add(vg.Point{X: e.swatch() + 4}), 0, 0.5)
			at.X += legend{e}.width(p)
		}
		l = l[n:]
	}
	return area
}

// drawMarker draws the symbol of a kind of point. The shapes differ, so that
// they survive printing in grey.
func drawMarker(p *pen, kind store.Kind, at vg.Point) {
	m := palette.MarkerOf(kind)
	outline := make([]vg.Point, len(m.Outline))
	for i, corner := range m.Outline {
		outline[i] = at.Add(vg.Point{X: vg.Length(corner[0]), Y: vg.Length(corner[1])})
	}
	p.fill(m.Fill, outline)
	p.stroke(solid(ink, 0.6), append(outline, outline[0]))
}
