package assembly

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// conditions says which outputs of BC are equations.
type conditions struct {
	outputs int // the length of g
	// entries holds, by boundary point and field, the output that takes that field's
	// row, or −1 for a broken field. If all points are alike, it holds one of them.
	entries []int
}

// entries returns those of [conditions] at a boundary node.
func (w *worker) entries(node int) []int { return w.s.entries(w.e, node) }

// Condition returns the output of BC that takes a field's row at a boundary node.
func (s *System) Condition(e, node, field int) int { return s.entries(e, node)[field] }

func (s *System) entries(e, node int) []int {
	if len(s.conditions.entries) == s.Fields {
		return s.conditions.entries
	}
	return s.conditions.entries[s.boundaryPoint(e, node)*s.Fields:][:s.Fields]
}

// boundaryPoint returns the index of a node among those of the boundary.
func (s *System) boundaryPoint(e, node int) int {
	return s.Space.Point(e, node) - s.Space.Elements()*s.Space.Ref.Interior
}

// findConditions gives the outputs that BC sets, in their order, to the fields of
// order 2. Without the key orders, each field has the output of its own number.
func (s *System) findConditions() (err error) {
	var needy, own []int
	for f := range s.Fields {
		if own = append(own, -1); !s.Space.Broken(f) {
			needy, own[f] = append(needy, f), f
		}
	}
	s.conditions = conditions{outputs: s.Fields, entries: own}
	if s.Equations.BC == nil || len(needy) == s.Fields && !s.Constants.Given("orders") {
		return nil
	}
	s.conditions.outputs = max(s.Fields, 2*len(needy))

	w := newWorker(s)
	defer w.recoverInto(&err)
	w.begin(problem.State{Par: s.Constants.Values})
	var entries []int
	for e := range s.Space.Elements() {
		w.moveTo(e)
		for _, node := range w.boundary {
			set := w.setOutputs(node, len(needy))
			if len(set) != len(needy) {
				return w.wrongCount(set, needy)
			}
			entries = append(entries, own...)
			for i, f := range needy {
				entries[len(entries)-s.Fields+f] = set[i]
			}
		}
	}
	if entries != nil {
		s.conditions.entries = entries
	}
	return nil
}

// setOutputs returns the outputs that BC sets at a node. If there are more than it
// should have, those that it merely sets to 0 are left out.
func (w *worker) setOutputs(node, wanted int) (set []int) {
	w.placeOnSide(node)
	w.setArbitraryFields()
	written := make([]bool, w.s.conditions.outputs)
	w.caller.Written(hook.BC, written)
	for i := range written {
		if written[i] {
			set = append(set, i)
		}
	}
	if len(set) > wanted {
		g := w.out[:len(written)]
		w.caller.Call(hook.BC, g)
		set = slices.DeleteFunc(set, func(i int) bool { return g[i] == 0 })
	}
	return set
}

func (w *worker) wrongCount(set, needy []int) error {
	var outputs, names []string
	for _, i := range set {
		outputs = append(outputs, hook.BC.Entry(i))
	}
	for _, f := range needy {
		names = append(names, w.s.Constants.Fields[f])
	}
	return problem.Inputf("BC sets %d condition(s) %v on the side %q, at %s, but %d are needed: one for each field of order 2, %q. A field of order 0 takes none. Set exactly %d entries of g on each side, and leave the others alone",
		len(set), outputs, w.point.Side, w.s.Space.Describe(w.frame.X), len(needy), names, len(needy))
}

// checkConditions ends the sweep if BC has set an output that is no equation.
func (w *worker) checkConditions(node int, g []float64) {
	if len(g) == w.s.Fields && !slices.Contains(w.entries(node), -1) || w.s.Equations.BC == nil {
		return
	}
	for i, value := range g {
		if value != 0 && !slices.Contains(w.entries(node), i) {
			panic(abort{problem.Inputf("BC sets g[%d] at %s, which it left alone there at first; at one place, use the same entries of g for all values of the fields, the parameters and the time", i, w.where())})
		}
	}
}

// setArbitraryFields gives the boundary point values that are in no way special.
func (w *worker) setArbitraryFields() {
	for f := range w.point.U {
		w.point.U[f] = eq.Field{Val: 0.61 + 0.07*float64(f), X: 0.23, Y: 0.37, Z: 0.19}
		w.point.Flux[f] = 0.29 + 0.03*float64(f)
	}
	copy(w.point.Old, w.point.U)
}
