package domain

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// trials is the number of random domains of each kind.
var trials = 40

// forRandom runs a property on seeded examples of a generator.
func forRandom[V any](t *testing.T, count int, draw func(*rapid.T) V, property func(*testing.T, V)) {
	t.Helper()
	for seed := range count {
		t.Run(strconv.Itoa(seed), func(t *testing.T) { property(t, rapid.Custom(draw).Example(seed)) })
	}
}

// ofPoints returns the polygon with these vertices.
func ofPoints(t *rapid.T, v []complex128) figure {
	f := figure{name: "random", cells: math.MaxInt, accuracy: 1e-12}
	for i, z := range v {
		f.domain.Polygon = append(f.domain.Polygon, [2]float64{real(z), imag(z)})
		f.area += patch.Cross(z, v[(i+1)%len(v)]) / 2
	}
	f.area = math.Abs(f.area)
	if rapid.Bool().Draw(t, "reversed") {
		slices.Reverse(f.domain.Polygon)
	}
	f.domain.Element = rapid.SampledFrom([]string{"quad", "triangle"}).Draw(t, "element")
	return f
}

func source(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) }

// untangled returns random points in an order in which no edges cross.
func untangled(t *rapid.T) figure {
	random := source(t)
	v := make([]complex128, 3+random.IntN(30))
	height := math.Pow(10, -1.5*random.Float64())
	for i := range v {
		v[i] = complex(random.Float64(), height*random.Float64())
	}
	parted := func(a, b, c, d complex128) bool { return patch.Cross(b-a, c-a)*patch.Cross(b-a, d-a) < 0 }
	for crossed := true; crossed; {
		crossed = false
		for i := range v {
			for j := i + 2; j < len(v); j++ {
				if a, b, c, d := v[i], v[i+1], v[j], v[(j+1)%len(v)]; a != d && parted(a, b, c, d) && parted(c, d, a, b) {
					slices.Reverse(v[i+1 : j+1])
					crossed = true
				}
			}
		}
	}
	return ofPoints(t, v)
}

// rosette returns a polygon with rotations, mirrors or both, at any angle.
func rosette(t *rapid.T) figure {
	random := source(t)
	order, mirror, tilt := 1+random.IntN(7), random.IntN(2) == 0, random.Float64()
	count := 3 + random.IntN(3)
	wedge := 2 * pi / float64(order)
	if mirror {
		wedge /= 2
	}
	var part, v []complex128
	for i := range count {
		part = append(part, cmplx.Rect(0.3+random.Float64(), wedge*(float64(i)+0.3+0.4*random.Float64())/float64(count)))
	}
	if mirror {
		for _, z := range slices.Clone(part) {
			part = slices.Insert(part, 0, cmplx.Conj(z))
		}
	}
	for k := range order {
		for _, z := range part {
			v = append(v, z*cmplx.Rect(1, 2*pi*(tilt+float64(k)/float64(order))))
		}
	}
	f := ofPoints(t, v)
	f.symmetries = []symmetry{{1 / float64(order), false}}
	if mirror {
		f.symmetries = append(f.symmetries, symmetry{2 * tilt, true})
	}
	return f
}

// skyline returns a rectilinear polygon, with some vertices in line.
func skyline(t *rapid.T) figure {
	random := source(t)
	v := []complex128{0}
	x := 0.0
	for range 1 + random.IntN(6) {
		y := float64(1+random.IntN(5)) / 10
		v = append(v, complex(x, y))
		x += float64(1+random.IntN(4)) / 10
		v = append(v, complex(x, y))
	}
	return ofPoints(t, slices.Compact(append(v, complex(x, 0))))
}

// blob returns a smooth closed curve with rotations, and perhaps mirrors.
func blob(t *rapid.T) figure {
	random := source(t)
	order, tilt := float64(1+random.IntN(4)), random.Float64()
	a, b, phase := 0.05+0.2*random.Float64(), 0.05*random.Float64(), float64(random.IntN(2))
	f := figure{name: "blob", cells: math.MaxInt, area: pi * (1 + a*a/2 + b*b/2), symmetries: []symmetry{{1 / order, false}}}
	f.curve = polar(func(angle float64) float64 {
		angle = order * (angle - 2*pi*tilt)
		return 1 + a*math.Cos(angle) + b*math.Cos(2*angle+phase)
	})
	if phase == 0 {
		f.symmetries = append(f.symmetries, symmetry{2 * tilt, true})
	}
	x, y := f.curve("rim", 0)
	f.domain = named("~rim", x, y)
	return f
}

// pillow returns a convex polygon whose sides are parabolas, bent in or out.
func pillow(t *rapid.T) figure {
	random := source(t)
	n := 3 + random.IntN(4)
	v, bends := make([]complex128, n), make([]complex128, n)
	for i := range v {
		v[i] = cmplx.Rect(1, 2*pi*(float64(i)+0.3*random.Float64())/float64(n))
	}
	f := ofPoints(t, v)
	f.domain = constants.Domain{Element: f.domain.Element}
	for i, z := range v {
		chord, height := v[(i+1)%n]-z, 2*random.Float64()-0.35
		bends[i] = -1i * patch.Scale(height, chord)
		f.area += height * patch.Dot(chord, chord) / 6
		f.domain.Polygon = append(f.domain.Polygon, [2]float64{real(z), imag(z)})
		f.domain.Sides = append(f.domain.Sides, strconv.Itoa(i))
	}
	f.domain.Curved = f.domain.Sides
	f.curve = func(side string, s float64) (x, y float64) {
		i, _ := strconv.Atoi(side)
		z := patch.Lerp(v[i], v[(i+1)%n], s) + patch.Scale(s*(1-s), bends[i])
		return real(z), imag(z)
	}
	return f
}

func TestRandomDomains(t *testing.T) {
	for _, kind := range []struct {
		name  string
		count int
		draw  func(*rapid.T) figure
	}{
		{"untangled", trials, untangled},
		{"rosette", trials, rosette},
		{"skyline", trials, skyline},
		{"blob", trials / 8, blob},
		{"pillow", trials / 8, pillow},
	} {
		t.Run(kind.name, func(t *testing.T) {
			forRandom(t, kind.count, kind.draw, func(t *testing.T, f figure) {
				if b := f.check(t); !b.Same(mustNew(t, f.domain, f.curve)) {
					t.Error("meshing again gives another mesh")
				}
			})
		})
	}
}
