package domain

import (
	"math"
	"slices"
	"sort"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// maxCells bounds a base mesh, so that a slip of the finger is refused before
// it takes all memory.
const maxCells = 1 << 24

var (
	axisNames = [3]string{"x", "y", "z"}
	faceNames = [6]string{"left", "right", "bottom", "top", "back", "front"}
)

// An axis is one direction of a box.
type axis struct {
	breaks   []float64 // as the user gave them
	parts    int       // equal cells between one break point and the next
	periodic bool
	ticks    []float64 // the ends of the cells
}

// A box is a tensor grid in one to three dimensions. Its cells are numbered
// with x running fastest.
type box struct {
	axes  []axis
	side  [6]int // the index in Sides of each face that is not periodic
	count int
}

// newBox returns the grid on the axes, whose ticks it fills in.
func newBox(axes []axis, triangles bool) (*Base, error) {
	if triangles && len(axes) != 2 {
		return nil, problem.Inputf(`domain: element = "triangle" needs a plane domain, but this one is %dD; remove the key`, len(axes))
	}
	count := 1.0
	for _, a := range axes {
		count *= float64(a.parts) * float64(len(a.breaks)-1)
	}
	if count > maxCells {
		return nil, problem.Inputf("domain: %.3g base cells are more than the %d allowed; lower cells", count, maxCells)
	}
	g := &box{axes: axes, count: int(count)}
	b := &Base{Dim: len(axes), Triangles: triangles, shape: g}
	for i := range axes {
		if err := axes[i].divide(axisNames[i]); err != nil {
			return nil, err
		}
		if !axes[i].periodic {
			g.side[2*i], g.side[2*i+1] = len(b.Sides), len(b.Sides)+1
			b.Sides = append(b.Sides, faceNames[2*i], faceNames[2*i+1])
		}
	}
	if triangles {
		b.shape = crossedBox{g}
	}
	return b, nil
}

// divide checks the axis and sets its ticks.
func (a *axis) divide(name string) error {
	if len(a.breaks) < 2 {
		return problem.Inputf("domain: %s needs two or more break points, as in %s = [0.0, 1.0]", name, name)
	}
	if a.parts < 1 {
		return problem.Inputf("domain: cells is %d in %s; it must be at least 1", a.parts, name)
	}
	a.ticks = append(make([]float64, 0, (len(a.breaks)-1)*a.parts+1), a.breaks[0])
	for i, hi := range a.breaks[1:] {
		lo := a.breaks[i]
		if !(lo < hi) || math.IsInf(hi-lo, 0) {
			return problem.Inputf("domain: the break points in %s must be finite and increase, but %g follows %g", name, hi, lo)
		}
		if (hi-lo)/float64(a.parts) < 1e-13*max(-lo, hi) {
			return problem.Inputf("domain: the cells from %s = %g to %g are too narrow for double precision; move the domain towards the origin or widen them", name, lo, hi)
		}
		for j := 1; j < a.parts; j++ {
			a.ticks = append(a.ticks, lo+(hi-lo)*float64(j)/float64(a.parts))
		}
		a.ticks = append(a.ticks, hi)
	}
	return nil
}

func (a *axis) cells() int { return len(a.ticks) - 1 }

func (g *box) cells() int { return g.count }

func (g *box) affine(int) bool { return true }

func (g *box) link(cell, face int) Link {
	stride := 1
	for i := range face / 2 {
		stride *= g.axes[i].cells()
	}
	a := &g.axes[face/2]
	n := a.cells()
	from := cell / stride % n
	to := from + 2*(face%2) - 1
	if (to < 0 || to == n) && !a.periodic {
		return Link{Cell: -1, Side: g.side[face]}
	}
	return Link{Cell: cell + ((to+n)%n-from)*stride, Face: face ^ 1}
}

func (g *box) jet(cell int, ref [3]float64) (j Jet) {
	for i := range g.axes {
		a := &g.axes[i]
		k := cell % a.cells()
		cell /= a.cells()
		lo, hi := a.ticks[k], a.ticks[k+1]
		j.X[i], j.D[i][i] = lo+(hi-lo)*ref[i], hi-lo
		if ref[i] == 1 {
			j.X[i] = hi
		}
	}
	return j
}

func (g *box) locate(x [3]float64) (cell int, ref [3]float64, ok bool) {
	for i, a := range slices.Backward(g.axes) {
		n := a.cells()
		slack := slackFor(a.ticks[0], a.ticks[n])
		if !(x[i] >= a.ticks[0]-slack && x[i] <= a.ticks[n]+slack) {
			return 0, [3]float64{}, false
		}
		k := sort.SearchFloat64s(a.ticks[1:n], x[i])
		cell = cell*n + k
		ref[i] = clamp((x[i] - a.ticks[k]) / (a.ticks[k+1] - a.ticks[k]))
	}
	return cell, ref, true
}

func (g *box) bounds() (lo, hi [3]float64) {
	for i, a := range g.axes {
		lo[i], hi[i] = a.ticks[0], a.ticks[a.cells()]
	}
	return lo, hi
}

// slackFor returns how far outside [lo, hi] a point may lie by rounding.
func slackFor(lo, hi float64) float64 { return 1e-11*(hi-lo) + 1e-14*max(-lo, hi) }

// clamp returns the number in [0, 1] nearest to t.
func clamp(t float64) float64 { return min(max(t, 0), 1) }

// A crossedBox is a plane box with each rectangle cut into four by its
// diagonals. Triangle 4r+t of rectangle r has the rectangle's corners t and t+1,
// counted anticlockwise from the lower left, and then its centre.
type crossedBox struct{ *box }

var (
	squareCorners = [4][2]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}}
	// squareFaces[t] is the face of the square from corner t to corner t+1.
	squareFaces = [4]int{2, 1, 3, 0}
)

func (g crossedBox) cells() int { return 4 * g.count }

func (g crossedBox) link(cell, face int) Link {
	r, t := cell/4, cell%4
	switch face {
	case 1:
		return Link{Cell: 4*r + (t+1)%4, Face: 2, Flip: true}
	case 2:
		return Link{Cell: 4*r + (t+3)%4, Face: 1, Flip: true}
	}
	l := g.box.link(r, squareFaces[t])
	if l.Cell < 0 {
		return l
	}
	return Link{Cell: 4*l.Cell + (t+2)%4, Flip: true}
}

func (g crossedBox) jet(cell int, ref [3]float64) Jet {
	p, q := squareCorners[cell%4], squareCorners[(cell+1)%4]
	var at [3]float64
	for i := range 2 {
		at[i] = p[i] + (q[i]-p[i])*ref[0] + (0.5-p[i])*ref[1]
	}
	j := g.box.jet(cell/4, at)
	for i := range 2 {
		width := j.D[i][i]
		j.D[i][0], j.D[i][1] = width*(q[i]-p[i]), width*(0.5-p[i])
	}
	return j
}

func (g crossedBox) locate(x [3]float64) (cell int, ref [3]float64, ok bool) {
	r, at, ok := g.box.locate(x)
	if !ok {
		return 0, ref, false
	}
	// Turn the square until the point lies in the bottom triangle.
	u, v, t := at[0], at[1], 0
	for t < 3 && (v > u || v > 1-u) {
		u, v, t = v, 1-u, t+1
	}
	ref[1] = clamp(2 * v)
	ref[0] = min(clamp(u-v), 1-ref[1])
	return 4*r + t, ref, true
}
