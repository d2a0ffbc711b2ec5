package domain

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/constants"
)

func unitDisk() constants.Domain { return constants.Domain{Disk: &constants.Disk{Radius: 1}} }

func TestDiffer(t *testing.T) {
	wide := []float64{-1, 1}
	square := constants.Domain{X: wide, Y: wide}
	for _, c := range []struct {
		was, is constants.Domain
		want    string
	}{
		{square, constants.Domain{X: []float64{-1, 0.3, 1}, Y: wide, Element: "triangle"}, ""},
		{square, straight(-1, -1, 0.2, -1, 1, -1, 1, 1, -1, 1), ""},
		{unitDisk(), named("~rim", 1, 0), ""},
		{square, constants.Domain{X: wide}, "dimension 2, the new one 1"},
		{square, constants.Domain{X: wide, Y: []float64{-1, 2}}, "y from -1 to 1, the new one from -1 to 2"},
		{square, constants.Domain{X: wide, Y: wide, Periodic: []string{"y"}}, "not periodic, the new one is periodic in y"},
		{square, unitDisk(), "the stored domain holds"},
		{regular(64), unitDisk(), "the new domain holds"},
		{square, constants.Domain{Mesh: writeMesh(t, frame)}, "area 4, the new one 3"},
	} {
		was, is := mustNew(t, c.was, nil), mustNew(t, c.is, arc(0, 2))
		if got := is.Differ(was); !strings.Contains(got, c.want) || (got == "") != (c.want == "") || is.Same(was) {
			t.Errorf("from %+v to %+v: %q, want %q", c.was, c.is, got, c.want)
		}
	}
}

func TestNamesAreStoredAsASCII(t *testing.T) {
	d := straight(0, 0, 1, 0, 0, 1)
	d.Sides = []string{"Γ₁ \"in\"", "two\nlines", ""}
	b := mustNew(t, d, nil)
	verify(t, b)
	if _, text := b.Encode(); strings.ContainsFunc(string(text), func(r rune) bool { return r > '~' }) {
		t.Errorf("%q is not ASCII", text)
	}
}

func TestDecodeRefusesEveryTruncation(t *testing.T) {
	internal, text := mustNew(t, unitDisk(), nil).Encode()
	for n := range text {
		_, err := Decode(internal, text[:n])
		wantRefusal(t, err, "damaged")
	}
	internal, _ = mustNew(t, constants.Domain{}, nil).Encode()
	for n := range internal {
		_, err := Decode(internal[:n], nil)
		wantRefusal(t, err, "damaged")
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			damaged := slices.Clone(internal)
			damaged[n] = bad
			_, err := Decode(damaged, nil)
			wantRefusal(t, err, "damaged")
		}
	}
}

// exercise calls every method, none of which may panic.
func exercise(b *Base) {
	for cell := range min(b.Cells(), 20) {
		b.Affine(cell)
		b.Locate(b.Map(cell, [3]float64{0.3, 0.3}).X)
		for face := range faces(b) {
			if l := b.Link(cell, face); l.Cell < 0 {
				_ = b.Sides[l.Side]
			} else {
				b.Link(l.Cell, l.Face)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(float64(kindCrossedBox), []byte("2 -2 2 1 3 0 1 0 0.5 1\n"))
	for _, d := range []constants.Domain{unitDisk(), {Polygon: regular(3).Polygon, Element: "triangle"}} {
		internal, text := mustNew(f, d, nil).Encode()
		f.Add(internal[0], text)
	}
	f.Fuzz(func(t *testing.T, kind float64, text []byte) {
		b, err := Decode([]float64{kind}, text)
		if err != nil {
			wantRefusal(t, err, "damaged")
			return
		}
		exercise(b)
	})
}

func BenchmarkMap(b *testing.B) {
	disk := mustNew(b, unitDisk(), nil)
	for b.Loop() {
		disk.Map(1, [3]float64{0.3, 0.6})
	}
}

func BenchmarkLocate(b *testing.B) {
	for name, d := range map[string]constants.Domain{"disk": unitDisk(), "1000-gon": regular(1000)} {
		base := mustNew(b, d, nil)
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				y, x := math.Sincos(float64(i))
				base.Locate([3]float64{0.9 * x, 0.9 * y})
			}
		})
	}
}

func BenchmarkPolygon(b *testing.B) {
	d := regular(997) // a prime, so that only a mirror halves the work
	for b.Loop() {
		mustNew(b, d, nil)
	}
}
