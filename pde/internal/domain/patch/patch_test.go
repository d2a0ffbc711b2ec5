package patch

import (
	"math/cmplx"
	"testing"
)

func TestFitMatchesACurveAndItsTangent(t *testing.T) {
	const rate = 0.3 + 1.5i
	spiral := func(s float64) complex128 { return cmplx.Exp(Scale(s, rate)) }
	bulge, tail := Fit(spiral, 32, 1e-15)
	if tail > 1e-15 || len(bulge) > 15 {
		t.Errorf("the series has %d terms and the tail %g", len(bulge), tail)
	}
	for s := 0.0; s <= 1; s += 1.0 / 64 {
		x, dx := bulge.Along(spiral(0), spiral(1), s)
		back, _ := bulge.Reversed().Along(spiral(1), spiral(0), 1-s)
		if Norm(x-spiral(s)) > 2e-15 || Norm(back-x) > 2e-15 || Norm(dx-rate*spiral(s)) > 1e-12 {
			t.Errorf("at %v the edge is at %v, or %v backwards, with the tangent %v", s, x, back, dx)
		}
	}
}

func TestCuttingKeepsAMapOfSecondOrder(t *testing.T) {
	cell := Cell{0, 1, 2}
	m := NewMesh([]complex128{0, 2, 1i}, []Cell{cell})
	for k, bulge := range []complex128{-0.5i, 0.2 + 0.3i, 0.1} {
		m.Bend(cell.Edge(k), Bulge{bulge})
	}
	whole := m.Patch(cell)
	m.Uniform(4)
	hub, _ := whole.Invert(m.Points[m.Cells[0][2]], whole.Middle())
	for k, c := range m.Cells {
		part, corner := m.Patch(c), whole.Ref(k)
		straight := Patch{N: 4, Corners: [4]complex128{corner, (corner + whole.Ref(k+1)) / 2, hub, (corner + whole.Ref(k+2)) / 2}}
		if got, want := part.At(0.2+0.7i), whole.At(straight.At(0.2+0.7i)); Norm(got-want) > 1e-15 {
			t.Errorf("part %d gives %v, want %v", k, got, want)
		}
	}
}
