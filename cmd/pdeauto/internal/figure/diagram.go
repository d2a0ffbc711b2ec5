package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// DiagramOptions say what a diagram shows.
type DiagramOptions struct {
	Options
	Routine  bool // mark regular and end points too
	Unnamed  bool // draw markers without their names
	NoLegend bool
}

// Diagram returns a figure of the panels.
func Diagram(panels []diagram.Panel, o DiagramOptions) (*Figure, error) {
	charts := make([]chart, len(panels))
	for i, panel := range panels {
		var err error
		if charts[i], err = newChart(panel, o); err != nil {
			return nil, err
		}
	}
	if !slices.ContainsFunc(charts, func(c chart) bool { return len(c.stretches)+len(c.spots) > 0 }) {
		return nil, problem.Inputf("no branch has values of both %s and %s within the limits", panels[0].X, panels[0].Y)
	}
	tiles := tile(len(panels), 2)
	natural := tiles.size(6*vg.Inch, 4.25*vg.Inch)
	if len(panels) > 1 {
		natural = tiles.size(4*vg.Inch, 3.6*vg.Inch)
	}
	key, branches := explain(charts)
	return newFigure(o.Options, natural, func(p *pen, area vg.Rectangle) {
		if !o.NoLegend {
			area = drawLegends(p, area, key, branches)
		}
		for i, c := range charts {
			c.draw(p, newFrame(p, tiles.cell(area, i), c.x, c.y, 0), !o.Unnamed)
		}
	}), nil
}

// A chart is what one panel of a diagram shows, in scaled values.
type chart struct {
	x, y      axis
	stretches []stretch
	spots     []spot
}

// A spot is a mark with its place.
type spot struct {
	diagram.Mark
	at sample.Point
}

// A stretch is a smooth part of a curve, of one stability.
type stretch struct {
	curve     *diagram.Curve
	stability diagram.Stability
	line      sample.Line
}

func newChart(panel diagram.Panel, o DiagramOptions) (chart, error) {
	var c chart
	var all sample.Line
	for i := range panel.Curves {
		curve := &panel.Curves[i]
		xs, ys := slices.Clone(curve.Column(panel.X).Values), slices.Clone(curve.Column(panel.Y).Values)
		for row := range xs {
			xs[row], ys[row] = scaled(xs[row], o.X.Log), scaled(ys[row], o.Y.Log)
			all = append(all, sample.Point{X: xs[row], Y: ys[row]})
		}
		for _, s := range stretches(curve, xs, ys) {
			c.stretches = append(c.stretches, s)
			all = append(all, s.line...)
		}
		for _, m := range curve.Marks {
			if o.Routine || palette.MarkerOf(m.Kind).Rank > 0 || len(xs) == 1 {
				c.spots = append(c.spots, spot{m, sample.Point{X: xs[m.Row], Y: ys[m.Row]}})
			}
		}
	}
	var err error
	c.x, c.y, err = fit(all, panel.X, panel.Y, 0.05, o.Options)
	c.spots = slices.DeleteFunc(c.spots, func(s spot) bool { return !c.x.span.Has(s.at.X) || !c.y.span.Has(s.at.Y) })
	c.stretches = slices.DeleteFunc(c.stretches, func(s stretch) bool {
		xs, ys := s.line.Extent()
		return xs.Hi < c.x.span.Lo || xs.Lo > c.x.span.Hi || ys.Hi < c.y.span.Lo || ys.Lo > c.y.span.Hi
	})
	return c, err
}

// fit returns axes around the points. Limits on one axis narrow the other to
// the points that remain. Both are padded by 5%, but x by the fraction given.
func fit(points sample.Line, xTitle, yTitle string, pad float64, o Options) (x, y axis, err error) {
	xs, ys := points.Extent()
	if x, err = newAxis(xTitle, xs, pad, o.X); err != nil {
		return x, y, err
	}
	if y, err = newAxis(yTitle, ys, 0.05, o.Y); err != nil {
		return x, y, err
	}
	shown := slices.DeleteFunc(slices.Clone(points), func(p sample.Point) bool { return !x.span.Has(p.X) || !y.span.Has(p.Y) })
	if len(shown) > 1 {
		xs, ys = shown.Extent()
		if narrow, err := newAxis(xTitle, xs, pad, o.X); err == nil && pad > 0 {
			x = narrow
		}
		if narrow, err := newAxis(yTitle, ys, 0.05, o.Y); err == nil {
			y = narrow
		}
	}
	return x, y, nil
}

// stretches interpolates a curve, and cuts it where its stability changes.
func stretches(curve *diagram.Curve, xs, ys []float64) []stretch {
	pieces := max(1, min(48, 50000/len(xs)))
	ex, ey := curve.Eases(xs), curve.Eases(ys)
	var list []stretch
	for i, stability := range curve.Steps {
		if i == 0 || stability != curve.Steps[i-1] {
			list = append(list, stretch{curve, stability, sample.Line{{X: xs[i], Y: ys[i]}}})
		}
		line := &list[len(list)-1].line
		for j := 1; j < pieces; j++ {
			t := float64(j) / float64(pieces)
			*line = append(*line, sample.Point{X: xs[i] + ex[i].At(t)*(xs[i+1]-xs[i]), Y: ys[i] + ey[i].At(t)*(ys[i+1]-ys[i])})
		}
		*line = append(*line, sample.Point{X: xs[i+1], Y: ys[i+1]})
	}
	return list
}

func lineStyle(colour palette.Colour, stability diagram.Stability) draw.LineStyle {
	switch stability {
	case diagram.Stable:
		return solid(colour, 1.7)
	case diagram.Unstable:
		return draw.LineStyle{Color: colour, Width: 1, Dashes: []vg.Length{4, 2.5}}
	}
	return solid(colour, 1.1)
}

func (c chart) draw(p *pen, f frame, named bool) {
	room := newRoom(f.Rectangle)
	for _, stability := range []diagram.Stability{diagram.Unstable, diagram.Unknown, diagram.Stable} {
		for _, s := range c.stretches {
			if s.stability != stability {
				continue
			}
			lines, style := f.clipped(s.line), lineStyle(s.curve.Colour, stability)
			if stability == diagram.Unstable {
				// Dashed curves that coincide would fill each other's gaps, and look stable.
				p.stroke(solid(paper, style.Width+0.5), lines...)
			}
			p.stroke(style, lines...)
			room.trace(crossed, lines...)
		}
	}
	f.drawAxes(p)
	var pins pins
	for _, s := range c.spots {
		pins.add(s.Mark, f.place(s.at))
	}
	pins.draw(p, room, named)
}

// explain returns a legend of the styles of line and the markers, and one of the
// branches if there are several, but few enough for their colours to differ. Layers
// always get theirs.
func explain(charts []chart) (key, branches legend) {
	var present [3]bool
	layered := false
	for _, c := range charts {
		for _, s := range c.stretches {
			present[s.stability] = present[s.stability] || s.stability != diagram.Unknown || s.curve.HasStability()
			layered = s.curve.Layer != nil
			branches.add(entry{name: s.curve.Title(), line: solid(s.curve.Colour, 1.7)})
		}
	}
	if present[diagram.Stable] || present[diagram.Unstable] {
		names := [...]string{diagram.Stable: "stable", diagram.Unstable: "unstable", diagram.Unknown: "stability unknown"}
		for _, s := range []diagram.Stability{diagram.Stable, diagram.Unstable, diagram.Unknown} {
			if present[s] {
				key.add(entry{name: names[s], line: lineStyle(ink, s)})
			}
		}
	}
	for _, c := range charts {
		for _, s := range c.spots {
			key.add(entry{name: palette.MarkerOf(s.Kind).Meaning, kind: s.Kind})
		}
	}
	if layered {
		return key, branches.thinned()
	}
	if len(branches) < 2 || len(branches) > palette.Curves {
		return key, nil
	}
	return key, branches
}
