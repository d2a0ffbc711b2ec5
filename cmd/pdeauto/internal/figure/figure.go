// Package figure draws diagrams and solutions for print, on gonum/plot's
// canvases.
//
// A [Figure] is rendered in a format (format.go, pdf.go) through a pen
// (pen.go). Its panels have boxed frames (frame.go) with round ticks
// (axis.go). [Diagram] (diagram.go) adds a legend (legend.go) and labels that
// avoid each other (labels.go). [Solution] and [Orbit] (solution.go) draw graphs, or
// filled contours (plane.go, contour.go) with a colour bar (scale.go).
//
// The package plot itself is not imported: it parses twelve fonts when the
// program starts, whatever the command.
package figure

import (
	"cmp"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// A Figure is a picture that is ready to be rendered.
type Figure struct {
	Width, Height vg.Length
	draw          func(p *pen, area vg.Rectangle)
	title         string
}

// Options are common to all figures. The zero value chooses everything.
type Options struct {
	Width, Height vg.Length
	Title         string
	X, Y          AxisOptions
}

// AxisOptions describe one axis.
type AxisOptions struct {
	Title  string
	Limits Limits
	Log    bool
}

// Limits are the ends of an axis; a nil one follows the data.
type Limits struct{ Lo, Hi *float64 }

// apply returns the span with the ends that are given in place of its own.
func (l Limits) apply(s sample.Span) sample.Span {
	return sample.Span{Lo: *cmp.Or(l.Lo, &s.Lo), Hi: *cmp.Or(l.Hi, &s.Hi)}
}

// margin is the blank around the figure and around each panel.
const margin = 5

// newFigure returns a figure of the size asked for. Where only one side is
// given, the other keeps the proportions of the natural size.
func newFigure(o Options, natural vg.Point, draw func(*pen, vg.Rectangle)) *Figure {
	if o.Title != "" {
		natural.Y += titleHeight
	}
	f := &Figure{Width: o.Width, Height: o.Height, draw: draw, title: o.Title}
	switch {
	case o.Width == 0 && o.Height == 0:
		f.Width, f.Height = natural.X, natural.Y
	case o.Width == 0:
		f.Width = o.Height * natural.X / natural.Y
	case o.Height == 0:
		f.Height = o.Width * natural.Y / natural.X
	}

	return f
}

// tiling arranges panels in rows.
type tiling struct{ columns, rows int }

// tile puts at most so many panels in a row, but never leaves one of three alone.
func tile(panels, columns int) tiling {
	if columns = min(panels, columns); panels == 3 && columns == 2 {
		columns = 3
	}
	return tiling{columns, (panels + columns - 1) / columns}
}

// size returns the size of the whole, given that of a panel.
func (t tiling) size(w, h vg.Length) vg.Point {
	return vg.Point{X: w * vg.Length(t.columns), Y: h * vg.Length(t.rows)}
}

// cell returns the part of the area for panel i, counted from the top left.
func (t tiling) cell(area vg.Rectangle, i int) vg.Rectangle {
	w, h := area.Size().X/vg.Length(t.columns), area.Size().Y/vg.Length(t.rows)
	corner := vg.Point{X: area.Min.X + w*vg.Length(i%t.columns), Y: area.Max.Y - h*vg.Length(i/t.columns+1)}
	return grow(vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: w, Y: h})}, -margin)
}

func grow(r vg.Rectangle, by vg.Length) vg.Rectangle {
	d := vg.Point{X: by, Y: by}
	return vg.Rectangle{Min: r.Min.Sub(d), Max: r.Max.Add(d)}
}

func centre(r vg.Rectangle) vg.Point { return r.Min.Add(r.Max).Scale(0.5) }

func contains(r vg.Rectangle, p vg.Point) bool {
	return r.Min.X <= p.X && p.X <= r.Max.X && r.Min.Y <= p.Y && p.Y <= r.Max.Y
}

func distance(p, q vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(p.X-q.X), float64(p.Y-q.Y)))
}
