package twin

import "math"

// A growth bounds a node's change, when the inputs change by ε, as O(ε^order).
// The part of it that the tape's derivatives leave out is O(ε^rough).
type growth struct{ order, rough float64 }

// Doubts tells for each input whether the tape may give wrong derivatives of an
// order by it. It returns nil if none is in doubt, which is the rule.
//
// The code may have taken a path that holds at this point only. Or it passed a
// point with no Taylor series, as |x| or √x at 0, where the tape has zeros for
// derivatives. That is right if what follows damps it enough: |u|·u is O(ε²), so
// its first derivative is 0, and only its second is in doubt.
func (r *Recorder) Doubts(order int) []bool {
	t := &r.tape
	rough := len(t.roots) > 0 && r.roughness() <= float64(order)
	if !rough && len(t.decisions) == 0 {
		return nil
	}
	marks := zeroed(&r.marks, len(t.nodes))
	for _, i := range t.decisions {
		marks[i] = true
	}
	for _, root := range t.roots {
		marks[root.index] = marks[root.index] || rough
	}
	return r.markSources()
}

// roughness returns the least exponent rough of the outputs.
func (r *Recorder) roughness() float64 {
	nodes, roots := r.tape.nodes, r.tape.roots
	never := math.Inf(1)
	growths := zeroed(&r.growths, len(nodes))
	growths[0] = growth{never, never}
	for i := 1; i < len(nodes); i++ {
		n := &nodes[i]
		a, b := growths[n.a], growths[n.b]
		switch {
		case i <= len(r.inputs):
			growths[i] = growth{1, never}
		case len(roots) > 0 && int(roots[0].index) == i:
			order := 0.0
			if roots[0].exponent > 0 {
				order = roots[0].exponent * a.order
			}
			growths[i], roots = growth{order, order}, roots[1:]
		case n.b == 0:
			growths[i] = n.unaryGrowth(a)
		default:
			growths[i] = n.bilinearGrowth(a, b)
		}
	}
	least := never
	for o := range r.outputs {
		least = min(least, growths[r.last(o)].rough)
	}
	return least
}

func (n *node) unaryGrowth(a growth) growth {
	vanishing := 3.0 // how many of the first derivatives are zero
	switch {
	case n.da != 0:
		return a
	case n.d2 != 0:
		vanishing = 1
	case n.d3 != 0:
		vanishing = 2
	}
	return growth{a.order + vanishing*a.order, a.rough + vanishing*a.order}
}

func (n *node) bilinearGrowth(a, b growth) growth {
	g := growth{math.Inf(1), math.Inf(1)}
	include := func(present bool, order, rough float64) {
		if present {
			g = growth{min(g.order, order), min(g.rough, rough)}
		}
	}
	include(n.da != 0, a.order, a.rough)
	include(n.db != 0, b.order, b.rough)
	include(n.d2 != 0, a.order+b.order, min(a.rough+b.order, a.order+b.rough))
	return g
}
