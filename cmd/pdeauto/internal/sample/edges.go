package sample

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// A side is a face of a plane reference cell, directed counterclockwise.
type side struct {
	face     int
	from, to Point
}

func sidesOf(s Solution) []side {
	o, x, y, xy := Point{}, Point{X: 1}, Point{Y: 1}, Point{X: 1, Y: 1}
	if s.Triangles() {
		return []side{{0, o, x}, {1, x, y}, {2, y, o}}
	}
	return []side{{2, o, x}, {1, x, xy}, {3, xy, y}, {0, y, o}}
}

// A tracer follows the sides of elements closely enough for a picture of a window.
type tracer struct {
	Solution
	u      []float64
	dx, dy float64 // the tolerances
}

func newTracer(s Solution, window Box) tracer {
	const fineness = 1e-4
	return tracer{s, make([]float64, len(s.Fields())), fineness * window[0].Size(), fineness * window[1].Size()}
}

// at returns the place that is the fraction s along a side.
func (t tracer) at(element int, sd side, s float64) Point {
	ref := r2.Add(sd.from, r2.Scale(s, r2.Sub(sd.to, sd.from)))
	x := t.Sample(element, [3]float64{ref.X, ref.Y}, t.u)
	return Point{X: x[0], Y: x[1]}
}

// trace returns the image of a side, in pieces no longer than 30 tolerances
// before those on a straight stretch are joined.
func (t tracer) trace(element int, sd side) Line {
	first, last := t.at(element, sd, 0), t.at(element, sd, 1)
	pieces := int(min(400, 1+math.Hypot((last.X-first.X)/t.dx, (last.Y-first.Y)/t.dy)/30))
	line := Line{first}
	for i := 1; i < pieces; i++ {
		line = append(line, t.at(element, sd, float64(i)/float64(pieces)))
	}
	return append(line, last).Simplify(t.dx, t.dy)
}

// Outline returns the boundary of a plane domain, periodic sides included, as
// closed lines with the domain on their left.
func Outline(s Solution, window Box) []Line {
	t, bounds := newTracer(s, window), Bounds(s)
	sides := sidesOf(s)
	var pieces []Line
	for e := range s.Elements() {
		for _, sd := range sides {
			if s.OnBoundary(e, sd.face) || t.onRim(e, sd, bounds) {
				pieces = append(pieces, t.trace(e, sd))
			}
		}
	}
	loops := chain(pieces)
	for i, loop := range loops {
		loops[i] = loop.Simplify(t.dx, t.dy)
	}
	return loops
}

// onRim reports whether a side lies in a side of the bounding box, as a
// periodic one does.
func (t tracer) onRim(element int, sd side, bounds Box) bool {
	from := t.Sample(element, [3]float64{sd.from.X, sd.from.Y}, t.u)
	for a, span := range bounds[:2] {
		for _, end := range [2]float64{span.Lo, span.Hi} {
			near := func(x [3]float64) bool { return math.Abs(x[a]-end) <= 1e-15*(math.Abs(end)+span.Size()) }
			if near(from) && near(t.Sample(element, [3]float64{sd.to.X, sd.to.Y}, t.u)) {
				return true
			}
		}
	}
	return false
}

// chain joins directed pieces into loops. Each is followed by the one that
// starts nearest to its end, which needs no tolerance however graded the mesh.
func chain(pieces []Line) []Line {
	var loops []Line
	for len(pieces) > 0 {
		loop := pieces[0]
		for pieces = pieces[1:]; ; {
			end := loop[len(loop)-1]
			next, gap := -1, r2.Norm2(r2.Sub(loop[0], end))
			for i, piece := range pieces {
				if d := r2.Norm2(r2.Sub(piece[0], end)); d < gap {
					next, gap = i, d
				}
			}
			if next < 0 {
				break
			}
			loop = append(loop, pieces[next][1:]...)
			pieces = slices.Delete(pieces, next, next+1)
		}
		loop[len(loop)-1] = loop[0]
		loops = append(loops, loop)
	}
	return loops
}

// Edges returns the interior edges of a plane mesh, each once, without those
// too short to see in the window. For a solid, the window is a slice, and the
// edges are in its two coordinates. For an interval, they are upright lines
// through the window at the ends of the elements.
func Edges(s Solution, window Box) []Line {
	if s.Dim() != 2 {
		return rules(s, window)
	}
	t, sides := newTracer(s, window), sidesOf(s)
	type key [2][2]float64
	round := func(p Point) [2]float64 { return [2]float64{math.Round(p.X / t.dx), math.Round(p.Y / t.dy)} }
	seen, halves := map[key]bool{}, map[key]bool{}
	var edges []Line
	for e := range s.Elements() {
		for _, sd := range sides {
			if s.OnBoundary(e, sd.face) {
				continue
			}
			line := t.trace(e, sd)
			from, to := round(line[0]), round(line[len(line)-1])
			if from != to && !seen[key{to, from}] {
				seen[key{from, to}] = true
				edges = append(edges, line)
				if middle := round(t.at(e, sd, 0.5)); middle != from && middle != to {
					halves[key{middle, from}], halves[key{to, middle}] = true, true
				}
			}
		}
	}
	// The fine side of a hanging edge would repeat the coarse one.
	return slices.DeleteFunc(edges, func(l Line) bool { return halves[key{round(l[0]), round(l[len(l)-1])}] })
}

// rules returns the edges of a mesh that is a product of intervals.
func rules(s Solution, window Box) []Line {
	var across []int
	for a, span := range window {
		if span.Size() > 0 {
			across = append(across, a)
		}
	}
	u := make([]float64, len(s.Fields()))
	var breaks [3][]float64
	for e := range s.Elements() {
		x := s.Sample(e, [3]float64{}, u)
		for a := range s.Dim() {
			breaks[a] = append(breaks[a], x[a])
		}
	}
	for a := range breaks {
		slices.Sort(breaks[a])
		breaks[a] = slices.Compact(breaks[a])
	}
	var edges []Line
	wide, high := window[across[0]], window[across[1]]
	for _, x := range breaks[across[0]] {
		edges = append(edges, Line{{X: x, Y: high.Lo}, {X: x, Y: high.Hi}})
	}
	for _, y := range breaks[across[1]] {
		edges = append(edges, Line{{X: wide.Lo, Y: y}, {X: wide.Hi, Y: y}})
	}
	return edges
}
