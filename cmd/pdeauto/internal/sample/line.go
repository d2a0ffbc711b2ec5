package sample

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// A Point is a place in the plane.
type Point = r2.Vec

// A Line is a chain of straight segments. A closed one ends where it starts.
type Line []Point

// Extent returns the spans of the line's coordinates.
func (l Line) Extent() (x, y Span) {
	x, y = Empty(), Empty()
	for _, p := range l {
		x.Add(p.X)
		y.Add(p.Y)
	}
	return x, y
}

// Area returns the area on the left of closed lines.
func Area(loops []Line) (area float64) {
	for _, l := range loops {
		for i := 2; i < len(l); i++ {
			area += r2.Cross(r2.Sub(l[i-1], l[0]), r2.Sub(l[i], l[0])) / 2
		}
	}
	return area
}

// Simplify returns the line without the points that move it by less than dx
// across or dy up and down, by the method of Douglas and Peucker.
func (l Line) Simplify(dx, dy float64) Line {
	if len(l) < 3 {
		return l
	}
	from := func(a, b int) Point { return Point{X: (l[b].X - l[a].X) / dx, Y: (l[b].Y - l[a].Y) / dy} }
	kept := Line{l[0]}
	start := 0
	for ends := []int{len(l) - 1}; len(ends) > 0; {
		end := ends[len(ends)-1]
		chord := from(start, end)
		farthest, distance := 0, 1.
		for i := start + 1; i < end; i++ {
			p := from(start, i)
			t := max(0, min(1, r2.Dot(p, chord)/max(r2.Norm2(chord), math.SmallestNonzeroFloat64)))
			if d := r2.Norm2(r2.Sub(p, r2.Scale(t, chord))); d > distance {
				farthest, distance = i, d
			}
		}
		if farthest > 0 {
			ends = append(ends, farthest)
			continue
		}
		kept = append(kept, l[end])
		start, ends = end, ends[:len(ends)-1]
	}
	return kept
}
