package figure

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

func TestContourOfAParaboloid(t *testing.T) {
	const n = 101
	s := sheet{sample.Span{Lo: -1, Hi: 1}, sample.Span{Lo: -1, Hi: 1}, n, n, nil}
	for i := range n * n {
		s.values = append(s.values, math.Pow(s.x.At(float64(i%n)/(n-1)), 2)+math.Pow(s.y.At(float64(i/n)/(n-1)), 2))
	}
	if got, want := sample.Area(s.above(0.5)), 4-math.Pi/2; math.Abs(got-want) > 1e-3 {
		t.Errorf("the area is %g, want %g", got, want)
	}
}

// Whatever the saddles and holes, the loops wind once around each node above the level, and around no other.
func TestContoursEncloseTheHighNodes(t *testing.T) {
	const n = 7
	rapid.Check(t, func(t *rapid.T) {
		span := sample.Span{Hi: n - 1}
		s := sheet{span, span, n, n, rapid.SliceOfN(rapid.SampledFrom([]float64{-2, -1, 1, 3}), n*n, n*n).Draw(t, "values")}
		loops := s.above(0)
		for k, v := range s.values {
			x, y := 1e-3+0.9995*float64(k%n), 1e-3+0.9995*float64(k/n)
			turn := 0.
			for _, loop := range loops {
				for i := 1; i < len(loop); i++ {
					turn += math.Remainder(math.Atan2(loop[i].Y-y, loop[i].X-x)-math.Atan2(loop[i-1].Y-y, loop[i-1].X-x), 2*math.Pi)
				}
			}
			if want := max(0, math.Copysign(2*math.Pi, v)); math.Abs(turn-want) > 1e-6 {
				t.Fatalf("node %d is %g, and the loops turn by %g around it", k, v, turn)
			}
		}
	})
}

func TestTicksTellTheTruth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lo := rapid.Float64Range(-10, 10).Draw(t, "lo")
		size := rapid.Float64Range(1, 10).Draw(t, "size") * math.Pow10(rapid.IntRange(-9, 1).Draw(t, "narrowness"))
		unit := math.Pow10(rapid.IntRange(-200, 200).Draw(t, "exponent"))
		a := axis{span: sample.Span{Lo: lo * unit, Hi: (lo + size) * unit}}
		ticks, title := a.ticks(rapid.Float64Range(0, 12).Draw(t, "intervals"))
		factor := 1.
		for e := -220; e < 220; e++ {
			if strings.HasSuffix(title, power(e)) {
				factor = math.Pow10(e)
			}
		}
		named := 0
		for _, tick := range ticks {
			if tick.text == "" {
				continue
			}
			named++
			v, err := strconv.ParseFloat(strings.ReplaceAll(tick.text, "−", "-"), 64)
			if err != nil || math.Abs(v*factor-tick.at) > 1e-4*a.span.Size() || math.Abs(tick.at-a.span.At(0.5)) > 0.5001*a.span.Size() {
				t.Fatalf("%+v on %v %s", tick, a.span, title)
			}
		}
		if named < 2 || named > 14 {
			t.Fatalf("%d numbers on %v", named, a.span)
		}
	})
}

func TestNamesKeepApartAndInside(t *testing.T) {
	frame := vg.Rectangle{Min: vg.Point{X: 10, Y: 10}, Max: vg.Point{X: 160, Y: 110}}
	rapid.Check(t, func(t *rapid.T) {
		var ps pins
		spread := rapid.Float64Range(1, 100).Draw(t, "spread")
		for i := range rapid.IntRange(1, 30).Draw(t, "count") {
			offset := func() vg.Length { return vg.Length(rapid.Float64Range(0, spread).Draw(t, "offset")) }
			ps.add(diagram.Mark{Point: &store.Point{Kind: store.BP}, Ordinal: i + 1}, frame.Min.Add(vg.Point{X: offset(), Y: offset()}))
		}
		var record recorder.Canvas
		p, err := newPen(&record)
		if err != nil {
			t.Fatal(err)
		}
		ps.draw(p, newRoom(frame), true)
		var boxes []vg.Rectangle
		for _, pin := range ps {
			boxes = append(boxes, grow(vg.Rectangle{Min: pin.at, Max: pin.at}, 2.5))
		}
		for _, action := range record.Actions {
			s, ok := action.(*recorder.FillString)
			if !ok {
				continue
			}
			name := p.text(s.String, labelSize)
			box := vg.Rectangle{Min: s.Point, Max: s.Point.Add(vg.Point{X: name.width(), Y: name.height()})}
			for _, other := range boxes {
				if overlap(box, other) || !contains(frame, box.Min) || !contains(frame, box.Max) {
					t.Fatalf("%s at %v is over %v or outside", s.String, box, other)
				}
			}
			boxes = append(boxes, box)
		}
		if named := len(boxes) - len(ps); named < min(3, len(ps)) {
			t.Fatalf("only %d of %d are named", named, len(ps))
		}
	})
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}
