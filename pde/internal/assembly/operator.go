package assembly

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/element"
)

// Apply writes J·v, or Jᵀ·v, into dst.
func (j *Jacobian) Apply(dst, v []float64, transposed bool) {
	s := j.s
	if !transposed {
		j.applyUngauged(dst, v)
		s.gauge(dst, v)
		return
	}
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	// No function of the user's is called, so nothing can fail.
	_ = work.assemble(problem.State{U: s.gaugeWeights(v)}, dst, j.applyTransposed)
	s.addGaugeGradients(dst, v)
}

func (j *Jacobian) applyUngauged(dst, v []float64) {
	work := j.s.workspaces.take(j.s)
	defer j.s.workspaces.give(work)
	_ = work.assemble(problem.State{U: v}, dst, j.apply)
}

// eachPoint places the worker at each node of its element at which a function is
// called, and gives the table's coefficients there, by equation, field and slot.
func (j *Jacobian) eachPoint(w *worker, visit func(node int, blocks []float64)) {
	s := j.s
	size := s.Fields * s.Fields * len(s.Space.Ref.Slots)
	for i := range s.Space.Ref.Interior + len(w.boundary) {
		node := i
		if i >= s.Space.Ref.Interior {
			node = w.boundary[i-s.Space.Ref.Interior]
		}
		w.place(node)
		visit(node, j.table.Values[s.Space.Point(w.e, node)*size:][:size])
	}
}

func (j *Jacobian) apply(w *worker) {
	s, n, slots := j.s, j.s.Space.Size(), len(j.s.Space.Ref.Slots)
	w.enter()
	if s.weak != nil {
		clear(w.fluxes)
		j.eachFluxSlot(w.e, func(flux, field int, c []float64) {
			to, from := w.fluxes[flux:][:len(c)], w.values.samples[field:][:len(c)]
			for q := range c {
				to[q] += c[q] * from[q]
			}
		})
		w.integrateFluxes(w.fluxes, w.weakRows)
		w.addWeakRows(w.weakRows, w.result)
		j.eachFluxSlope(w, func(row, weakRow int, slope float64) { w.result[row] += slope * w.weakRows[weakRow] })
	}
	j.eachPoint(w, func(node int, blocks []float64) {
		for f := range s.Fields {
			jet := w.jetOf(&w.values, f, node)
			for equation := range s.Fields {
				sum := 0.0
				for slot, c := range blocks[(equation*s.Fields+f)*slots:][:slots] {
					sum += c * jet[slot]
				}
				w.result[equation*n+node] += sum
			}
		}
	})
	w.finish(&w.values, w.result)
}

func (j *Jacobian) applyTransposed(w *worker) {
	s, n, slots := j.s, j.s.Space.Size(), len(j.s.Space.Ref.Slots)
	y := w.local(0)
	s.Space.Gather(w.e, w.state.U, y)
	w.finishTransposed(y, w.result)
	j.eachPoint(w, func(node int, blocks []float64) {
		for f := range s.Fields {
			w.jet = element.Jet{}
			for equation := range s.Fields {
				for slot, c := range blocks[(equation*s.Fields+f)*slots:][:slots] {
					w.jet[slot] += c * y[equation*n+node]
				}
			}
			w.addRow(f, node, &w.jet, w.result[f*n:])
		}
	})
	if s.weak != nil {
		rows := w.local(1)
		w.addWeakRows(y, rows)
		j.eachFluxSlope(w, func(row, weakRow int, slope float64) { rows[weakRow] += slope * y[row] })
		j.addWeakTransposed(w, rows, w.result)
	}
}

// addWeakTransposed adds the gradient of a weighted sum of the weak rows to a local vector.
func (j *Jacobian) addWeakTransposed(w *worker, weights, gradient []float64) {
	lists := zeros(&w.spare.buffers[1], len(w.fluxes))
	w.testFluxes(weights, w.fluxes)
	j.eachFluxSlot(w.e, func(flux, field int, c []float64) {
		to, from := lists[field:][:len(c)], w.fluxes[flux:][:len(c)]
		for q := range c {
			to[q] += c[q] * from[q]
		}
	})
	w.spread(lists, gradient)
}

// spread adds a gradient by the fields' lists, which it overwrites, to a local vector.
func (w *worker) spread(lists, gradient []float64) {
	for f := range w.s.Fields {
		w.s.weak.Spread(w.e, lists[f*w.s.weak.List:], gradient[f*len(w.weights):])
	}
}

// eachFluxSlot visits the coefficients, at all quadrature points, of each slot of a
// field in each component of a flux, unless they are zero. It gives the places of the
// two in the lists of all fields.
func (j *Jacobian) eachFluxSlot(e int, visit func(flux, field int, c []float64)) {
	s, slots := j.s, 1+j.s.Space.Ref.Dim
	points, list := s.weak.Points, s.weak.List
	for i, equation := range s.weakFields {
		for f := range s.Fields {
			block, largest := j.fluxBlock(e, i, f)
			for k, size := range largest {
				if size != 0 {
					visit(equation*list+(1+k/slots)*points, f*list+k%slots*points, block[k*points:][:points])
				}
			}
		}
	}
}

// eachFluxSlope visits the derivatives of an element's boundary conditions by its
// weak rows, unless they are zero. Both are entries of a local vector.
func (j *Jacobian) eachFluxSlope(w *worker, visit func(row, weakRow int, slope float64)) {
	s, n := j.s, j.s.Space.Size()
	for _, node := range w.boundary {
		for equation := range s.Fields {
			for i, slope := range j.fluxSlopes(w.e, node, equation) {
				if slope != 0 {
					visit(equation*n+node, s.weakFields[i]*n+node, slope/w.weights[node])
				}
			}
		}
	}
}
