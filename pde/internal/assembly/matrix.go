package assembly

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// Fill writes an element's part of J, without the gauges, as [linear.Matrix] asks.
// Its rows and columns are those of a local vector, restricted to global nodes.
func (j *Jacobian) Fill(index, e int, a []float64) {
	s := j.s
	if j.fillers[index] == nil {
		j.fillers[index] = newWorker(s)
	}
	w, n, slots := j.fillers[index], s.Space.Size(), len(s.Space.Ref.Slots)
	order := n * s.Fields
	w.moveTo(e)
	if s.weak != nil {
		j.fillWeak(w, a)
	}
	j.eachPoint(w, func(node int, blocks []float64) {
		for equation := range s.Fields {
			for f := range s.Fields {
				used := false
				for slot, c := range blocks[(equation*s.Fields+f)*slots:][:slots] {
					w.jet[slot], used = c, used || c != 0
				}
				if used {
					w.addRow(f, node, &w.jet, a[(equation*n+node)*order+f*n:][:n])
				}
			}
		}
	})
	w.eachFixedTerm(func(f, node int, factor float64, stencil *element.Stencil) {
		stencil.AddTo(a[(f*n+node)*order+f*n:], factor)
	})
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

// fillWeak writes the terms of the fluxes into the zero matrix a.
func (j *Jacobian) fillWeak(w *worker, a []float64) {
	s, n := j.s, j.s.Space.Size()
	order := n * s.Fields
	row := func(i int) []float64 { return a[i*order:][:order] }
	for i, equation := range s.weakFields {
		for f := range s.Fields {
			if block, largest := j.fluxBlock(w.e, i, f); slices.Max(largest) != 0 {
				w.spare.buffers[0] = append(w.spare.buffers[0][:0], block...)
				s.weak.AddMatrix(w.e, w.spare.buffers[0], a[equation*n*order+f*n:], order, &w.spare.buffers[1])
			}
		}
		for node, weight := range w.weights[:s.Space.Ref.Interior] {
			floats.Scale(-1/weight, row(equation*n+node))
		}
	}
	// On the boundary the weak rows give way to the conditions, which may read them.
	for _, node := range w.boundary {
		saved := zeros(&w.spare.buffers[0], len(s.weakFields)*order)
		for i, f := range s.weakFields {
			copy(saved[i*order:], row(f*n+node))
			clear(row(f*n + node))
		}
		for equation := range s.Fields {
			for i, slope := range j.fluxSlopes(w.e, node, equation) {
				if slope != 0 {
					floats.AddScaled(row(equation*n+node), slope/w.weights[node], saved[i*order:][:order])
				}
			}
		}
	}
}

// SharedRows writes the scales of the rows at matching points, as [linear.Matrix]
// asks, given the units of the unknowns. The other entries mean nothing.
func (j *Jacobian) SharedRows(rows, units []float64) {
	s, r := j.s, j.s.Space.Ref
	unit := func(u int) float64 {
		if len(units) == 0 {
			return 1
		}
		return units[u]
	}
	for node, size := range s.Space.MatchingSizes() {
		for f, weak := range s.Form.Weak {
			if u := node*s.Fields + f; weak {
				rows[u] = 0
			} else {
				rows[u] = size * unit(u)
			}
		}
	}
	var scratch space.Frame
	for e := 0; e < s.Space.Elements() && s.weak != nil; e++ {
		for node := r.Interior; node < len(r.Nodes); node++ {
			frame := s.Space.Frame(e, node, &scratch)
			own := s.Space.OwnWeights(node, frame)
			for i := range len(s.weakFields) * s.Fields {
				_, largest := j.fluxBlock(e, i/s.Fields, i%s.Fields)
				size := 0.0
				for a, component := range frame.Normal[:r.Dim] {
					size += math.Abs(component) * floats.Dot(largest[a*(1+r.Dim):][:1+r.Dim], own[:1+r.Dim])
				}
				row := &rows[s.Unknown(e, node, s.weakFields[i/s.Fields])]
				*row = max(*row, size*frame.Weight*unit(s.Unknown(e, 0, i%s.Fields)))
			}
		}
	}
	for u, size := range rows {
		rows[u] = linear.Reciprocal(size)
	}
}
