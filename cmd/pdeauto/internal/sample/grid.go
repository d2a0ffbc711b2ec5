package sample

import "math"

// A Grid is a solution at evenly spaced points of a box, x varying fastest.
// A direction with a single point makes it a slice. Points outside the domain
// continue the values inside, so that contours run cleanly up to the boundary.
type Grid struct {
	Box    Box
	N      [3]int
	Values [][]float64 // one list for each field
	Inside []bool
	Range  []Span // of each field, inside the domain
}

// NewGrid samples the solution at about the given number of points, in cells
// that are as square as a thin box allows.
func NewGrid(s Solution, box Box, points int) *Grid {
	g := &Grid{Box: box, N: counts(box, points)}
	size := g.N[0] * g.N[1] * g.N[2]
	g.Inside = make([]bool, size)
	u := make([]float64, len(s.Fields()))
	for range u {
		g.Values = append(g.Values, make([]float64, size))
		g.Range = append(g.Range, Empty())
	}
	for i := range size {
		if g.Inside[i] = s.At(g.Place(i), u); g.Inside[i] {
			for f, v := range u {
				g.Values[f][i] = v
				g.Range[f].Add(v)
			}
		}
	}
	g.extend()
	return g
}

// counts shares the points among the directions. Each count is odd, so that
// the centre, where symmetric solutions peak, is a point.
func counts(box Box, points int) [3]int {
	const thinnest = 1. / 8
	longest := max(box[0].Size(), box[1].Size(), box[2].Size())
	var share [3]float64
	volume, dim := 1., 0.
	for a, span := range box {
		if span.Size() > 0 {
			share[a] = max(span.Size()/longest, thinnest)
			volume *= share[a]
			dim++
		}
	}
	n := [3]int{1, 1, 1}
	for a := range n {
		if share[a] > 0 {
			n[a] = max(3, int(share[a]*math.Pow(float64(points)/volume, 1/dim))|1)
		}
	}
	return n
}

// Place returns the coordinates of point i.
func (g *Grid) Place(i int) (x [3]float64) {
	for a, n := range g.N {
		x[a] = g.Box[a].At(float64(i%n) / float64(max(1, n-1)))
		i /= n
	}
	return x
}

// extend gives values to the points outside the domain, layer by layer: the
// first by linear extrapolation, and the others by copying.
func (g *Grid) extend() {
	known := append([]bool(nil), g.Inside...)
	var queue []int
	for i, in := range g.Inside {
		if in {
			queue = append(queue, i)
		}
	}
	strides := [3]int{1, g.N[0], g.N[0] * g.N[1]}
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for direction := range 6 {
			a, sign := direction/2, direction%2*2-1
			at, step := from/strides[a]%g.N[a], sign*strides[a]
			if at+sign < 0 || at+sign >= g.N[a] || known[from+step] {
				continue
			}
			behind := from
			if at-sign >= 0 && at-sign < g.N[a] && g.Inside[from] && g.Inside[from-step] {
				behind -= step
			}
			for _, v := range g.Values {
				v[from+step] = 2*v[from] - v[behind]
			}
			known[from+step] = true
			queue = append(queue, from+step)
		}
	}
}

// IncludePeaks widens Range by the values at the corners of the elements in
// the box, where a graded mesh resolves spikes that fall between grid points.
func (g *Grid) IncludePeaks(s Solution) {
	corners := NewLattice(s, 1).Points
	u := make([]float64, len(g.Range))
	for e := range s.Elements() {
		for _, ref := range corners {
			x := s.Sample(e, ref, u)
			if g.Box[0].Has(x[0]) && g.Box[1].Has(x[1]) && g.Box[2].Has(x[2]) {
				for f, v := range u {
					g.Range[f].Add(v)
				}
			}
		}
	}
}

// Core returns the range of a field away from the boundary, by a twentieth of the box.
func (g *Grid) Core(field int) Span {
	core := Empty()
	for i, v := range g.Values[field] {
		inside, stride := g.Inside[i], 1
		for _, n := range g.N {
			at, margin := i/stride%n, n/20
			inside = inside && at >= margin && at+margin < n && g.Inside[i-margin*stride] && g.Inside[i+margin*stride]
			stride *= n
		}
		if inside {
			core.Add(v)
		}
	}
	return core
}

// Focus returns a place through which slices show much of a field: where it is
// farthest from its mean, or the centre in a direction where that is at the
// boundary. Planes through the centre alone would miss antisymmetric modes.
func (g *Grid) Focus(field int) [3]float64 {
	values := g.Values[field]
	mean := 0.
	for _, v := range values {
		mean += v / float64(len(values))
	}
	best := len(values) / 2
	for i, v := range values {
		if !g.Range[field].Flat() && math.Abs(v-mean) > (1+1e-6)*math.Abs(values[best]-mean) {
			best = i
		}
	}
	x := g.Place(best)
	for a, span := range g.Box {
		if x[a] == span.Lo || x[a] == span.Hi {
			x[a] = span.At(0.5)
		}
	}
	return x
}
