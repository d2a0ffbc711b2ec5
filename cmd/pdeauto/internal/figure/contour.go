package figure

import "github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"

// A sheet is one field on a plane grid, x varying fastest.
type sheet struct {
	x, y   sample.Span
	nx, ny int
	values []float64
}

// A node is a point of the grid, or of a ring around it that is below every level.
type node struct{ i, j int }

func (s sheet) inside(n node) bool { return uint(n.i) < uint(s.nx) && uint(n.j) < uint(s.ny) }

func (s sheet) value(n node) float64 { return s.values[n.j*s.nx+n.i] }

// crossing returns where the level lies between a node above it and one below.
func (s sheet) crossing(high, low node, level float64) sample.Point {
	t := 0.
	if s.inside(low) {
		t = (s.value(high) - level) / (s.value(high) - s.value(low))
	}
	if !(t >= 0 && t <= 1) { // a value is not finite
		t = 0.5
	}
	return sample.Point{
		X: s.x.At((float64(high.i) + t*float64(low.i-high.i)) / float64(s.nx-1)),
		Y: s.y.At((float64(high.j) + t*float64(low.j-high.j)) / float64(s.ny-1)),
	}
}

// above returns the loops around the region where the field exceeds a level,
// with the region on their left. Painting these regions over each other, from
// the lowest level up, gives filled contours that cannot have seams.
//
// It walks from edge to edge of the grid (marching squares), always with a
// high node on the left and a low one on the right.
func (s sheet) above(level float64) []sample.Line {
	high := func(n node) bool { return s.inside(n) && s.value(n) > level }
	// Every loop crosses an edge whose high node is just right of its low one.
	visited := make([]bool, len(s.values))
	var loops []sample.Line
	for index, v := range s.values {
		if !(v > level) || visited[index] {
			continue
		}
		first := node{index % s.nx, index / s.nx}
		left, right := first, node{first.i - 1, first.j}
		if high(right) {
			continue
		}
		var loop sample.Line
		for {
			loop = append(loop, s.crossing(left, right, level))
			if right.i == left.i-1 {
				if visited[left.j*s.nx+left.i] {
					break
				}
				visited[left.j*s.nx+left.i] = true
			}
			di, dj := left.j-right.j, right.i-left.i
			aheadLeft, aheadRight := node{left.i + di, left.j + dj}, node{right.i + di, right.j + dj}
			switch {
			case !high(aheadLeft):
				right = aheadLeft
			case high(aheadRight):
				left = aheadRight
			default:
				left, right = aheadLeft, aheadRight
			}
		}
		loops = append(loops, loop)
	}
	return loops
}
