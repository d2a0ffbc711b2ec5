package pde

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// eachBlock visits the parts of an element's matrix that are not zero: for one
// node, equation and field, the coefficients of the node's stencils.
func (j *jacobian) eachBlock(e int, visit func(node, equation, field int, c *element.Jet), c *element.Jet) {
	s := j.s
	var scratch space.Frame
	for node := range s.space.Size() {
		point := s.space.Point(e, node)
		if point < 0 {
			c[0] = 0
			c[1], c[2], c[3] = s.space.Flux(e, node)
			for f := range s.fields {
				visit(node, f, f, c)
			}
			continue
		}
		frame := s.space.Frame(e, node, &scratch)
		for equation := range s.fields {
			for f := range s.fields {
				used := false
				for slot, value := range j.block(point, equation, f) {
					c[slot], used = value, used || value != 0
				}
				if used {
					frame.ToReference(c)
					visit(node, equation, f, c)
				}
			}
		}
	}
}

// Apply implements [problem.Jacobian].
func (j *jacobian) Apply(dst, v []float64, transposed bool) {
	s := j.s
	stencils, n := s.space.Ref.Stencils, s.space.Size()
	crew := s.crews.take(s)
	defer s.crews.give(crew)
	// No function of the user's is called, so nothing can fail.
	_ = crew.assemble(problem.State{U: v}, dst, func(w *worker, e int) {
		if transposed {
			s.space.Gather(e, v, w.values.nodal)
			clear(w.result)
			for i := range s.corners[e] {
				s.corners[e][i].applyTransposed(w.values.nodal, w.result)
			}
			j.eachBlock(e, func(node, equation, f int, c *element.Jet) {
				addRow(stencils[node], c, w.values.nodal[equation*n+node], w.result[f*n:])
			}, &w.jet)
			return
		}
		w.enter(e)
		clear(w.result)
		j.eachBlock(e, func(node, equation, f int, c *element.Jet) {
			w.result[equation*n+node] += w.applyRow(c, f, node)
		}, &w.jet)
		for i := range s.corners[e] {
			s.corners[e][i].apply(w.result, w.values.nodal)
		}
	})
}

// matrix writes an element's part of J − shift·M, by rows, into zeroed a. Its
// rows and columns are those of a local vector, restricted to global nodes.
func (j *jacobian) matrix(e int, shift float64, a []float64, scratch *element.Jet) {
	s := j.s
	stencils, n := s.space.Ref.Stencils, s.space.Size()
	order := n * s.fields
	j.eachBlock(e, func(node, equation, f int, c *element.Jet) {
		addRow(stencils[node], c, 1, a[(equation*n+node)*order+f*n:][:n])
	}, scratch)
	if shift != 0 {
		for f := range s.fields {
			for node := range s.space.Ref.Interior {
				a[(f*n+node)*(order+1)] -= shift * j.mass[s.unknown(e, node, f)]
			}
		}
	}
	for _, c := range s.corners[e] {
		for column := range order {
			c.project(a[column:], order)
		}
		for i, row := range c.rows {
			floats.AddScaled(a[row*order:][:order], c.direction[i], c.condition)
		}
	}
	s.space.RestrictMatrix(e, a, order)
}
