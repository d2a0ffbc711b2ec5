package domain

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/constants"
)

func anyBox(t *rapid.T) (d constants.Domain) {
	dim := rapid.IntRange(1, 3).Draw(t, "dim")
	for a, breaks := range []*[]float64{&d.X, &d.Y, &d.Z}[:dim] {
		x := rapid.Float64Range(-3, 3).Draw(t, "start")
		*breaks = []float64{x}
		for _, step := range rapid.SliceOfN(rapid.Float64Range(0.01, 2), 1, 18/(dim*dim)).Draw(t, "steps") {
			x += step
			*breaks = append(*breaks, x)
		}
		d.Cells = append(d.Cells, rapid.IntRange(1, 3).Draw(t, "cells"))
		if rapid.Bool().Draw(t, "periodic") {
			d.Periodic = append(d.Periodic, axisNames[a])
		}
	}
	if dim == 2 && rapid.Bool().Draw(t, "triangles") {
		d.Element = "triangle"
	}
	return d
}

func TestRandomBoxes(t *testing.T) {
	forRandom(t, 60, anyBox, func(t *testing.T, d constants.Domain) {
		b := mustNew(t, d, nil)
		verify(t, b)
		if len(b.Sides) != 2*(b.Dim-len(d.Periodic)) {
			t.Errorf("the sides are %q, with %q periodic", b.Sides, d.Periodic)
		}
		lo, hi := b.Bounds()
		for cell := range b.Cells() {
			for face := range faces(b) {
				if l := b.Link(cell, face); l.Cell < 0 {
					f := slices.Index(faceNames[:], b.Sides[l.Side])
					if x := b.Map(cell, onFace(b, face, 0.5, 0.5)).X; x[f/2] != [2][3]float64{lo, hi}[f%2][f/2] {
						t.Errorf("%v is called %s", x, faceNames[f])
					}
				}
			}
		}
		if want := (hi[0] - lo[0]) * (hi[1] - lo[1]); b.Dim == 2 && math.Abs(cellArea(b)/want-1) > 1e-13 {
			t.Errorf("the area is %v, want %v", cellArea(b), want)
		}
	})
}

func TestCellsCutEveryInterval(t *testing.T) {
	b := mustNew(t, constants.Domain{X: []float64{0, 1, 5}, Cells: []int{2}}, nil)
	var starts []float64
	for cell := range b.Cells() {
		starts = append(starts, b.Map(cell, [3]float64{}).X[0])
	}
	if want := []float64{0, 0.5, 1, 3}; !slices.Equal(starts, want) {
		t.Errorf("the cells start at %v, want %v", starts, want)
	}
}

func TestPlainBoxNeedsNoText(t *testing.T) {
	unit := []float64{0, 1}
	internal, text := mustNew(t, constants.Domain{X: unit, Y: unit, Z: unit, Cells: []int{100, 100, 100}}, nil).Encode()
	if len(internal) > 20 || text != nil {
		t.Errorf("a plain box is stored as %v and %q", internal, text)
	}
}

func TestLocateOnTheBoundary(t *testing.T) {
	for _, d := range []constants.Domain{{X: []float64{-1, 1}}, {X: []float64{-1, 1}, Y: []float64{-1, 1}, Element: "triangle"}, unitDisk(), regular(6)} {
		b := mustNew(t, d, nil)
		for x, want := range map[float64]bool{1: true, 1 + 1e-13: true, 1 + 1e-9: false, -7: false, math.Inf(1): false, math.NaN(): false} {
			if _, _, ok := b.Locate([3]float64{x}); ok != want {
				t.Errorf("%+v: Locate(%v) gives %v", d, x, ok)
			}
		}
	}
}
