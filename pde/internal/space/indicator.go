package space

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
)

// Indicate raises each element's entry of errors to its error indicator for
// some vectors together, which depends only on their span if they are
// orthonormal.
//
// The indicator is the size of the first degree that the element lacks,
// relative to the field's root mean square, over the domain or over the
// element, whichever is larger. A field counts as no smaller than the share
// of the largest field, or than its floor, lest rounding noise be resolved.
func (s *Space) Indicate(errors []float64, vectors [][]float64, share float64, floors []float64) {
	fields, n := len(vectors[0])/s.Nodes, s.Size()
	squares := s.meanSquares(vectors, fields)
	least := 0.0
	for f, square := range squares {
		if !math.IsInf(floors[f], 1) {
			least = max(least, share*share*square)
		}
	}

	parallel.Chunks(s.Elements(), s.Chunk(), func(_, first, end int) {
		local := make([]float64, len(vectors)*fields*n)
		for e := first; e < end; e++ {
			for i, v := range vectors {
				s.polynomials(e, v, local[i*fields*n:][:fields*n])
			}
			for f := range fields {
				var tail element.Tail
				square := 0.0
				for i := range vectors {
					values := local[(i*fields+f)*n:][:n]
					if s.Broken(f) {
						s.Ref.AddExtendedTail(&tail, values)
					} else {
						s.Ref.AddTail(&tail, values)
					}
					for node, value := range values[:s.Ref.Interior] {
						square += s.Ref.Weights[node] * value * value
					}
				}
				if size := max(square, squares[f], least, floors[f]*floors[f]); size > 0 {
					errors[e] = max(errors[e], tail.Error()/math.Sqrt(size))
				}
			}
		}
	})
}

// meanSquares returns the mean over the domain of each field's squares, summed
// over the vectors.
func (s *Space) meanSquares(vectors [][]float64, fields int) []float64 {
	squares := make([]float64, fields)
	var scratch Frame
	for e := range s.Elements() {
		for node, global := range s.Global(e)[:s.Ref.Interior] {
			weight := s.Frame(e, node, &scratch).Weight / s.Volume
			for _, v := range vectors {
				for f, value := range v[int(global)*fields:][:fields] {
					squares[f] += weight * value * value
				}
			}
		}
	}
	return squares
}
