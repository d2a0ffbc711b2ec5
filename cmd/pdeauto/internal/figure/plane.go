package figure

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// gridPoints is how often a solution is evaluated for its contours: about
// twice in each point of a panel's width and height.
const gridPoints = 300_000

// A view is one of the solutions that share a colour bar.
type view struct {
	sample.Solution
	caption string
	history bool // its second coordinate is the time
}

// A plane is a plane domain, or a slice of a solid, sampled for drawing.
type plane struct {
	x, y    axis
	across  [2]int  // the coordinates along x and y
	ratio   float64 // of its height to its width
	caption string
	grid    *sample.Grid
	outline []sample.Line // none if the plane fills its frame
	mesh    []sample.Line
}

// contours draws each field on each plane of each view, with one colour bar to a field.
func contours(views []view, fields []int, o SolutionOptions) (*Figure, error) {
	if o.X.Log || o.Y.Log {
		return nil, problem.Inputf("contours are drawn on the true domain, which has no logarithmic axes")
	}
	planes, err := planesOf(views, fields[0], o)
	if err != nil {
		return nil, err
	}
	scales := make([]scale, len(fields))
	for i, field := range fields {
		span, core := sample.Empty(), sample.Empty()
		for _, pl := range planes {
			inner := pl.grid.Core(field)
			span.Add(pl.grid.Range[field].Lo, pl.grid.Range[field].Hi)
			core.Add(inner.Lo, inner.Hi)
		}
		if scales[i], err = newScale(views[0].Fields()[field], span, core, o.Bands, o.Range); err != nil {
			return nil, err
		}
	}
	tiles, block, natural := arrange(planes, len(views), len(fields))
	return newFigure(o.Options, natural, func(p *pen, area vg.Rectangle) {
		var bar vg.Length
		for _, sc := range scales {
			bar = max(bar, sc.room(p, tiles.cell(area, 0).Size().Y-bottomRoom)-overhang)
		}
		for i, sc := range scales {
			row := grow(tiles.cell(area, i), margin)
			row.Max.X -= bar
			var beside vg.Rectangle // the last column of frames
			for j, pl := range planes {
				f := pl.draw(p, block.cell(row, j), fields[i], sc)
				if j == block.columns-1 {
					beside = f.Rectangle
				}
				beside.Min.Y = f.Min.Y
			}
			sc.drawBar(p, beside)
		}
	}), nil
}

// arrange returns how the fields are laid out, how the planes of one field are,
// and the size that suits them.
func arrange(planes []plane, views, fields int) (tiles, block tiling, size vg.Point) {
	const sideRoom, barRoom, endRoom = 58, 58, bottomRoom + tickSize/2 + 2*margin
	const wide = 0.45 // the ratio below which a plane needs the width of two
	ratio := 0.
	for _, pl := range planes {
		ratio = max(ratio, pl.ratio)
	}
	columns, side := 1, 3.5*vg.Inch
	block = tile(len(planes), len(planes))
	switch {
	case views > 1 && ratio < wide:
		block, side = tile(len(planes), 2-views%2), 3.6*vg.Inch
	case views > 1:
		rows := (views + 3) / 4
		block, side = tile(len(planes), (views+rows-1)/rows), 1.5*vg.Inch
	case len(planes) > 1:
		side = 2 * vg.Inch
	case ratio < wide:
		side = 5.25 * vg.Inch
	case fields > 1:
		columns, side = max(2, int(math.Ceil(math.Sqrt(float64(fields)*ratio)))), 2.6*vg.Inch
	}
	w, h := side/vg.Length(max(1, ratio)), side*vg.Length(min(1, ratio))
	if planes[0].caption != "" {
		h += nameRoom
	}
	tiles, size = tile(fields, columns), block.size(w+sideRoom, h+endRoom)
	return tiles, block, tiles.size(size.X+barRoom, size.Y)
}

// ratio returns the height over the width of a plane of the view: the true one,
// unless one side is time, or the domain is so slender that nothing could be seen.
func (v view) ratio(x, y sample.Span) float64 {
	const slenderest = 20
	ratio := y.Size() / x.Size()
	switch {
	case v.history:
		return 0.8
	case ratio < 1./slenderest:
		return 0.25
	case ratio > slenderest:
		return 4
	}
	return ratio
}

// planesOf returns a plane for each cut and each view, the views varying fastest.
func planesOf(views []view, field int, o SolutionOptions) ([]plane, error) {
	bounds := sample.Bounds(views[0])
	cuts := o.Slices
	if views[0].Dim() == 2 {
		cuts = []Slice{{Axis: 2}}
	} else if len(cuts) == 0 {
		for a, at := range sample.NewGrid(views[0], bounds, 21*21*21).Focus(field) {
			if a == 2 || len(views) == 1 {
				cuts = append(cuts, Slice{a, at})
			}
		}
	}
	var planes []plane
	for _, cut := range cuts {
		if span := bounds[cut.Axis]; !span.Has(cut.At) {
			name := sample.Coordinates[cut.Axis]
			return nil, problem.Inputf("the slice %c=%g misses the domain, where %c runs from %g to %g", name, cut.At, name, span.Lo, span.Hi)
		}
		for _, v := range views {
			pl, err := newPlane(v, cut, gridPoints/len(cuts)/len(views), o)
			if err != nil {
				return nil, err
			}
			planes = append(planes, pl)
		}
	}
	return planes, nil
}

func newPlane(s view, cut Slice, points int, o SolutionOptions) (plane, error) {
	pl := plane{across: [...][2]int{{1, 2}, {0, 2}, {0, 1}}[cut.Axis], caption: s.caption}
	names, outlined := sample.Coordinates, s.Dim() == 2 && !s.history
	if s.history {
		names = "xt"
	}
	box := sample.Bounds(s)
	box[cut.Axis] = sample.Span{Lo: cut.At, Hi: cut.At}
	pad := 0. // a domain that does not fill its frame stands clear of it
	if outlined && sample.Area(sample.Outline(s, box)) < 0.9999*box[0].Size()*box[1].Size() {
		pad = 0.03 * min(box[0].Size(), box[1].Size())
	}
	for i, ax := range []*axis{&pl.x, &pl.y} {
		a, options := pl.across[i], [...]AxisOptions{o.X, o.Y, {}}[pl.across[i]]
		var err error
		if *ax, err = newAxis(names[a:a+1], box[a], pad/box[a].Size(), options); err != nil {
			return pl, err
		}
		if !outlined {
			ax.span = sample.Span{Lo: max(ax.span.Lo, box[a].Lo), Hi: min(ax.span.Hi, box[a].Hi)}
		}
		box[a] = ax.span
	}
	if box[pl.across[0]].Size() > 0 && box[pl.across[1]].Size() > 0 {
		pl.grid = sample.NewGrid(s, box, points)
	}
	if pl.grid == nil || !slices.Contains(pl.grid.Inside, true) {
		return pl, problem.Inputf("the limits leave out the whole domain")
	}
	pl.grid.IncludePeaks(s)
	pl.ratio = s.ratio(pl.x.span, pl.y.span)
	if s.Dim() == 3 {
		pl.caption = strings.TrimPrefix(pl.caption+", "+names[cut.Axis:cut.Axis+1]+" = "+number(cut.At, 6), ", ")
	} else if outlined {
		pl.outline = sample.Outline(s, box)
	}
	if o.Mesh {
		pl.mesh = sample.Edges(s, box)
	}
	return pl, nil
}

func (pl plane) draw(p *pen, cell vg.Rectangle, field int, sc scale) frame {
	if pl.caption != "" {
		cell.Max.Y -= nameRoom
	}
	f := newFrame(p, cell, pl.x, pl.y, pl.ratio)
	sc.paint(p, f, sheet{pl.x.span, pl.y.span, pl.grid.N[pl.across[0]], pl.grid.N[pl.across[1]], pl.grid.Values[field]})
	// Thinner lines keep a fine mesh from hiding the colours.
	spacing := math.Sqrt(f.Size().X.Points() * f.Size().Y.Points() / float64(1+len(pl.mesh)))
	p.stroke(solid(ink, vg.Length(max(0.08, min(0.35, spacing/20)))), f.clipped(pl.mesh...)...)
	if pl.outline != nil {
		// The frame, less the domain, is painted over.
		window := draw.Canvas{Rectangle: grow(f.Rectangle, 0.01)}
		blank := [][]vg.Point{corners(grow(f.Rectangle, 1))}
		slices.Reverse(blank[0])
		for _, loop := range pl.outline {
			blank = append(blank, window.ClipPolygonXY(f.project(loop)))
		}
		p.fill(paper, blank...)
		p.stroke(solid(ink, frameWidth), f.clipped(pl.outline...)...)
	}
	f.drawAxes(p)
	p.text(pl.caption, nameSize).draw(vg.Point{X: centre(f.Rectangle).X, Y: f.Max.Y + 6}, 0.5, 0)
	return f
}
