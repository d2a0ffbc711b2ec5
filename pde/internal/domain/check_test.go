package domain

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
	"github.com/pdeauto/pdeauto/pde/internal/domain/polygon"
)

// tester is what *testing.T and *rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustNew(t tester, d constants.Domain, curve polygon.Curve) *Base {
	t.Helper()
	b, err := New(d, curve)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return b
}

// wantRefusal checks for an InputError whose message holds every phrase.
func wantRefusal(t *testing.T, err error, phrases ...string) {
	t.Helper()
	if input := new(problem.InputError); !errors.As(err, &input) {
		t.Fatalf("got %v, want an InputError with %q", err, phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q lacks %q", err, phrase)
		}
	}
}

func faces(b *Base) int {
	if b.Triangles {
		return 3
	}
	return 2 * b.Dim
}

// onFace returns the reference point at the parameters (s, r) of a face.
func onFace(b *Base, face int, s, r float64) (ref [3]float64) {
	if b.Triangles {
		return [][3]float64{{s, 0}, {1 - s, s}, {0, 1 - s}}[face]
	}
	copy(ref[:b.Dim], slices.Insert([]float64{s, r}, face/2, float64(face%2)))
	return ref
}

func distance(x, y [3]float64) float64 {
	return max(math.Abs(x[0]-y[0]), math.Abs(x[1]-y[1]), math.Abs(x[2]-y[2]))
}

// extent returns the size of the domain, or its distance from the origin if that
// is more: the unit of rounding errors.
func extent(b *Base) float64 {
	lo, hi := b.Bounds()
	return max(distance(lo, hi), distance(lo, [3]float64{}), distance(hi, [3]float64{}))
}

func det(j Jet) float64 { return j.D[0][0]*j.D[1][1] - j.D[0][1]*j.D[1][0] }

// verify checks all that holds for every mesh.
func verify(t tester, b *Base) {
	t.Helper()
	internal, text := b.Encode()
	stored, err := Decode(internal, text)
	if err != nil || !stored.Same(b) || stored.Differ(b) != "" || !slices.Equal(stored.Sides, b.Sides) {
		t.Fatalf("Decode gives another mesh: %v", err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for cell := range b.Cells() {
		var ref [3]float64
		for a := range b.Dim {
			ref[a] = 0.01 + 0.98*random.Float64()
		}
		if b.Triangles && ref[0]+ref[1] > 1 {
			ref[0], ref[1] = 1-ref[0], 1-ref[1]
		}
		if j := b.Map(cell, ref); stored.Map(cell, ref) != j || b.Dim > 1 && !(det(j) > 0) {
			t.Fatalf("cell %d: the map %v is inverted, or not stored exactly", cell, j)
		}
		verifyDerivatives(t, b, cell, ref)
		verifyLocate(t, b, cell, ref)
		for face := range faces(b) {
			if stored.Link(cell, face) != b.Link(cell, face) {
				t.Fatalf("cell %d, face %d: the link is not stored", cell, face)
			}
			verifyLink(t, b, cell, face)
			verifyLocate(t, b, cell, onFace(b, face, random.Float64(), 0.5))
			verifyLocate(t, b, cell, onFace(b, face, 0, 0))
		}
	}
}

func verifyDerivatives(t tester, b *Base, cell int, ref [3]float64) {
	t.Helper()
	const h = 1e-5
	j := b.Map(cell, ref)
	for a := range b.Dim {
		up, down := ref, ref
		up[a] += h
		down[a] -= h
		p, q := b.Map(cell, up), b.Map(cell, down)
		for i := range b.Dim {
			miss := math.Abs((p.X[i]-q.X[i])/(2*h) - j.D[i][a])
			for c := range b.Dim {
				miss = max(miss, math.Abs((p.D[i][c]-q.D[i][c])/(2*h)-j.DD[i][c][a]))
				if b.Affine(cell) && math.Abs(j.DD[i][c][a]) > 1e-14*extent(b) {
					t.Fatalf("cell %d is called affine, but DD = %v", cell, j.DD)
				}
			}
			if miss > 1e-8*extent(b) {
				t.Fatalf("cell %d: the derivatives miss differences by %g", cell, miss)
			}
		}
	}
}

func verifyLocate(t tester, b *Base, cell int, ref [3]float64) {
	t.Helper()
	x := b.Map(cell, ref).X
	found, at, ok := b.Locate(x)
	if !ok || distance(b.Map(found, at).X, x) > 1e-13*extent(b) {
		t.Fatalf("Locate(%v), from %v in cell %d, gives %v in cell %d, %v", x, ref, cell, at, found, ok)
	}
	lo, hi := b.Bounds()
	for i := range x {
		if slack := 1e-14 * extent(b); x[i] < lo[i]-slack || x[i] > hi[i]+slack {
			t.Fatalf("%v is outside the bounds %v, %v", x, lo, hi)
		}
	}
}

func verifyLink(t tester, b *Base, cell, face int) {
	t.Helper()
	l := b.Link(cell, face)
	if l.Cell < 0 {
		if l.Side < 0 || l.Side >= len(b.Sides) {
			t.Fatalf("cell %d, face %d: no side in %+v", cell, face, l)
		}
		return
	}
	if back := b.Link(l.Cell, l.Face); back != (Link{Cell: cell, Face: face, Flip: l.Flip}) {
		t.Fatalf("cell %d, face %d: the link %+v leads back by %+v", cell, face, l, back)
	}
	s := 0.3
	if l.Flip {
		s = 0.7
	}
	x, y := b.Map(cell, onFace(b, face, 0.3, 0.2)).X, b.Map(l.Cell, onFace(b, l.Face, s, 0.2)).X
	lo, hi := b.Bounds()
	for i := range b.Dim {
		if strings.Contains(strings.TrimPrefix(b.periodicity(), "not periodic"), " "+axisNames[i]) {
			y[i] = x[i] + math.Remainder(y[i]-x[i], hi[i]-lo[i])
		}
	}
	if distance(x, y) > 1e-14*extent(b) {
		t.Fatalf("cell %d, face %d: %v faces %v", cell, face, x, y)
	}
}

// cellArea returns the sum of the areas of the cells.
func cellArea(b *Base) (sum float64) {
	var s, w [12]float64
	quad.Legendre{}.FixedLocations(s[:], w[:], 0, 1)
	for cell := range b.Cells() {
		part := 0.0
		for i, u := range s {
			height := 1.0
			if b.Triangles {
				height = 1 - u
			}
			for k, v := range s {
				part += w[i] * w[k] * height * det(b.Map(cell, [3]float64{u, v * height}))
			}
		}
		sum += part
	}
	return sum
}

// sideLengths returns the length of each side of a plane domain.
func sideLengths(b *Base) map[string]float64 {
	lengths := map[string]float64{}
	for cell := range b.Cells() {
		for face := range faces(b) {
			if l := b.Link(cell, face); l.Cell < 0 {
				p, q := onFace(b, face, 0, 0), onFace(b, face, 1, 0)
				lengths[b.Sides[l.Side]] += quad.Fixed(func(s float64) float64 {
					d := b.Map(cell, onFace(b, face, s, 0)).D
					return math.Hypot(d[0][0]*(q[0]-p[0])+d[0][1]*(q[1]-p[1]), d[1][0]*(q[0]-p[0])+d[1][1]*(q[1]-p[1]))
				}, 0, 1, 16, nil, 0)
			}
		}
	}
	return lengths
}

// angles returns the least and the greatest angle of the cells, in degrees.
func angles(b *Base) (least, most float64) {
	least = 180
	for _, p := range b.shape.(*plane).patches {
		for k := range p.N {
			least, most = min(least, p.Angle(k)*180/math.Pi), max(most, p.Angle(k)*180/math.Pi)
		}
	}
	return least, most
}

// A symmetry turns the plane about the origin, perhaps after a reflection in the
// x axis.
type symmetry struct {
	turns  float64 // in whole turns
	mirror bool
}

// verifySymmetry checks that the image of every cell is a cell, with the same map.
func verifySymmetry(t tester, b *Base, g symmetry) {
	t.Helper()
	patches := b.shape.(*plane).patches
	image := func(z complex128) complex128 {
		if g.mirror {
			z = cmplx.Conj(z)
		}
		return z * cmplx.Rect(1, 2*math.Pi*g.turns)
	}
	for _, p := range patches {
		z := image(p.At(p.Middle()))
		cell, _, _ := b.Locate([3]float64{real(z), imag(z)})
		q := patches[cell]
		for k := range p.N {
			z, miss := image(p.At(patch.Lerp(p.Ref(k), p.Middle(), 0.4))), math.Inf(1)
			for l := range q.N {
				miss = min(miss, cmplx.Abs(z-q.At(patch.Lerp(q.Ref(l), q.Middle(), 0.4))))
			}
			if miss > 1e-11*extent(b) {
				t.Fatalf("the mesh lacks the symmetry %+v at %v, by %g", g, z, miss)
			}
		}
	}
}
