package space

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
)

// Weak is a space of cubes at the quadrature points of the weak form. It never changes.
//
// Its methods work on lists, which hold a number for each slot and point: first
// the values, and then the derivatives by x, y and z in turn.
type Weak struct {
	Rule *element.Quadrature
	// Points is the number of quadrature points of an element, and List the length of a list.
	Points, List int

	space   *Space
	metrics [][]metric // by element and point; nil for a box
}

// A metric is the map of an element of the plane at a quadrature point.
type metric struct {
	x        [2]float64
	weight   float64
	gradient [2][2]float64 // as in a Frame
}

// NewWeak returns the weak form's view of a space, which has no triangles.
func (s *Space) NewWeak() *Weak {
	rule := s.Ref.Quadrature()
	w := &Weak{Rule: rule, Points: len(rule.Points), List: len(rule.Points) * (1 + s.Ref.Dim), space: s, metrics: make([][]metric, s.Elements())}
	parallel.Chunks(s.Elements(), s.Chunk(), func(_, first, end int) {
		for e := first; e < end; e++ {
			if s.shapes[e].frames == nil {
				continue
			}
			w.metrics[e] = make([]metric, w.Points)
			for q, x := range rule.Points {
				jet := s.Mesh.Map(e, x)
				g, det := invert(&jet)
				w.metrics[e][q] = metric{[2]float64{jet.X[0], jet.X[1]}, rule.Weights[q] * det, g}
			}
		}
	})
	return w
}

// Place returns the place of a quadrature point.
func (w *Weak) Place(e, q int) (x, y, z float64) {
	if m := w.metrics[e]; m != nil {
		return m[q].x[0], m[q].x[1], 0
	}
	sh, at := &w.space.shapes[e], &w.Rule.Points[q]
	return sh.origin[0] + sh.size[0]*at[0], sh.origin[1] + sh.size[1]*at[1], sh.origin[2] + sh.size[2]*at[2]
}

// Sample writes the list of one field, given its nodal values. The scratch space
// is as long as those.
func (w *Weak) Sample(e int, nodal, list, scratch []float64) {
	// Measuring from one of the values keeps a constant exact.
	for i, v := range nodal {
		scratch[i] = nodal[0] - v
	}
	for q := range w.Points {
		list[q] = nodal[0]
	}
	clear(list[w.Points:w.List])
	dense.Selected().Combine(len(nodal), w.List, w.Rule.ByNode, w.List, scratch, list)
	w.transform(e, list[w.Points:], w.Points, false)
}

// Spread adds the transpose of Sample, applied to a list, to nodal values. It
// overwrites the list.
func (w *Weak) Spread(e int, list, nodal []float64) {
	w.transform(e, list[w.Points:], w.Points, true)
	floats.Scale(-1, list[:w.List])
	dense.Selected().Dots(w.space.Size(), w.List, w.Rule.ByNode, w.List, list, nodal)
}

// Weigh multiplies any number of slots by the quadrature weights.
func (w *Weak) Weigh(e int, slots []float64) {
	for ; len(slots) > 0; slots = slots[w.Points:] {
		if metrics := w.metrics[e]; metrics != nil {
			for q := range metrics {
				slots[q] *= metrics[q].weight
			}
			continue
		}
		volume := w.space.shapes[e].volume
		for q, weight := range w.Rule.Weights {
			slots[q] *= volume * weight
		}
	}
}

// transform turns derivatives by the reference coordinates, which lie stride apart,
// into derivatives by x, y and z, or applies the transpose of that.
func (w *Weak) transform(e int, v []float64, stride int, transposed bool) {
	metrics := w.metrics[e]
	if metrics == nil {
		for a := range w.space.Ref.Dim {
			floats.Scale(w.space.shapes[e].scale[a], v[a*stride:][:w.Points])
		}
		return
	}
	first, second := v[:len(metrics)], v[stride:][:len(metrics)]
	for q := range metrics {
		g, s, t := &metrics[q].gradient, first[q], second[q]
		if transposed {
			first[q], second[q] = g[0][0]*s+g[0][1]*t, g[1][0]*s+g[1][1]*t
		} else {
			first[q], second[q] = g[0][0]*s+g[1][0]*t, g[0][1]*s+g[1][1]*t
		}
	}
}

// AddMatrix adds ∫ flux·∇v to a square block whose rows lie stride apart: the row
// is the node of v, and the column that of u. The flux is linear in u, and
// coefficients, which are overwritten, holds a list for each of its components.
func (w *Weak) AddMatrix(e int, coefficients, block []float64, stride int, scratch *[]float64) {
	r, kernels := w.space.Ref, dense.Selected()
	n, slots := len(r.Nodes), 1+r.Dim
	w.Weigh(e, coefficients)
	for slot := range slots {
		w.transform(e, coefficients[slot*w.Points:], w.List, true)
	}
	*scratch = slices.Grow((*scratch)[:0], w.Points*n+slots)[:w.Points*n+slots]
	fluxes, c := (*scratch)[:w.Points*n], (*scratch)[w.Points*n:]
	for a := range r.Dim {
		list := coefficients[a*w.List:][:w.List]
		if kernels.Largest(list) == 0 {
			continue
		}
		w.transform(e, list[w.Points:], w.Points, true)
		clear(fluxes)
		for q := range w.Points {
			for slot := range c {
				c[slot] = list[slot*w.Points+q]
			}
			kernels.Combine(slots, n, w.Rule.ByPoint[q*n:], w.Points*n, c, fluxes[q*n:])
		}
		kernels.Product(n, n, w.Points, w.Rule.ByNode[(1+a)*w.Points:], w.List, fluxes, n, block, stride)
	}
}

// Projection returns the first derivatives at an element's collocation points as
// the weak form sees them, ∫ v·∇u over the point's weight, where v is the point's
// function. It has a row of nodal weights for each point and axis. A divergence
// that is made of them is the adjoint of the weak gradient of a broken field. For
// a box it returns nil, since there they are the polynomial's own derivatives.
func (w *Weak) Projection(e int) []float64 {
	if w.metrics[e] == nil {
		return nil
	}
	r, n := w.space.Ref, w.space.Size()
	rows, list := make([]float64, r.Interior*r.Dim*n), make([]float64, w.List)
	for i := range r.Interior * r.Dim {
		node, axis := i/r.Dim, i%r.Dim
		clear(list)
		slot := list[(1+axis)*w.Points:][:w.Points]
		floats.ScaleTo(slot, 1/w.space.shapes[e].frames[node].Weight, w.Rule.ByNode[node*w.List:][:w.Points])
		w.Weigh(e, slot)
		w.Spread(e, list, rows[i*n:][:n])
	}
	return rows
}
