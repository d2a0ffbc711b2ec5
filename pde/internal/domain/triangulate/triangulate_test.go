package triangulate

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

func spareNone(int, int) bool { return false }

// Across an inner edge of a constrained Delaunay triangulation, the two opposite
// angles add up to π at most.
func TestTrianglesAreDelaunay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		v := make([]complex128, 4+random.IntN(40))
		for i := range v {
			v[i] = cmplx.Rect(0.1+random.Float64(), 2*math.Pi*float64(i)/float64(len(v)))
		}
		r, err := Polygon(v, 100, spareNone)
		if err != nil {
			t.Fatal(err)
		}
		m := patch.NewMesh(r.Points, r.Triangles)
		if err := m.Check(); err != nil || len(m.Boundary()) != len(v) || len(m.Cells) != 2*len(m.Points)-len(v)-2 {
			t.Fatalf("%v is not filled: %v", v, err)
		}
		opposite := map[patch.Edge]float64{}
		for _, c := range m.Cells {
			p := m.Patch(c)
			for k := range c {
				e := c.Edge(k)
				if opposite[e] = p.Angle((k + 2) % 3); opposite[e]+opposite[e.Reversed()] > math.Pi+1e-8 {
					t.Fatalf("%v: the edge %v should be flipped", v, e)
				}
			}
		}
	}
}

func TestSplittingMarkedEdgesEndsInGoodTriangles(t *testing.T) {
	v := []complex128{0, 10, 10 + 1i, 5.01 + 1i, 5.01 + 3i, 5 + 3i, 5 + 1i, 1i}
	for range 30 {
		r, err := Polygon(v, 10000, spareNone)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Contains(r.Split, true) {
			m := patch.NewMesh(r.Points, r.Triangles)
			for _, c := range m.Cells {
				if p := m.Patch(c); min(p.Angle(0), p.Angle(1), p.Angle(2)) < minAngle-1e-9 {
					t.Fatalf("the triangle %v is poor", p.Corners)
				}
			}
			return
		}
		for i, split := range slices.Backward(r.Split) {
			if split {
				v = slices.Insert(v, i+1, (v[i]+v[(i+1)%len(v)])/2)
			}
		}
	}
	t.Fatal("edges are still marked after 30 rounds")
}
