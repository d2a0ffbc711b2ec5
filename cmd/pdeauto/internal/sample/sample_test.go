package sample

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample/sampletest"
)

func solution(dim, n int, f func(x [3]float64) float64) sampletest.Solution {
	return sampletest.Solution{Dimension: dim, N: n, Names: []string{"u"}, F: func(x [3]float64, u []float64) { u[0] = f(x) }}
}

func linear(x [3]float64) float64 { return x[0] + 2*x[1] }

// periodic has no boundary at all.
type periodic struct{ sampletest.Solution }

func (periodic) OnBoundary(int, int) bool { return false }

func TestOutlineAndEdges(t *testing.T) {
	square := solution(2, 5, linear)
	triangles := square
	triangles.Split = true
	for name, c := range map[string]struct {
		s            Solution
		area         float64
		loops, edges int
	}{
		"square":    {square, 1, 1, 40},
		"triangles": {triangles, 1, 1, 65},
		"ring":      {square.Ring(), 3 * math.Pi, 2, 45},
		"periodic":  {periodic{square}, 1, 1, 60},
	} {
		outline, edges := Outline(c.s, Bounds(c.s)), Edges(c.s, Bounds(c.s))
		if area := Area(outline); len(outline) != c.loops || len(edges) != c.edges || math.Abs(area/c.area-1) > 1e-3 {
			t.Errorf("%s: %d loops of area %g and %d edges, want %+v", name, len(outline), area, len(edges), c)
		}
	}
}

// The pieces of a square's boundary shrink by 2⁻⁴⁰ towards a corner, and come in any order.
func TestChainOfGradedPieces(t *testing.T) {
	loop := Line{{}}
	for level := 40; level >= 0; level-- {
		loop = append(loop, Point{X: math.Ldexp(1, -level)})
	}
	loop = append(loop, Point{X: 1, Y: 1}, Point{Y: 1}, Point{})
	var pieces []Line
	for i := 1; i < len(loop); i++ {
		pieces = append(pieces, Line{loop[i-1], loop[i]})
	}
	rapid.Check(t, func(t *rapid.T) {
		shuffled := rapid.Permutation(pieces).Draw(t, "pieces")
		if loops := chain(shuffled); len(loops) != 1 || len(loops[0]) != len(loop) || math.Abs(Area(loops)-1) > 1e-14 {
			t.Fatalf("got %v", loops)
		}
	})
}

func TestGridContinuesALinearField(t *testing.T) {
	s := solution(2, 4, linear).Ring()
	g := NewGrid(s, Bounds(s), 10_000)
	spacing := 4 / float64(g.N[0]-1)
	for i, v := range g.Values[0] {
		x := g.Place(i)
		outside := math.Abs(math.Hypot(x[0], x[1])-1.5) - 0.5
		if g.Inside[i] != (outside <= 0) || math.Abs(v-linear(x)) > 4*max(0, outside)+1e-12 && outside > spacing/2 {
			t.Fatalf("at %v: %g, inside: %v", x, v, g.Inside[i])
		}
		if outside < spacing/2 && max(math.Abs(x[0]), math.Abs(x[1])) < 1.9 && math.Abs(v-linear(x)) > 1e-12 {
			t.Fatalf("next to the boundary, at %v: %g", x, v)
		}
	}
}

func TestPeakBetweenGridPoints(t *testing.T) {
	s := solution(2, 7, func(x [3]float64) float64 { return math.Exp(-1e6 * math.Hypot(x[0]-1./7, x[1]-3./7)) })
	g := NewGrid(s, Bounds(s), 100)
	if g.IncludePeaks(s); g.Range[0].Hi != 1 {
		t.Errorf("the range is %v", g.Range[0])
	}
}

func TestFocusFindsAnAntisymmetricMode(t *testing.T) {
	s := solution(3, 1, func(x [3]float64) float64 {
		return math.Sin(2*math.Pi*x[0]) * math.Sin(math.Pi*x[1]) * (1 + x[2])
	})
	if got := NewGrid(s, Bounds(s), 21*21*21).Focus(0); got != [3]float64{0.25, 0.5, 0.5} {
		t.Errorf("got %v", got)
	}
}

func TestSimplifyStaysClose(t *testing.T) {
	coordinate := rapid.Float64Range(-5, 5)
	point := rapid.Custom(func(t *rapid.T) Point { return Point{X: coordinate.Draw(t, "x"), Y: coordinate.Draw(t, "y")} })
	rapid.Check(t, func(t *rapid.T) {
		line := Line(rapid.SliceOfN(point, 2, 40).Draw(t, "line"))
		simple := line.Simplify(1, 1)
		if simple[0] != line[0] || simple[len(simple)-1] != line[len(line)-1] {
			t.Fatalf("the ends moved: %v", simple)
		}
		var dense Line
		for i := 1; i < len(simple); i++ {
			for j := range 201 {
				dense = append(dense, r2.Add(simple[i-1], r2.Scale(float64(j)/200, r2.Sub(simple[i], simple[i-1]))))
			}
		}
		for _, p := range line {
			if !slices.ContainsFunc(dense, func(q Point) bool { return r2.Norm(r2.Sub(p, q)) < 1.04 }) {
				t.Fatalf("%v is far from %v", p, simple)
			}
		}
	})
}
