package assembly

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/element"
)

// This file has the linear maps between the outputs of the user's functions and an
// element's equations, and the equations that call no function.

// putFlux writes the outputs of Flux at a quadrature point into the lists of the weak fields.
func (s *System) putFlux(lists []float64, q int, flux []float64) {
	for _, f := range s.weakFields {
		list := lists[f*s.weak.List+q:]
		for a, component := range flux[3*f:][:s.Space.Ref.Dim] {
			list[(1+a)*s.weak.Points] = component
		}
	}
}

// integrateFluxes writes ∫flux·∇v for each weak field and node, as a local vector.
// It overwrites the lists.
func (w *worker) integrateFluxes(lists, rows []float64) {
	weak, n := w.s.weak, len(w.weights)
	for _, f := range w.s.weakFields {
		list := lists[f*weak.List:][:weak.List]
		clear(list[:weak.Points])
		weak.Weigh(w.e, list[weak.Points:])
		clear(rows[f*n:][:n])
		weak.Spread(w.e, list, rows[f*n:])
	}
}

// testFluxes is the transpose of integrateFluxes.
func (w *worker) testFluxes(rows, lists []float64) {
	weak, n := w.s.weak, len(w.weights)
	for _, f := range w.s.weakFields {
		list := lists[f*weak.List:][:weak.List]
		weak.Sample(w.e, rows[f*n:][:n], list, w.scratch)
		weak.Weigh(w.e, list[weak.Points:])
	}
}

// addWeakRows adds ∫flux·∇v to the equations that it is a term of. The map is
// diagonal, and so its own transpose.
func (w *worker) addWeakRows(rows, result []float64) {
	r, n := w.s.Space.Ref, len(w.weights)
	for _, f := range w.s.weakFields {
		from, to := rows[f*n:][:n], result[f*n:][:n]
		for node, weight := range w.weights[:r.Interior] {
			to[node] -= from[node] / weight
		}
		for face := range r.Faces {
			if w.s.Space.Side(w.e, face) < 0 {
				floats.Add(to[r.FaceNode(face):][:r.PerFace], from[r.FaceNode(face):][:r.PerFace])
			}
		}
	}
}

// addAt adds one value for each field to a local vector, at a node.
func (w *worker) addAt(node int, values, result []float64) {
	n := len(w.scratch)
	for f, value := range values {
		result[f*n+node] += value
	}
}

// addConditions adds outputs of BC to the equations of a boundary node.
func (w *worker) addConditions(node int, g, result []float64) {
	n := len(w.scratch)
	for f, entry := range w.entries(node) {
		if entry >= 0 {
			result[f*n+node] += g[entry]
		}
	}
}

// eachFixedTerm visits the terms of the equations that are the same for all
// problems: the matching of normal derivatives, and the extension of broken fields.
// Each is a multiple of a stencil of the equation's own field.
func (w *worker) eachFixedTerm(visit func(field, node int, factor float64, stencil *element.Stencil)) {
	s, r := w.s.Space, w.s.Space.Ref
	for f, weak := range w.s.Form.Weak {
		for node := r.Interior; node < len(r.Nodes) && !weak; node++ {
			switch {
			case s.Broken(f) && s.Owns(w.e, node):
				visit(f, node, 1, &r.Stencils[node][0])
				visit(f, node, -1, &r.Extensions[node-r.Interior])
			case !s.Broken(f) && s.Side(w.e, r.FaceOf(node)) < 0:
				c0, c1, c2 := s.Flux(w.e, node)
				for a, c := range [...]float64{c0, c1, c2} {
					if c != 0 {
						visit(f, node, c, &r.Stencils[node][1+a])
					}
				}
			}
		}
	}
}

// finish adds the fixed terms for the polynomials to an element's equations, and
// repairs its no-slip corners.
func (w *worker) finish(p *polynomials, result []float64) {
	s, r, n := w.s.Space, w.s.Space.Ref, len(w.scratch)
	for f, weak := range w.s.Form.Weak {
		nodal, rows := p.nodal[f*n:][:n], result[f*n:][:n]
		for face := 0; face < r.Faces && !weak; face++ {
			first := r.FaceNode(face)
			switch {
			case s.Broken(f) && s.Owns(w.e, first):
				for node := first; node < first+r.PerFace; node++ {
					rows[node] -= r.Extensions[node-r.Interior].Apply(nodal, nodal[node])
				}
			case !s.Broken(f) && s.Side(w.e, face) < 0:
				s.AddFluxes(w.e, face, p.derivatives[f*r.Derivatives():], rows)
			}
		}
	}
	for i := range w.s.corners[w.e] {
		w.s.corners[w.e][i].Apply(result, p.nodal)
	}
}

// finishTransposed is the transpose of finish: it changes the weights y of the
// equations, and adds to the gradient.
func (w *worker) finishTransposed(y, gradient []float64) {
	n := len(w.scratch)
	for i := range w.s.corners[w.e] {
		w.s.corners[w.e][i].ApplyTransposed(y, gradient)
	}
	w.eachFixedTerm(func(f, node int, factor float64, stencil *element.Stencil) {
		stencil.AddTo(gradient[f*n:], factor*y[f*n+node])
	})
}

// project is finish for what does not depend on the fields linearly.
func (w *worker) project(result []float64) {
	for i := range w.s.corners[w.e] {
		w.s.corners[w.e][i].Project(result, 1)
	}
}
