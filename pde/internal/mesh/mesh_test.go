package mesh

import (
	"bytes"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
)

func bases(t testing.TB) []*domain.Base {
	unit := []float64{0, 1}
	polygon := [][2]float64{{0, 0}, {2, 0.1}, {1.7, 1}, {0.8, 0.7}, {0.1, 1.3}}
	var all []*domain.Base
	for _, d := range []constants.Domain{
		{X: []float64{0, 0.3, 1}},
		{X: unit, Y: []float64{0, 0.5, 2}},
		{X: unit, Y: unit, Z: unit},
		{X: unit, Y: unit, Element: "triangle"},
		{Disk: &constants.Disk{Radius: 1}},
		{Polygon: polygon},
		{Polygon: polygon, Element: "triangle"},
	} {
		base, err := domain.New(d, nil)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, base)
	}
	return all
}

// checkContacts verifies that neighbours agree on where their common face is.
func checkContacts(t *rapid.T, m *Mesh) {
	at := [2]float64{0.2, 0.7}
	for e := range m.Elements() {
		for face := range m.Faces() {
			c := m.Across(e, face)
			scale := math.Abs(c.Scale)
			if c.Element < 0 || scale == 2 && !m.Base.Triangles {
				continue
			}
			if scale != 1 && (scale != 0.5 || m.Base.Triangles) {
				t.Fatalf("element %d, face %d: the neighbour's face is %g times as long", e, face, 1/scale)
			}
			here := m.Map(e, m.FacePoint(face, at, 0)).X
			there := m.Map(c.Element, m.FacePoint(c.Face, [2]float64{c.Start[0] + c.Scale*at[0], c.Start[1] + c.Scale*at[1]}, 0)).X
			if !floats.EqualApprox(here[:], there[:], 1e-13) {
				t.Fatalf("element %d, face %d is at %v, its neighbour's at %v", e, face, here, there)
			}
		}
	}
}

func TestRandomAdaptationKeepsAValidMesh(t *testing.T) {
	all := bases(t)
	rapid.Check(t, func(t *rapid.T) {
		m := Uniform(all[rapid.IntRange(0, len(all)-1).Draw(t, "base")], rapid.IntRange(0, 1).Draw(t, "depth"))
		least := m.Elements()
		for range 5 {
			marks := make([]Mark, m.Elements())
			if rapid.Bool().Draw(t, "coarsen") {
				for e := range marks {
					marks[e] = Coarsen
				}
			}
			for range 3 {
				marks[rapid.IntRange(0, len(marks)-1).Draw(t, "element")] = Refine
			}
			m = m.Adapt(marks)
			checkContacts(t, m)
		}
		if m.Elements() < least || !m.Adapted() {
			t.Fatalf("%d elements after refining %d", m.Elements(), least)
		}
		checkContacts(t, m.Deepen(2))
		checkContacts(t, m.Halved())

		decoded, err := FromTrees(m.Base, m.Depth, m.Trees())
		if err != nil || !bytes.Equal(decoded.Trees(), m.Trees()) {
			t.Fatalf("the trees do not come back: %v", err)
		}
		inside := [3]float64{}
		copy(inside[:m.Base.Dim], []float64{0.3, 0.4, 0.6})
		for e := range m.Elements() {
			if found, local, ok := decoded.Locate(m.Map(e, inside).X); !ok || found != e || !floats.EqualApprox(local[:], inside[:], 1e-9) {
				t.Fatalf("a point of element %d is found at %v of element %d", e, local, found)
			}
		}
	})
}

func TestCoarseningReturnsToTheLeastDepth(t *testing.T) {
	for _, base := range bases(t) {
		start := Uniform(base, 1)
		m := start
		for range 12 {
			marks := make([]Mark, m.Elements())
			marks[0] = Refine
			m = m.Adapt(marks)
		}
		for range 60 {
			marks := make([]Mark, m.Elements())
			for e := range marks {
				marks[e] = Coarsen
			}
			m = m.Adapt(marks)
		}
		if !bytes.Equal(m.Trees(), start.Trees()) {
			t.Errorf("%d elements remain of %d base cells, want %d", m.Elements(), base.Cells(), start.Elements())
		}
	}
}

func FuzzFromTrees(f *testing.F) {
	all := bases(f)
	for i, base := range all {
		f.Add(uint8(i), Uniform(base, 1).Trees())
	}
	f.Fuzz(func(t *testing.T, which uint8, text []byte) {
		if m, err := FromTrees(all[int(which)%len(all)], 0, text); err == nil && !bytes.Equal(m.Trees(), text) {
			t.Errorf("%q is read as %q", text, m.Trees())
		}
	})
}
