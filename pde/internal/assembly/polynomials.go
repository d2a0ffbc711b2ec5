package assembly

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
	"github.com/pdeauto/pdeauto/pde/internal/element"
)

// polynomials are the fields of a global vector on one element.
type polynomials struct {
	nodal       []float64 // a local vector
	derivatives []float64 // the reference element's list of them, for each field
	samples     []float64 // the list of [space.Weak], for each field
	projected   []float64 // by field, collocation point and axis, if the element has a projection
}

// enter loads the state on the element.
func (w *worker) enter() {
	w.load(w.state.U, &w.values)
	if w.state.Old != nil {
		w.load(w.state.Old, &w.old)
	}
}

// load gathers and differentiates a global vector, which is zero if it is nil.
func (w *worker) load(global []float64, p *polynomials) {
	s, r, n := w.s, w.s.Space.Ref, w.s.Space.Size()
	projected := r.Interior * r.Dim
	if p.nodal == nil {
		p.nodal, p.derivatives = padded(s.Fields*n), padded(s.Fields*r.Derivatives())
		if s.weak != nil {
			p.samples, p.projected = padded(s.Fields*s.weak.List), padded(s.Fields*projected)
		}
	}
	if global == nil {
		clear(p.nodal)
	} else {
		s.Space.Gather(w.e, global, p.nodal)
	}
	for f := range s.Fields {
		nodal := p.nodal[f*n:][:n]
		if !s.Space.Broken(f) {
			r.Differentiate(nodal, p.derivatives[f*r.Derivatives():], w.scratch)
		}
		if s.weak != nil {
			s.weak.Sample(w.e, nodal, p.samples[f*s.weak.List:], w.scratch)
		}
		if w.projection != nil && s.Form.Weak[f] {
			for i, v := range nodal {
				w.scratch[i] = nodal[0] - v
			}
			clear(p.projected[f*projected:][:projected])
			dense.Selected().Dots(projected, n, w.projection, n, w.scratch, p.projected[f*projected:])
		}
	}
}

// projects reports whether a field's first derivatives at a node are those of the projection.
func (w *worker) projects(field, node int) bool {
	return w.projection != nil && w.s.Form.Weak[field] && node < w.s.Space.Ref.Interior
}

// jetOf returns the derivatives of one field at the node that was placed, until the next call.
func (w *worker) jetOf(p *polynomials, field, node int) *element.Jet {
	r := w.s.Space.Ref
	w.jet[0] = p.nodal[field*len(r.Nodes)+node]
	w.frame.Transform(r.DerivativesOf(node, p.derivatives[field*r.Derivatives():]), &w.jet)
	if w.projects(field, node) {
		copy(w.jet[1:1+r.Dim], p.projected[(field*r.Interior+node)*r.Dim:])
	}
	return &w.jet
}

// addRow adds the transpose of jetOf, applied to c, to one field's part of a local
// vector. It overwrites c.
func (w *worker) addRow(field, node int, c *element.Jet, row []float64) {
	r := w.s.Space.Ref
	if w.projects(field, node) {
		n := len(r.Nodes)
		for a := range r.Dim {
			if c[1+a] != 0 {
				floats.AddScaled(row[:n], c[1+a], w.projection[(node*r.Dim+a)*n:][:n])
				c[1+a] = 0
			}
		}
	}
	w.frame.ToReference(c)
	stencils := r.Stencils[node]
	for slot := range stencils {
		if c[slot] != 0 {
			stencils[slot].AddTo(row, c[slot])
		}
	}
}
