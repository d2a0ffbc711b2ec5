package assembly

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// Collocated returns the coefficients of PDE and BC alone, without any flux.
func (j *Jacobian) Collocated() *coefficient.Table { return j.table }

// Table returns the operator with frozen coefficients: div(A·∇u + b·u) counts as
// A:∇∇u + b·∇u, and b.Flux as n·(A·∇u + b·u), with A and b from the nearest
// quadrature point. It is valid until the next Update.
func (j *Jacobian) Table() *coefficient.Table {
	s := j.s
	if s.weak == nil {
		return j.table
	}
	if j.frozen == nil {
		frozen := *j.table
		j.frozen, frozen.Values = &frozen, make([]float64, len(frozen.Values))
	}
	if !j.isFrozen {
		copy(j.frozen.Values, j.table.Values)
		parallel.Chunks(s.Space.Elements(), s.Space.Chunk(), func(_, first, end int) {
			for e := first; e < end; e++ {
				j.freeze(e)
			}
		})
		j.isFrozen = true
	}
	return j.frozen
}

// freeze adds the fluxes of an element to the frozen table.
func (j *Jacobian) freeze(e int) {
	s, r, weak := j.s, j.s.Space.Ref, j.s.weak
	var scratch space.Frame
	j.eachFluxSlot(e, func(flux, field int, c []float64) {
		equation, axis := flux/weak.List, flux%weak.List/weak.Points-1
		f, slot := field/weak.List, field%weak.List/weak.Points
		order := r.Slots[slot]
		order[axis]++
		higher := slices.Index(r.Slots, order)
		for node, q := range weak.Rule.Nearest[:r.Interior] {
			j.frozen.Block(s.Space.Point(e, node), equation, f)[higher] += c[q]
		}
		i := slices.Index(s.weakFields, equation)
		for face := range r.Faces {
			for node := r.FaceNode(face); node < r.FaceNode(face+1) && s.Space.Side(e, face) >= 0; node++ {
				normal := s.Space.Frame(e, node, &scratch).Normal[axis] * c[weak.Rule.Nearest[node]]
				for condition := range s.Fields {
					j.frozen.Block(s.Space.Point(e, node), condition, f)[slot] += j.fluxSlopes(e, node, condition)[i] * normal
				}
			}
		}
	})
}

// Diffusivity returns the largest coefficient of any second derivative in an
// equation at a collocation point, as a function of the place alone: the fields
// stay those of the state at the point. It is NaN where PDE fails. The function
// takes the element that the place is in, and is not safe for concurrent use.
func (s *System) Diffusivity(at problem.State, e, node, equation int) func(in int, x [3]float64) float64 {
	w, dim := newWorker(s), s.Space.Ref.Dim
	w.begin(at)
	w.moveTo(e)
	w.enter()
	w.visit(node)
	return func(in int, x [3]float64) (largest float64) {
		var err error
		defer func() {
			if err != nil {
				largest = math.NaN()
			}
		}()
		defer w.recoverInto(&err)
		w.point.X, w.point.Y, w.point.Z, w.point.Region = x[0], x[1], x[2], s.Space.Region(in)
		d := w.gradient(hook.PDE, nil)
		for f := range s.Fields {
			for slot := 1 + dim; slot < min(d.slots(f), 1+2*dim); slot++ {
				largest = max(largest, math.Abs(d.of.Slopes(d.firsts[f] + slot)[equation]))
			}
		}
		return largest
	}
}
