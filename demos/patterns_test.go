package demos_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
)

func TestRungsJoinTheTwoSnakes(t *testing.T) {
	points := demo(t, "snaking").clean()
	// The stages are the even snake, four rungs, and the odd snake.
	var stages [][]store.Point
	for _, p := range points {
		if p.Index == 1 {
			stages = append(stages, nil)
		} else {
			stages[len(stages)-1] = append(stages[len(stages)-1], p)
		}
	}
	if len(stages) != 6 {
		t.Fatalf("%d branches: %s", len(stages), summary(points))
	}
	near(t, "the first fold", first(t, stages[0], store.LP).Par[0], -0.70045886, 1e-7)
	for i, rung := range stages[1:5] {
		end := last(rung)
		near(t, "max u + min u at the end of a rung", end.Max[0]+end.Min[0], 0, 1e-3)
		if !slices.ContainsFunc(at(only(stages[5], store.BP), end.Par[0], 1e-6), func(p store.Point) bool { return math.Abs(p.Norm-end.Norm) < 1e-4 }) {
			t.Errorf("rung %d ends at r = %g, which is no branch point of the odd snake: %s", i+1, end.Par[0], summary(stages[5]))
		}
	}
	for _, p := range only(points, store.BP) {
		if p.Multiplicity != 1 || p.Criticality == store.Transcritical {
			t.Errorf("label %d is %s, of multiplicity %d; want a simple pitchfork", p.Label, p.Criticality, p.Multiplicity)
		}
	}
}

func TestStripesAndHexagonsLeaveOnePoint(t *testing.T) {
	s := demo(t, "turing")
	points := s.clean()
	onset := first(t, points, store.BP)
	if near(t, "the onset", onset.Par[0], (math.Sqrt2-1)*math.Sqrt(60), 1e-9); onset.Multiplicity != 2 {
		t.Errorf("its multiplicity is %d", onset.Multiplicity)
	}
	// Stripes are supercritical. Hexagons are transcritical, and fold back. Each
	// pattern fits the rectangle in two places.
	folds := only(points, store.LP)
	if len(folds) != 2 || folds[0].Par[0] <= onset.Par[0] || math.Abs(folds[0].Par[0]-folds[1].Par[0]) > 1e-8 {
		t.Errorf("want two equal folds above the onset, got %s", summary(folds))
	}
	stripes := last(s.clean("domain.y=[]", "domain.cells=[2]"))
	ends := at(points, 2.7, 1e-9)
	striped := slices.DeleteFunc(slices.Clone(ends), func(p store.Point) bool { return math.Abs(p.Norm-stripes.Norm) > 1e-6 })
	if len(ends) != 7 || len(striped) != 2 {
		t.Errorf("%d branches end at λ = 2.7, %d of them with the pattern of an interval; want 7 and 2", len(ends), len(striped))
	}
}

func TestDeflationFindsAllOfCarriersSolutions(t *testing.T) {
	s := demo(t, "carrier")
	points := s.clean()
	if len(s.notes) > 0 {
		t.Errorf("notes %q", s.notes)
	}
	near(t, "the pitchfork", first(t, points, store.BP).Par[0], 0.46886251, 1e-8)
	for eps, want := range map[float64][]float64{
		0.4:  {0.4761033, 1.0400337, 1.0400337, 1.6072767},
		0.26: {0.6721485, 0.8969205, 1.3279477, 1.5795407, 1.5795407, 1.7737218},
	} {
		var norms []float64
		for _, p := range at(only(points, store.UZ), eps, 1e-9) {
			norms = append(norms, p.Norm)
		}
		slices.Sort(norms)
		if !slices.EqualFunc(norms, want, func(a, b float64) bool { return math.Abs(a-b) < 2e-7 }) {
			t.Errorf("at ε = %g the norms are %v, want %v", eps, norms, want)
		}
	}
}
