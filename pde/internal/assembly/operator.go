package assembly

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// eachBlock visits the parts of an element's matrix that are not zero: for one
// node, equation and field, the coefficients of the node's stencils.
func (j *Jacobian) eachBlock(e int, visit func(node, equation, field int, c *element.Jet), c *element.Jet) {
	s := j.s
	var scratch space.Frame
	for node := range s.Space.Size() {
		point := s.Space.Point(e, node)
		if point < 0 {
			c[0] = 0
			c[1], c[2], c[3] = s.Space.Flux(e, node)
			for f := range s.Fields {
				visit(node, f, f, c)
			}
			continue
		}
		frame := s.Space.Frame(e, node, &scratch)
		for equation := range s.Fields {
			for f := range s.Fields {
				used := false
				for slot, value := range j.Table.Block(point, equation, f) {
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
func (j *Jacobian) Apply(dst, v []float64, transposed bool) {
	s := j.s
	stencils, n := s.Space.Ref.Stencils, s.Space.Size()
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	// No function of the user's is called, so nothing can fail.
	_ = work.assemble(problem.State{U: v}, dst, func(w *worker, e int) {
		if transposed {
			s.Space.Gather(e, v, w.values.nodal)
			clear(w.result)
			for i := range s.corners[e] {
				s.corners[e][i].ApplyTransposed(w.values.nodal, w.result)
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
			s.corners[e][i].Apply(w.result, w.values.nodal)
		}
	})
}

// Fill writes an element's part of J, by rows, into zeroed a. Its
// rows and columns are those of a local vector, restricted to global nodes.
func (j *Jacobian) Fill(_, e int, a []float64) {
	s := j.s
	stencils, n := s.Space.Ref.Stencils, s.Space.Size()
	order := n * s.Fields
	j.eachBlock(e, func(node, equation, f int, c *element.Jet) {
		addRow(stencils[node], c, 1, a[(equation*n+node)*order+f*n:][:n])
	}, new(element.Jet))
	for _, c := range s.corners[e] {
		for column := range order {
			c.Project(a[column:], order)
		}
		for i, row := range c.Rows {
			floats.AddScaled(a[row*order:][:order], c.Direction[i], c.Condition)
		}
	}
	s.Space.RestrictMatrix(e, a, order)
}
