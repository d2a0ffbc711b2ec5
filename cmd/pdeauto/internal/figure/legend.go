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

// draw puts the legend at the top of an area, and returns the rest of the area.
func (l legend) draw(p *pen, area vg.Rectangle) vg.Rectangle {
	const gap, rowHeight = 11, 12
	swatch := func(e entry) vg.Length {
		if e.kind != store.None {
			return 7
		}
		return 17
	}
	width := func(e entry) vg.Length { return swatch(e) + 4 + p.text(e.name, tickSize).width() + gap }
	var total vg.Length
	for _, e := range l {
		total += width(e)
	}
	room := area.Size().X - 2*margin
	fair := total / vg.Length(math.Ceil(float64(total/room)))
	for len(l) > 0 {
		n, used := 1, width(l[0])
		for ; n < len(l) && used < fair && used+width(l[n]) <= room+gap; n++ {
			used += width(l[n])
		}
		area.Max.Y -= rowHeight
		at := vg.Point{X: centre(area).X - (used-gap)/2, Y: area.Max.Y + 1}
		for _, e := range l[:n] {
			if e.kind != store.None {
				drawMarker(p, e.kind, at.Add(vg.Point{X: swatch(e) / 2}))
			} else {
				p.stroke(e.line, []vg.Point{at, at.Add(vg.Point{X: swatch(e)})})
			}
			p.text(e.name, tickSize).draw(at.Add(vg.Point{X: swatch(e) + 4}), 0, 0.5)
			at.X += width(e)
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
