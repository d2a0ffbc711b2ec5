package element

import (
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
)

// largestTable is the most entries for which a dense product, with its zeros,
// beats the stencils: the table must stay in the cache.
const largestTable = 1 << 17

// Derivatives returns the length of the list of all derivatives at all nodes.
func (r *Reference) Derivatives() int { return r.firsts[len(r.Nodes)] }

// Differentiate writes the list of the derivatives of the polynomial with the
// given nodal values. The scratch space must be as long as the values.
func (r *Reference) Differentiate(values, list, scratch []float64) {
	if r.table == nil {
		for node, stencils := range r.Stencils {
			for slot := 1; slot < len(stencils); slot++ {
				list[r.firsts[node]+slot-1] = stencils[slot].Apply(values, values[node])
			}
		}
		return
	}
	// As in [Stencil.Apply], one of the values serves as the origin.
	scratch = scratch[:len(values)]
	for i, v := range values {
		scratch[i] = values[0] - v
	}
	n := r.Derivatives()
	clear(list[:n])
	dense.Selected().Combine(len(values), n, r.table, n, scratch, list)
}

// DerivativesOf returns a node's part of the list: its jet without the value.
func (r *Reference) DerivativesOf(node int, list []float64) []float64 {
	return list[r.firsts[node]:r.firsts[node+1]]
}

// layOut places the derivatives in their list, and spreads the stencils into a
// table if that is small.
func (r *Reference) layOut() {
	r.firsts = make([]int, 1, len(r.Nodes)+1)
	r.OwnSlopes = make([][3]float64, len(r.Nodes))
	for node, stencils := range r.Stencils {
		r.firsts = append(r.firsts, r.firsts[node]+len(stencils)-1)
		for a, s := range stencils[1 : 1+r.Dim] {
			if i := slices.Index(s.Nodes, int32(node)); i >= 0 {
				r.OwnSlopes[node][a] = s.Weights[i]
			}
		}
	}
	n := r.Derivatives()
	if n*len(r.Nodes) > largestTable {
		return
	}
	r.table = make([]float64, len(r.Nodes)*n)
	for node, stencils := range r.Stencils {
		for slot, s := range stencils[1:] {
			for i, source := range s.Nodes {
				r.table[int(source)*n+r.firsts[node]+slot] = s.Weights[i]
			}
		}
	}
}
