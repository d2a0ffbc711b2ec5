package spectrum

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestNearest(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		p := drawPlanting(rt)
		pencil, all := p.build(t), p.spectrum()
		target := rapid.SampledFrom(all).Draw(rt, "eigenvalue") + rapid.SampledFrom([]complex128{0, 1e-9, 1e-3, 1e-3i}).Draw(rt, "miss")
		count := rapid.IntRange(1, min(4, len(all))).Draw(rt, "count")
		got, err := New(pencil.shape).Nearest(t.Context(), pencil, target, Request{AtLeast: count})
		if err != nil || len(got) < count {
			rt.Fatalf("%d eigenvalues, error %v", len(got), err)
		}
		distances, size := make([]float64, len(all)), 0.0
		for i, mu := range all {
			distances[i], size = cmplx.Abs(mu-target), max(size, cmplx.Abs(mu))
		}
		slices.Sort(distances)
		for i, m := range got[:count] {
			if off, defect := math.Abs(cmplx.Abs(m.Value-target)-distances[i]), pencil.defect(m); off > 1e-10*size || defect > 1e-9*size {
				rt.Fatalf("%v, number %d from %v, is off by %.1g with defect %.1g; all: %v", m.Value, i, target, off, defect, distances[:count])
			}
		}
	})
}
