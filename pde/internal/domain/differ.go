package domain

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// Differ says in words how the stored domain o differs from b. It returns "" if
// they are the same region, though perhaps in other cells, so that a solution
// can be carried from o to b.
func (b *Base) Differ(o *Base) string {
	if b.Dim != o.Dim {
		return fmt.Sprintf("the stored domain has dimension %d, the new one %d", o.Dim, b.Dim)
	}
	lo, hi := b.Bounds()
	oLo, oHi := o.Bounds()
	for i := range b.Dim {
		if max(math.Abs(lo[i]-oLo[i]), math.Abs(hi[i]-oHi[i])) > slackFor(lo[i], hi[i]) {
			return fmt.Sprintf("the stored domain has %s from %.12g to %.12g, the new one from %.12g to %.12g", axisNames[i], oLo[i], oHi[i], lo[i], hi[i])
		}
	}
	if was, is := o.periodicity(), b.periodicity(); was != is {
		return fmt.Sprintf("the stored domain is %s, the new one is %s", was, is)
	}
	_, unstructured := b.shape.(*plane)
	if _, other := o.shape.(*plane); !unstructured && !other || b.Same(o) {
		return ""
	}
	if at, found := o.stray(b); found {
		return fmt.Sprintf("the stored domain holds %s, the new one does not", patch.Place(at))
	}
	if at, found := b.stray(o); found {
		return fmt.Sprintf("the new domain holds %s, the stored one does not", patch.Place(at))
	}
	if was, is := o.area(), b.area(); math.Abs(was-is) > 10*max(slackFor(lo[0], hi[0]), slackFor(lo[1], hi[1]))*math.Sqrt(is) {
		return fmt.Sprintf("the stored domain has the area %.12g, the new one %.12g", was, is)
	}
	return ""
}

// rim calls visit at the nodes of a quadrature rule along the boundary of a plane
// domain, with the place z and the weighted, anticlockwise step dz.
func (b *Base) rim(visit func(z, dz complex128)) {
	var s, w [16]float64
	quad.Legendre{}.FixedLocations(s[:], w[:], 0, 1)
	ref := patch.Patch{N: 4}
	if b.Triangles {
		ref.N = 3
	}
	for cell := range b.Cells() {
		for k := range ref.N {
			if face, _ := faceOf(ref.N, k); b.Link(cell, face).Cell >= 0 {
				continue
			}
			along := ref.Ref(k+1) - ref.Ref(k)
			for i := range s {
				at := ref.Ref(k) + patch.Scale(s[i], along)
				j := b.Map(cell, [3]float64{real(at), imag(at)})
				du, dv := w[i]*real(along), w[i]*imag(along)
				visit(complex(j.X[0], j.X[1]), complex(j.D[0][0]*du+j.D[0][1]*dv, j.D[1][0]*du+j.D[1][1]*dv))
			}
		}
	}
}

// stray returns a point on the boundary of b that is not in o, if there is one.
func (b *Base) stray(o *Base) (at complex128, found bool) {
	b.rim(func(z, _ complex128) {
		if !found {
			_, _, ok := o.Locate([3]float64{real(z), imag(z)})
			at, found = z, !ok
		}
	})
	return at, found
}

// area returns ∮x dy, the area of a plane domain that is not periodic.
func (b *Base) area() (sum float64) {
	lo, _ := b.Bounds()
	b.rim(func(z, dz complex128) { sum += (real(z) - lo[0]) * imag(dz) })
	return sum
}

// periodicity names the periodic directions.
func (b *Base) periodicity() string {
	var axes []axis
	switch g := b.shape.(type) {
	case *box:
		axes = g.axes
	case crossedBox:
		axes = g.axes
	}
	var names []string
	for i, a := range axes {
		if a.periodic {
			names = append(names, axisNames[i])
		}
	}
	if names == nil {
		return "not periodic"
	}
	return "periodic in " + strings.Join(names, " and ")
}
