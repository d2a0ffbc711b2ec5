package cli

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/pdeauto/pdeauto/auto/store"
)

func examplePoint() (*store.Header, *store.Point) {
	h := &store.Header{Fields: []string{"温度"}, Parameters: []string{"a", "λ"}, Free: []int{1}}
	return h, &store.Point{
		Branch: 1, Index: 17, Kind: store.HB, Label: 4, Par: []float64{2, -1.0 / 3}, Norm: 1e-5 / 3,
		Max: []float64{math.Inf(1)}, Min: []float64{-1e100 / 3},
		Unstable: 2, Multiplicity: 2, Omega: 1.5, Error: []float64{9e-10}, Artefact: true,
	}
}

func TestTableWidensRatherThanCuts(t *testing.T) {
	var out strings.Builder
	printer := newPointPrinter(&out, 0, false)
	h, p := examplePoint()
	for _, label := range []int{4, 123456} {
		p.Label = label
		if err := printer.print(h, p); err != nil {
			t.Fatal(err)
		}
	}
	const want = `  BR    PT  TY  LAB              λ      L2-NORM     MAX 温度     MIN 温度  UNSTABLE  ERROR λ
   1    17  HB    4  -0.3333333333  3.33333e-06         +Inf  -3.3333e+99         2  9.0e-10  multiplicity 2, omega = 1.5, artefact of the mesh

  BR    PT  TY     LAB              λ      L2-NORM     MAX 温度     MIN 温度  UNSTABLE  ERROR λ
   1    17  HB  123456  -0.3333333333  3.33333e-06         +Inf  -3.3333e+99         2  9.0e-10  multiplicity 2, omega = 1.5, artefact of the mesh
`
	if out.String() != want {
		t.Errorf("got\n%s", &out)
	}
}

func TestTableDropsDigitsOnlyIfThenItFits(t *testing.T) {
	for room, want := range map[int]string{200: " 3.33333e-06 ", 84: " 3.33e-06 ", 60: " 3.33333e-06 "} {
		var out strings.Builder
		if err := newPointPrinter(&out, room, false).print(examplePoint()); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("in %d columns: %v\n%s", room, err, &out)
		}
	}
}

func TestJSONHasNullForWhatItCannotWrite(t *testing.T) {
	var out strings.Builder
	printer := newPointPrinter(&out, 0, true)
	if printer.print(examplePoint()) != nil || printer.finish() != nil {
		t.Fatal("printing failed")
	}
	for _, want := range []string{`"par":{"a":2,"λ":-0.3333333333333333}`, `"max":{"温度":null}`, `"omega":1.5,"error":{"λ":9e-10},"artefact":true}]`} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s lacks %s", &out, want)
		}
	}
}

func TestProgressText(t *testing.T) {
	h, p := examplePoint()
	if got := progressText(h, p, "", 2500*time.Millisecond); got != "2.5 s  branch 1  point 17  λ = -0.333333  norm = 3.33333e-06" {
		t.Error(got)
	}
}

func TestHeapStaysNearLiveData(t *testing.T) {
	for _, live := range []uint64{0, 1 << 20, 100 << 20, 1300 << 20, 1 << 40} {
		if spare := live * uint64(collectorPercent(live)) / 100; spare > max(32<<20, live/20) {
			t.Errorf("%d spare bytes for %d live ones", spare, live)
		}
	}
}
