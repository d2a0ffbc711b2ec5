package figure

import (
	"cmp"

	"gonum.org/v1/plot/vg"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// SolutionOptions say what the picture of a solution shows.
type SolutionOptions struct {
	Options
	Fields []string // all, if none is named
	Mesh   bool
	Bands  int     // about the most bands of colour
	Range  Limits  // of the colours
	Slices []Slice // of a solid; chosen to show much of it if there are none
}

// A Slice is the plane on which one coordinate has a value.
type Slice struct {
	Axis int
	At   float64
}

// Solution returns a figure with a panel for each field: a graph on an
// interval, filled contours in the plane, and a row of slices of a solid.
func Solution(s sample.Solution, o SolutionOptions) (*Figure, error) {
	fields, err := o.choose(s)
	if err != nil {
		return nil, err
	}
	if s.Dim() == 1 {
		return graphs(s, fields, o)
	}
	return contours([]view{{Solution: s}}, fields, o)
}

// Orbit returns a figure of a periodic orbit: on an interval each field over space
// and time, and otherwise each field at so many evenly spaced phases.
func Orbit(r sample.Record, phases int, o SolutionOptions) (*Figure, error) {
	s := r.Solution()
	fields, err := o.choose(s)
	if err != nil {
		return nil, err
	}
	if s.Dim() == 1 {
		return contours([]view{{Solution: r.History(), history: true}}, fields, o)
	}
	views := make([]view, phases)
	for i := range views {
		phase := float64(i) / float64(phases)
		views[i] = view{Solution: r.Phase(phase), caption: "phase " + number(phase, 3)}
	}
	return contours(views, fields, o)
}

// choose returns the fields to draw, if the options suit the solution.
func (o SolutionOptions) choose(s sample.Solution) ([]int, error) {
	if len(o.Slices) > 0 && s.Dim() != 3 {
		return nil, problem.Inputf("--slice needs a solution in three dimensions; this one has %d", s.Dim())
	}
	return sample.Choose(s, o.Fields)
}

// graphs draws the fields of a solution on an interval, one above the other.
func graphs(s sample.Solution, fields []int, o SolutionOptions) (*Figure, error) {
	o.Y.Limits = cmp.Or(o.Y.Limits, o.Range)
	lines := sample.Profile(s, o.X.Limits.apply(sample.Bounds(s)[0]))
	if len(lines[0]) == 0 {
		return nil, problem.Inputf("the limits leave out the whole domain")
	}
	frames := make([]frame, len(fields))
	for _, line := range lines {
		for i, p := range line {
			line[i] = sample.Point{X: scaled(p.X, o.X.Log), Y: scaled(p.Y, o.Y.Log)}
		}
	}
	for i, field := range fields {
		var err error
		if frames[i].x, frames[i].y, err = fit(lines[field], "x", s.Fields()[field], 0, o.Options); err != nil {
			return nil, err
		}
	}
	var edges []sample.Line
	if o.Mesh {
		edges = sample.Edges(s, sample.Box{sample.Bounds(s)[0], {Hi: 1}})
	}
	tiles := tile(len(fields), (len(fields)+2)/3)
	natural := tiles.size(5*vg.Inch, max(2*vg.Inch, 3.5*vg.Inch/vg.Length(tiles.rows)))
	return newFigure(o.Options, natural, func(p *pen, area vg.Rectangle) {
		var indent vg.Length // the same for all, so that the frames line up
		for i, f := range frames {
			cell := tiles.cell(area, i)
			frames[i] = newFrame(p, cell, f.x, f.y, 0)
			indent = max(indent, frames[i].Min.X-cell.Min.X)
		}
		for i, f := range frames {
			f.Min.X = tiles.cell(area, i).Min.X + indent
			var rules []sample.Line
			for _, edge := range edges {
				x := scaled(edge[0].X, o.X.Log)
				rules = append(rules, sample.Line{{X: x, Y: f.y.span.Lo}, {X: x, Y: f.y.span.Hi}})
			}
			p.stroke(solid(palette.Colour(0xbbbbbb), 0.3), f.clipped(rules...)...)
			p.stroke(solid(palette.Curve(fields[i]), 1.5), f.clipped(lines[fields[i]])...)
			f.drawAxes(p)
		}
	}), nil
}
