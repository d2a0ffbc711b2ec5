// Package patch is the geometry of plane meshes. A point is a complex number.
// A [Bulge] bends an edge, a [Patch] blends the edges of one cell into a smooth
// map, and a [Mesh] is cells that share vertices and edges, and can be cut into
// quadrilaterals or triangles.
package patch

import (
	"fmt"
	"math"
)

// Scale returns t·z.
func Scale(t float64, z complex128) complex128 { return complex(t*real(z), t*imag(z)) }

// Lerp returns the point the fraction t of the way from a to b.
func Lerp(a, b complex128, t float64) complex128 { return a + Scale(t, b-a) }

// Dot returns the scalar product of two vectors.
func Dot(a, b complex128) float64 { return real(a)*real(b) + imag(a)*imag(b) }

// Cross returns the signed area of the parallelogram on two vectors.
func Cross(a, b complex128) float64 { return real(a)*imag(b) - imag(a)*real(b) }

// Norm returns the length of a vector.
func Norm(z complex128) float64 { return math.Sqrt(Dot(z, z)) }

// Turn returns the angle from the vector a to the vector b, in [−π, π].
func Turn(a, b complex128) float64 { return math.Atan2(Cross(a, b), Dot(a, b)) }

// Foot returns the fraction of the way from a to b that is nearest to z, and
// its distance from z.
func Foot(z, a, b complex128) (t, distance float64) {
	if a != b {
		t = min(max(Dot(z-a, b-a)/Dot(b-a, b-a), 0), 1)
	}
	return t, Norm(z - Lerp(a, b, t))
}

// Place writes a point for a message. A coordinate that is rounding error
// beside the other is written as 0.
func Place(z complex128) string {
	tidy := func(x float64) float64 {
		if math.Abs(x) <= 1e-14*Norm(z) {
			return 0
		}
		return x
	}
	return fmt.Sprintf("(%.8g, %.8g)", tidy(real(z)), tidy(imag(z)))
}

// A Box is a rectangle with sides along the axes.
type Box struct{ Lo, Hi complex128 }

// BoxOf returns the smallest box that holds one or more points.
func BoxOf(points ...complex128) Box {
	b := Box{points[0], points[0]}
	for _, z := range points[1:] {
		b = b.Join(Box{z, z})
	}
	return b
}

// Join returns the smallest box that holds both.
func (b Box) Join(o Box) Box {
	return Box{
		complex(min(real(b.Lo), real(o.Lo)), min(imag(b.Lo), imag(o.Lo))),
		complex(max(real(b.Hi), real(o.Hi)), max(imag(b.Hi), imag(o.Hi))),
	}
}

// Grow returns the box widened by d on every side.
func (b Box) Grow(d float64) Box { return Box{b.Lo - complex(d, d), b.Hi + complex(d, d)} }

// Holds reports whether z lies in the box or on its edge.
func (b Box) Holds(z complex128) bool {
	return real(b.Lo) <= real(z) && real(z) <= real(b.Hi) && imag(b.Lo) <= imag(z) && imag(z) <= imag(b.Hi)
}

// Size returns the length of the longer side.
func (b Box) Size() float64 { return max(real(b.Hi-b.Lo), imag(b.Hi-b.Lo)) }

// Ulp returns the rounding error of coordinates in the box.
func (b Box) Ulp() float64 {
	return 0x1p-52 * max(b.Size(), -real(b.Lo), -imag(b.Lo), real(b.Hi), imag(b.Hi))
}

// Slack returns the distance within which two places in the box count as one.
func (b Box) Slack() float64 { return 1e-11*b.Size() + 64*b.Ulp() }

// Check reports a box whose areas would overflow or underflow, or which is too
// small for its distance from the origin.
func (b Box) Check() error {
	if size := b.Size(); !(size > 1e-60 && size < 1e60) {
		return fmt.Errorf("its size is %.3g; it must lie between 1e-60 and 1e60", size)
	}
	if b.Ulp() > 1e-7*b.Size() {
		return fmt.Errorf("its size, %.3g, is too small for double precision at %s; move it towards the origin", b.Size(), Place(b.Lo))
	}
	return nil
}
