package figure

import (
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// A scale gives a colour to each band between round levels of a field.
type scale struct {
	axis
	levels      []float64 // one more than colours; none for a constant field
	colours     []palette.Colour
	under, over bool // the field goes beyond the levels
}

// newScale returns at most about the given number of bands over the range of
// a field, or within the limits.
//
// A field of both signs that is far larger at a wall than in the core of the
// domain, as vorticity is, would show nothing but the wall. It gets the range
// of the core, and its true range in the title.
func newScale(name string, data, core sample.Span, bands int, limits Limits) (scale, error) {
	if data.Size() < 0 {
		data = sample.Span{}
	}
	if data.Flat() && limits == (Limits{}) {
		title := name + " = " + number(data.At(0.5), 8)
		return scale{axis: axis{title: title}, colours: []palette.Colour{palette.Sequential().At(0.5)}}, nil
	}
	shown := data
	if limits == (Limits{}) && core.Size() < data.Size()/3 && min(-core.Lo, core.Hi) > 1e-4*data.Size() {
		shown, name = core, name+" ("+number(data.Lo, 3)+" to "+number(data.Hi, 3)+")"
	}
	a, err := newAxis(name, shown, 0, AxisOptions{Limits: limits})
	if err != nil {
		return scale{}, err
	}
	a.plain = true
	step, _ := roundStep(a.span.Size() / float64(bands))
	const slack = 0.02 // of a step: the error of a boundary value should not add a band
	first, last := math.Floor(a.span.Lo/step+slack), math.Ceil(a.span.Hi/step-slack)
	a.span = limits.apply(sample.Span{Lo: first * step, Hi: max(last, first+1) * step})
	s := scale{axis: a, levels: []float64{a.span.Lo}, under: data.Lo < a.span.Lo-slack*step, over: data.Hi > a.span.Hi+slack*step}
	for i := 1; i < int(last-first); i++ {
		s.levels = append(s.levels, (first+float64(i))*step)
	}
	s.levels = append(s.levels, a.span.Hi)
	colour := palette.ForRange(a.span.Lo, a.span.Hi)
	for i, level := range s.levels[1:] {
		s.colours = append(s.colours, colour((s.levels[i]+level)/2))
	}
	return s, nil
}

// paint fills a frame with the bands of a sheet.
func (s scale) paint(p *pen, f frame, field sheet) {
	p.fill(s.colours[0], corners(f.Rectangle))
	for i := 1; i < len(s.colours); i++ {
		// Raised a little, a level does not trace rounding errors where the field equals it.
		var region [][]vg.Point
		for _, loop := range field.above(s.levels[i] + 1e-6*s.span.Size()) {
			region = append(region, f.project(loop))
		}
		p.fill(s.colours[i], region...)
	}
}

const barGap, barWidth = 9, 9

// room returns the width of the colour bar, with its numbers and title.
func (s scale) room(p *pen, height vg.Length) vg.Length {
	if s.levels == nil {
		return barGap + barWidth + nameRoom
	}
	return barGap + barWidth + p.uprightRoom(s.axis, height)
}

// drawBar draws the colour bar to the right of a frame. A pointed end shows
// that the field goes beyond it.
func (s scale) drawBar(p *pen, f vg.Rectangle) {
	const shortest = 70
	extra := max(0, shortest-f.Size().Y)
	left, right, bottom, top := f.Max.X+barGap, f.Max.X+barGap+barWidth, f.Min.Y-min(extra/2, bottomRoom), f.Max.Y
	foot, head := vg.Point{X: left + barWidth/2, Y: bottom}, vg.Point{X: left + barWidth/2, Y: top}
	if s.under {
		bottom += barWidth
	}
	if s.over {
		top -= barWidth
	}
	crown := []vg.Point{{X: right, Y: top}, head, {X: left, Y: top}}
	rim := append([]vg.Point{{X: left, Y: bottom}, foot, {X: right, Y: bottom}}, crown...)
	p.fill(s.colours[0], rim)
	for i := 1; i < len(s.colours); i++ {
		y := along(s.axis, bottom, top, s.levels[i])
		p.fill(s.colours[i], append([]vg.Point{{X: left, Y: y}, {X: right, Y: y}}, crown...))
	}
	p.stroke(solid(ink, frameWidth), append(rim, rim[0]))
	if s.levels == nil {
		p.fitted(s.title, nameSize, top-bottom).drawUpwards(vg.Point{X: right + nameRoom - nameSize/2, Y: (bottom + top) / 2})
		return
	}
	p.drawUpright(s.axis, right, bottom, top, 1)
}
