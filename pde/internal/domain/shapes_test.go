package domain

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
	"github.com/pdeauto/pdeauto/pde/internal/domain/polygon"
)

const pi = math.Pi

// A figure is a plane domain, with what is known of it.
type figure struct {
	name       string
	domain     constants.Domain
	curve      polygon.Curve
	area       float64
	accuracy   float64 // of the area, if it is worse than rounding
	cells      int     // the most quadrilaterals that it should take
	symmetries []symmetry
	lengths    map[string]float64
}

var (
	mirrorX = symmetry{0, true}   // y → −y
	mirrorY = symmetry{0.5, true} // x → −x
)

func dihedral(n float64) []symmetry { return []symmetry{mirrorX, {1 / n, false}} }

func straight(xy ...float64) (d constants.Domain) {
	for v := range slices.Chunk(xy, 2) {
		d.Polygon = append(d.Polygon, [2]float64(v))
	}
	return d
}

// named returns a polygon with named sides. Those marked ~ are curved.
func named(sides string, xy ...float64) constants.Domain {
	d := straight(xy...)
	for word := range strings.FieldsSeq(sides) {
		name, curved := strings.CutPrefix(word, "~")
		d.Sides = append(d.Sides, name)
		if curved && !slices.Contains(d.Curved, name) {
			d.Curved = append(d.Curved, name)
		}
	}
	return d
}

func regular(n int) (d constants.Domain) {
	for k := range n {
		y, x := math.Sincos(2 * pi * float64(k) / float64(n))
		d.Polygon = append(d.Polygon, [2]float64{x, y})
	}
	return d
}

func along(f func(s float64) complex128) polygon.Curve {
	return func(_ string, s float64) (x, y float64) { return real(f(s)), imag(f(s)) }
}

func polar(r func(angle float64) float64) polygon.Curve {
	return along(func(s float64) complex128 { return cmplx.Rect(r(2*pi*s), 2*pi*s) })
}

// arc returns the unit circle between two angles, given in half turns.
func arc(from, to float64) polygon.Curve {
	return along(func(s float64) complex128 { return cmplx.Rect(1, pi*(from+s*(to-from))) })
}

// graph returns y(x) for x from 1 down to −1; on the side "low", its mirror image
// the other way.
func graph(y func(x float64) float64) polygon.Curve {
	return func(side string, s float64) (float64, float64) {
		if side == "low" {
			return 2*s - 1, -y(2*s - 1)
		}
		return 1 - 2*s, y(1 - 2*s)
	}
}

func straightFigures() []figure {
	return []figure{
		{name: "square", domain: straight(-1, -1, 1, -1, 1, 1, -1, 1, -1, -1), area: 4, cells: 1, symmetries: dihedral(4)},
		{name: "L", domain: straight(0, 0, 0, 1, -1, 1, -1, -1, 1, -1, 1, 0), area: 3, cells: 3, symmetries: []symmetry{{0.25, true}}},
		{name: "turned L", domain: straight(0, 0, 1, 1, 0, 2, -2, 0, 0, -2, 1, -1), area: 6, cells: 3, symmetries: []symmetry{mirrorX}},
		{name: "parts of a side", domain: named("a b a c c c", 0, 0, 0.3, 0, 0.5, 0, 1, 0, 1, 1, 0, 1), area: 1, cells: 12, lengths: map[string]float64{"a": 0.8, "b": 0.2, "c": 3}},
		{name: "step", domain: straight(0, 0.5, 2, 0.5, 2, 0, 12, 0, 12, 1, 0, 1), area: 11, cells: 22},
		{name: "trapezium", domain: straight(-2, 0, 2, 0, 1, 1.5, -1, 1.5), area: 4.5, cells: 1, symmetries: []symmetry{mirrorY}},
		{name: "strip", domain: straight(-5, -0.5, 4.5, -0.5, 5, 0.5, -4.5, 0.5), area: 9.5, cells: 5, symmetries: []symmetry{{0.5, false}}},
		{name: "thin parallelogram", domain: straight(-5, -0.5, 2, -0.5, 5, 0.5, -2, 0.5), area: 7, cells: 60, symmetries: []symmetry{{0.5, false}}},
		{name: "triangle", domain: straight(0, 0, 1, 0, 0, 1), area: 0.5, cells: 3, symmetries: []symmetry{{0.25, true}}},
		{name: "needle", domain: straight(0, 0, 100, -1, 100, 1), area: 100, cells: 1300, symmetries: []symmetry{mirrorX}},
		{name: "obtuse", domain: straight(0, 0, 10, 0, 3, 0.2), area: 1, cells: 400},
		{name: "sliver", domain: straight(0, 0, 1, 0, 1.3, 1e-6, 0.2, 1e-6), area: 1.05e-6, accuracy: 1e-9, cells: 30},
		{name: "hexagon", domain: regular(6), area: 3 * math.Sin(pi/3), cells: 6, symmetries: dihedral(6)},
		{name: "17-gon", domain: regular(17), area: 8.5 * math.Sin(2*pi/17), cells: 102, symmetries: dihedral(17)},
		{name: "200-gon", domain: regular(200), area: 100 * math.Sin(pi/100), cells: 2500, symmetries: dihedral(4)},
		{name: "rounded star", domain: straight(1, 0, 0.3236, 0.2351, 0.309, 0.9511, -0.1236, 0.3804, -0.809, 0.5878, -0.4, 0, -0.809, -0.5878, -0.1236, -0.3804, 0.309, -0.9511, 0.3236, -0.2351), area: 1.1755, accuracy: 1e-3, cells: 90, symmetries: []symmetry{mirrorX}},
		{name: "pinwheel", domain: straight(1, 0, 3, 1, 0, 1, -1, 3, -1, 0, -3, -1, 0, -1, 1, -3), area: 8, cells: 100, symmetries: []symmetry{{0.25, false}}},
		{name: "dart", domain: straight(0, 0, -1, 1, 2, 0, -1, -1), area: 2, cells: 30, symmetries: []symmetry{mirrorX}},
		{name: "notch", domain: straight(-1, -1, 1, -1, 1, -1e-4, 0, 0, 1, 1e-4, 1, 1, -1, 1), area: 4 - 1e-4, cells: 40, symmetries: []symmetry{mirrorX}},
		{name: "short edge", domain: straight(0, 0, 1, 0, 1, 1-1e-6, 1-1e-6, 1, 0, 1.2), area: 1.1 - 1e-7 - 5e-13, cells: 400},
		{name: "far away", domain: straight(1e6, 1e6, 1e6+3, 1e6, 1e6+1, 1e6+1, 1e6, 1e6+2), area: 2.5, accuracy: 1e-9, cells: 30},
		{name: "tiny", domain: straight(0, 0, 3e-9, 0, 1e-9, 1e-9, 0, 2e-9), area: 2.5e-18, cells: 30},
	}
}

func curvedFigures() []figure {
	halfDisk, both := named("~arc flat", 1, 0, -1, 0), []symmetry{mirrorX, mirrorY}
	halfLengths := map[string]float64{"arc": pi, "flat": 2}
	roof := named("~top wall floor wall", 1, 0, -1, 0, -1, -1, 1, -1)
	return []figure{
		{name: "disk", domain: constants.Domain{Disk: &constants.Disk{Radius: 2}}, area: 4 * pi, cells: 5, symmetries: dihedral(4), lengths: map[string]float64{"circle": 4 * pi}},
		{name: "half disk", domain: halfDisk, curve: arc(0, 1), area: pi / 2, cells: 12, symmetries: []symmetry{mirrorY}, lengths: halfLengths},
		{name: "half disk backwards", domain: halfDisk, curve: arc(1, 0), area: pi / 2, cells: 12, lengths: halfLengths},
		{name: "half disk clockwise", domain: halfDisk, curve: arc(0, -1), area: pi / 2, cells: 12, lengths: halfLengths},
		{name: "half disk by a root", domain: halfDisk, curve: graph(func(x float64) float64 { return math.Sqrt(1 - x*x) }), area: pi / 2, cells: 12, symmetries: []symmetry{mirrorY}, lengths: halfLengths},
		{name: "half disk from rest", domain: halfDisk, curve: along(func(s float64) complex128 { return cmplx.Rect(1, pi*s*s*s) }), area: pi / 2, cells: 12, symmetries: []symmetry{mirrorY}, lengths: halfLengths},
		{name: "single precision", domain: halfDisk, curve: along(func(s float64) complex128 { return complex128(complex64(cmplx.Rect(1, pi*s))) }), area: pi / 2, accuracy: 1e-7, cells: 30},
		{name: "rounded vertex", domain: named("a ~arc b", 0, 0, 1, 0, 0.7071068, 0.7071068), curve: arc(0, 0.25), area: pi / 8, cells: 6},
		{name: "three quarters", domain: named("a ~arc b", 0, 0, 1, 0, 0, -1), curve: arc(0, 1.5), area: 0.75 * pi, cells: 24, symmetries: []symmetry{{-0.25, true}}},
		{name: "lens", domain: named("~top ~low", 1, 0, -1, 0), curve: graph(func(x float64) float64 { return 0.2 * (1 - x*x) }), area: 1.6 / 3, cells: 60, symmetries: both},
		{name: "circle", domain: named("~rim", 1, 0), curve: arc(0, 2), area: pi, cells: 24, symmetries: dihedral(4)},
		{name: "shared name", domain: named("~rim ~rim ~rim", 0, 1, 0.6, -0.8, -1, 0), curve: arc(0, 2), area: pi, cells: 24, symmetries: dihedral(4)},
		{name: "two flats", domain: named("~rim flat ~rim flat", 0.6, -0.8, 0.6, 0.8, -0.6, 0.8, -0.6, -0.8), curve: arc(0, 2), area: 2*math.Asin(0.8) + 0.96, cells: 60, symmetries: both},
		{name: "ellipse", domain: named("~rim", 4, 0), curve: along(func(s float64) complex128 { return complex(4*math.Cos(2*pi*s), math.Sin(2*pi*s)) }), area: 4 * pi, cells: 200, symmetries: both},
		{name: "flower", domain: named("~rim", 1.3, 0), curve: polar(func(a float64) float64 { return 1 + 0.3*math.Cos(5*a) }), area: 1.045 * pi, cells: 600, symmetries: dihedral(5)},
		{name: "propeller", domain: named("~rim", 1.2, 0), curve: polar(func(a float64) float64 { return 1 + 0.2*math.Cos(3*a) + 0.05*math.Sin(6*a) }), area: 1.02125 * pi, cells: 400, symmetries: []symmetry{{1.0 / 3, false}}},
		{name: "cardioid", domain: named("~rim", 0, 0), curve: polar(func(a float64) float64 { return 1 - math.Cos(a) }), area: 1.5 * pi, cells: 900, symmetries: []symmetry{mirrorX}},
		{name: "Houstis 2", domain: named("a b c ~arc", 1, 0, 0, 0, 0.1, 0.5, 0.5, 0.5), curve: along(func(s float64) complex128 { return 0.5 + cmplx.Rect(0.5, pi/2*(1-s)) }), area: 0.225 + pi/16, cells: 30},
		{name: "Houstis 4", domain: named("a b c ~arc", 1, 0, 0, 0, 0, 1, 1, 1), curve: along(func(s float64) complex128 { return 1 + 0.5i + cmplx.Rect(0.5, pi*(0.5-s)) }), area: 1 + pi/8, cells: 40},
		{name: "bite", domain: named("a b c d ~arc", 1, 0, 2, 0, 2, 2, 0, 2, 0, 1), curve: arc(0.5, 0), area: 4 - pi/4, cells: 40, symmetries: []symmetry{{0.25, true}}},
		{name: "quarter ring", domain: named("a ~outer b ~inner", 1, 0, 2, 0, 0, 2, 0, 1), curve: func(side string, s float64) (x, y float64) {
			y, x = math.Sincos(s * pi / 2)
			if side == "inner" {
				return y, x
			}
			return 2 * x, 2 * y
		}, area: 0.75 * pi, cells: 40, symmetries: []symmetry{{0.25, true}}},
		{name: "cusps", domain: named("a b ~arc", 1, 0, 1, 1, 0, 1), curve: arc(0.5, 0), area: 1 - pi/4, cells: 100, symmetries: []symmetry{{0.25, true}}},
		{name: "crescent", domain: named("~top ~low", 1, 0, -1, 0), curve: func(side string, s float64) (x, y float64) {
			y, x = math.Sincos(pi * s)
			if side == "low" {
				return -x, 0.8 * y
			}
			return x, y
		}, area: 0.1 * pi, cells: 300, symmetries: []symmetry{mirrorY}},
		{name: "waves", domain: roof, curve: graph(func(x float64) float64 { return 0.2 * math.Sin(3*pi*x) }), area: 2, cells: 600},
		{name: "narrow bump", domain: roof, curve: graph(func(x float64) float64 { return 0.01 * math.Exp(-4e4*(x-0.13)*(x-0.13)) }), area: 2 + 5e-5*math.Sqrt(pi), cells: 1200},
		{name: "kink", domain: roof, curve: graph(func(x float64) float64 { return min(0.65*(x+1), 0.35*(1-x)) }), area: 2.455, accuracy: 1e-12, cells: 30},
		{name: "jump in curvature", domain: roof, curve: graph(func(x float64) float64 { return math.Pow(max(0.25-x*x, 0), 2) }), area: 2 + 1.0/30, cells: 200},
		{name: "root singularity", domain: roof, curve: graph(func(x float64) float64 { return math.Pow(1-x*x, 1.5) / 2 }), area: 2 + 3*pi/16, cells: 1500, symmetries: []symmetry{mirrorY}},
	}
}

func TestFigures(t *testing.T) {
	for _, f := range append(straightFigures(), curvedFigures()...) {
		for _, element := range []string{"quad", "triangle"} {
			t.Run(f.name+"/"+element, func(t *testing.T) {
				f.domain.Element = element
				f.check(t)
			})
		}
	}
}

func TestLocateInCusps(t *testing.T) {
	for _, f := range curvedFigures() {
		if f.name != "cusps" && f.name != "crescent" {
			continue
		}
		for _, f.domain.Element = range []string{"quad", "triangle"} {
			b := mustNew(t, f.domain, f.curve)
			for _, p := range b.shape.(*plane).patches {
				for k := range p.N {
					if p.Angle(k) < 1e-3 {
						verifyTip(t, b, &p, k)
					}
				}
			}
		}
	}
}

// verifyTip locates points ever nearer to corner k of a cell.
func verifyTip(t *testing.T, b *Base, p *patch.Patch, k int) {
	t.Helper()
	for r := 0.5; r > 1e-9; r *= 0.7 {
		for _, share := range []float64{0, 0.3, 1} {
			z := p.At(patch.Lerp(p.Ref(k), patch.Lerp(p.Ref(k+1), p.Ref(k+p.N-1), share), r))
			x := [3]float64{real(z), imag(z)}
			if found, at, ok := b.Locate(x); !ok || distance(b.Map(found, at).X, x) > 1e-10 {
				t.Errorf("%v, at %v from the tip, is not found", x, r)
			}
		}
	}
}

func (f figure) check(t *testing.T) *Base {
	b := mustNew(t, f.domain, f.curve)
	verify(t, b)
	if area := cellArea(b); math.Abs(area/f.area-1) > max(f.accuracy, 1e-13) {
		t.Errorf("the area is %v, want %v", area, f.area)
	}
	if b.Triangles != (f.domain.Element == "triangle") || !b.Triangles && b.Cells() > f.cells {
		t.Errorf("there are %d cells, want at most %d", b.Cells(), f.cells)
	}
	// The parallelogram at the tip of a needle has the supplement of its angle.
	if least, most := angles(b); most > 160 && (least > 17.5 || most > 180.001-least/4) {
		t.Errorf("a cell has an angle of %.0f°", most)
	}
	for _, g := range f.symmetries {
		verifySymmetry(t, b, g)
	}
	lengths := sideLengths(b)
	for side, want := range f.lengths {
		if math.Abs(lengths[side]-want) > 1e-13*want {
			t.Errorf("the side %q has the length %v, want %v", side, lengths[side], want)
		}
	}
	return b
}
