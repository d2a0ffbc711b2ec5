package assembly

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/noslip"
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

// FindWalls returns the sides that leave a field of order 2 without a condition.
func (s *System) FindWalls() noslip.Walls {
	if probe := s.clampProbe(); probe != nil {
		return noslip.FindWalls(s.Space, s.Fields, probe)
	}
	return noslip.Walls{}
}

// clampProbe returns nil if there can be no clamped sides.
func (s *System) clampProbe() noslip.Probe {
	if s.Fields < 2 || s.Equations.BC == nil {
		return nil
	}
	return newWorker(s).probeClamp
}

// probeClamp finds what the conditions in the middle of a face depend on, at
// arbitrary values of the fields. If BC fails there, it finds nothing; the
// failure is reported if it happens again with real values.
func (w *worker) probeClamp(e, face int) (c noslip.Clamp) {
	var ignored error
	defer w.recoverInto(&ignored)
	s, b := w.s, w.point
	node := s.Space.Ref.FaceNode(face) + s.Space.Ref.PerFace/2
	w.begin(problem.State{Par: s.Constants.Values})
	w.moveTo(e)
	w.placeOnSide(node)
	w.setArbitraryFields()
	base := w.pointwiseConditions(node)
	response := func(f int, value, x, y, z float64) []float64 {
		u, saved := &b.U[f], b.U[f]
		u.Val, u.X, u.Y, u.Z = u.Val+value, u.X+x, u.Y+y, u.Z+z
		change := w.pointwiseConditions(node)
		*u = saved
		floats.Sub(change, base)
		return change
	}
	var found noslip.Clamp
	for f := range s.Fields {
		if s.Space.Broken(f) {
			continue
		}
		const step = 1e-3
		value, normal := response(f, step, 0, 0, 0), response(f, 0, step*b.Nx, step*b.Ny, step*b.Nz)
		v, d := floats.Norm(value, 2), floats.Norm(normal, 2)
		switch {
		case v == 0 && d == 0 && floats.Norm(response(f, 0, step, 0.7*step, 0.3*step), 2) == 0:
			found.Free = append(found.Free, f)
		case math.Abs(floats.Dot(value, normal)) < (1-1e-9)*v*d:
			floats.Scale(1/step, normal)
			found.Normals = append(found.Normals, normal)
		}
	}
	return found
}

// pointwiseConditions returns the condition in each field's row, where b.Flux is
// that of the point's own fields.
func (w *worker) pointwiseConditions(node int) []float64 {
	b, rows := w.point, make([]float64, w.s.Fields)
	if w.s.weak != nil {
		flux := w.outputs(hook.Flux)
		for f := range b.Flux {
			b.Flux[f] = flux[3*f]*b.Nx + flux[3*f+1]*b.Ny + flux[3*f+2]*b.Nz
		}
	}
	g := w.outputs(hook.BC)
	for f, entry := range w.entries(node) {
		if entry >= 0 {
			rows[f] = g[entry]
		}
	}
	return rows
}
