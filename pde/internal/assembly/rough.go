package assembly

import (
	"cmp"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

const (
	// roughness is the part of a function's variation over the domain by which its
	// polynomial must miss it within one element.
	roughness = 1e-2
	// probeOrder is the least order of that polynomial, so that smooth functions pass.
	probeOrder = 4
	// inset keeps a point off the face of its element, where a jump does no harm.
	inset = 1e-7
	// singularity is the factor by which a function is larger near a face than at any
	// collocation point if it is not bounded, as 1/r is not. Refinement would never end.
	singularity = 100
)

// A roughnessProbe evaluates PDE, Flux and Mass as functions of the place alone, at
// arbitrary values of the fields.
type roughnessProbe struct {
	w   *worker
	ref *element.Reference
	// These are by output: the values at an element's nodes, their range at all
	// collocation points, and their largest size near the faces.
	values                [][]float64
	lowest, highest, peak []float64
}

// Rough marks the elements of a mesh within which the equations jump with the place,
// or change too fast for its polynomials. It returns nil if there are none, or if the
// equations fail.
func (s *System) Rough(m *mesh.Mesh) (marks []mesh.Mark) {
	ref := s.Space.Ref
	if !ref.Triangle && ref.Order < probeOrder {
		ref = element.Cube(ref.Dim, probeOrder)
	}
	p := s.newRoughnessProbe(ref)
	var ignored error
	defer p.w.recoverInto(&ignored)
	outputs := len(p.values)
	misses := make([]float64, m.Elements()*outputs)
	for e := range m.Elements() {
		p.evaluate(m, e)
		for i := range outputs {
			misses[e*outputs+i] = p.miss(i)
		}
	}
	for k, miss := range misses {
		i := k % outputs
		size := max(p.highest[i], -p.lowest[i])
		if miss > roughness*(p.highest[i]-p.lowest[i]) && miss > 0x1p-44*size && p.peak[i] < singularity*size {
			if marks == nil {
				marks = make([]mesh.Mark, m.Elements())
			}
			marks[k/outputs] = mesh.Refine
		}
	}
	return marks
}

func (s *System) newRoughnessProbe(ref *element.Reference) *roughnessProbe {
	w, outputs := newWorker(s), 5*s.Fields
	w.begin(problem.State{Par: s.Constants.Values})
	for i, value := range w.point.Par {
		w.point.Par[i] = cmp.Or(value, math.Ln2/float64(2+i))
	}
	for f := range w.point.U {
		for i, slot := range hook.Slots(ref.Dim) {
			*slot.Of(&w.point.U[f]) = math.Ln2 / math.Sqrt(float64(2+i+11*f))
		}
	}
	copy(w.point.Old, w.point.U)
	p := &roughnessProbe{
		w: w, ref: ref, peak: make([]float64, outputs),
		lowest: slices.Repeat([]float64{math.Inf(1)}, outputs), highest: slices.Repeat([]float64{math.Inf(-1)}, outputs),
	}
	for range outputs {
		p.values = append(p.values, make([]float64, len(ref.Nodes)))
	}
	return p
}

func (p *roughnessProbe) evaluate(m *mesh.Mesh, e int) {
	w, fields := p.w, p.w.s.Fields
	out := zeros(&w.spare.buffers[0], len(p.values))
	cell, patch := int(m.Patch(e).Cell), m.Patch(e)
	w.point.Region = m.Base.Region(cell)
	for node, x := range p.ref.Nodes {
		for a := 0; a < p.ref.Dim && node >= p.ref.Interior; a++ {
			x[a] += inset * (1.0/3 - x[a])
		}
		place := m.Base.Map(cell, patch.ToCell(x)).X
		w.point.X, w.point.Y, w.point.Z = place[0], place[1], place[2]
		w.caller.Call(hook.PDE, out[:fields])
		w.caller.Call(hook.Mass, out[fields:2*fields])
		w.caller.Call(hook.Flux, out[2*fields:])
		for i, value := range out {
			p.values[i][node] = value
		}
	}
}

// miss returns how far the polynomial through an output's values at the collocation
// points is from those near the faces, and notes their range.
func (p *roughnessProbe) miss(output int) (miss float64) {
	values, interior := p.values[output], p.ref.Interior
	if !slices.ContainsFunc(values, func(v float64) bool { return v != values[0] }) {
		p.lowest[output], p.highest[output] = min(p.lowest[output], values[0]), max(p.highest[output], values[0])
		return 0
	}
	p.lowest[output] = min(p.lowest[output], slices.Min(values[:interior]))
	p.highest[output] = max(p.highest[output], slices.Max(values[:interior]))
	for i, value := range values[interior:] {
		p.peak[output] = max(p.peak[output], math.Abs(value))
		miss = max(miss, math.Abs(p.ref.Extensions[i].Apply(values, value)))
	}
	return miss
}
