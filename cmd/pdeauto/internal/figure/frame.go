package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// Lengths around a frame, in points.
const (
	frameWidth    = 0.6
	majorTick     = 3.5
	minorTick     = 1.8
	tickGap       = majorTick + 2.5 // from the frame to the numbers
	nameRoom      = nameSize + 5    // for the title of an axis
	bottomRoom    = tickGap + tickSize + nameRoom
	overhang      = 7  // for numbers at the right end of the bottom axis
	uprightTicks  = 26 // least distance between numbers, one above the other
	sidewaysTicks = 38 // and side by side
)

// A frame is a box on the page with two axes.
type frame struct {
	vg.Rectangle
	x, y axis
}

// newFrame returns the largest frame that fits in a cell with its numbers and
// titles. If ratio is not 0, that is its height over its width.
func newFrame(p *pen, cell vg.Rectangle, x, y axis, ratio float64) frame {
	f := frame{cell, x, y}
	for range 2 { // the ticks depend on the size, and the margin on the ticks
		r := cell
		r.Min = r.Min.Add(vg.Point{X: p.uprightRoom(y, f.Size().Y), Y: bottomRoom})
		r.Max = r.Max.Sub(vg.Point{X: overhang, Y: tickSize / 2})
		size := r.Size()
		if size.X < 12 || size.Y < 12 {
			p.cramped = true
			return frame{vg.Rectangle{Min: cell.Min, Max: cell.Min.Add(vg.Point{X: 12, Y: 12})}, x, y}
		}
		if ratio != 0 {
			size.X = min(size.X, size.Y/vg.Length(ratio))
			size.Y = size.X * vg.Length(ratio)
		}
		f.Rectangle = vg.Rectangle{Min: centre(r).Sub(size.Scale(0.5)), Max: centre(r).Add(size.Scale(0.5))}
	}
	return f
}

// place returns where a point, given in scaled values, is on the page.
func (f frame) place(p sample.Point) vg.Point {
	return vg.Point{X: along(f.x, f.Min.X, f.Max.X, p.X), Y: along(f.y, f.Min.Y, f.Max.Y, p.Y)}
}

func along(a axis, from, to vg.Length, v float64) vg.Length {
	return from + (to-from)*vg.Length((v-a.span.Lo)/a.span.Size())
}

// project returns a line on the page, without detail too small to print.
func (f frame) project(line sample.Line) []vg.Point {
	const finest = 0.02
	line = line.Simplify(finest*f.x.span.Size()/f.Size().X.Points(), finest*f.y.span.Size()/f.Size().Y.Points())
	points := make([]vg.Point, len(line))
	for i, p := range line {
		points[i] = f.place(p)
	}
	return points
}

// clipped returns the parts of the lines that are in the frame and have no NaN.
func (f frame) clipped(lines ...sample.Line) [][]vg.Point {
	var parts [][]vg.Point
	for _, line := range lines {
		start := 0
		for i := range len(line) + 1 {
			if i == len(line) || math.IsNaN(line[i].X+line[i].Y) {
				if i > start+1 {
					parts = append(parts, f.project(line[start:i]))
				}
				start = i + 1
			}
		}
	}
	window := draw.Canvas{Rectangle: grow(f.Rectangle, 0.01)}
	return window.ClipLinesXY(parts...)
}

// drawAxes draws the box, with ticks that point outwards, clear of the data.
func (f frame) drawAxes(p *pen) {
	p.stroke(solid(ink, frameWidth), corners(f.Rectangle))
	p.drawUpright(f.y, f.Min.X, f.Min.Y, f.Max.Y, -1)
	ticks, title := f.x.ticks(f.Size().X.Points() / sidewaysTicks)
	if room := p.widest(ticks) + 14; room > sidewaysTicks {
		ticks, title = f.x.ticks(float64(f.Size().X / room))
	}
	var marks [][]vg.Point
	free := vg.Length(math.Inf(-1))
	for _, t := range ticks {
		at := vg.Point{X: along(f.x, f.Min.X, f.Max.X, t.at), Y: f.Min.Y}
		marks = append(marks, []vg.Point{at, at.Sub(vg.Point{Y: t.length()})})
		s := p.text(t.text, tickSize)
		if half := s.width() / 2; half > 0 && at.X-half > free && at.X+half < f.Max.X+overhang+margin {
			s.draw(at.Sub(vg.Point{Y: tickGap}), 0.5, 1)
			free = at.X + half + 3
		}
	}
	p.stroke(solid(ink, frameWidth), marks...)
	p.fitted(title, nameSize, f.Size().X+2*overhang).draw(vg.Point{X: centre(f.Rectangle).X, Y: f.Min.Y - bottomRoom + 3}, 0.5, 0)
}

func (t tick) length() vg.Length {
	if t.text == "" {
		return minorTick
	}
	return majorTick
}

func (p *pen) widest(ticks []tick) (w vg.Length) {
	for _, t := range ticks {
		w = max(w, p.text(t.text, tickSize).width())
	}
	return w
}

// uprightRoom returns the width of a vertical axis of some height.
func (p *pen) uprightRoom(a axis, height vg.Length) vg.Length {
	ticks, _ := a.ticks(height.Points() / uprightTicks)
	return tickGap + p.widest(ticks) + nameRoom
}

// drawUpright draws the ticks and title of a vertical axis at x, to its left
// if side is −1 and to its right if it is 1.
func (p *pen) drawUpright(a axis, x, bottom, top, side vg.Length) {
	ticks, title := a.ticks((top - bottom).Points() / uprightTicks)
	var marks [][]vg.Point
	for _, t := range ticks {
		at := vg.Point{X: x, Y: along(a, bottom, top, t.at)}
		marks = append(marks, []vg.Point{at, at.Add(vg.Point{X: side * t.length()})})
		p.text(t.text, tickSize).draw(at.Add(vg.Point{X: side * tickGap}), (1-side)/2, 0.5)
	}
	p.stroke(solid(ink, frameWidth), marks...)
	x += side * (p.uprightRoom(a, top-bottom) - nameSize/2)
	p.fitted(title, nameSize, top-bottom+2*tickSize).drawUpwards(vg.Point{X: x, Y: (bottom + top) / 2})
}
