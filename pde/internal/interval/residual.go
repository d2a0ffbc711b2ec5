package interval

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// A direction is a [problem.Direction] with coefficients in place of values.
type direction struct{ coefficients, par, rate []float64 }

// Residual implements [problem.Problem].
func (s *System) Residual(at problem.State, f []float64) error {
	return s.work(at, func(w *worker) { w.residual(f, nil) })
}

// Derivative implements [problem.Differentiator].
func (s *System) Derivative(at problem.State, dst []float64, directions ...problem.Direction) error {
	return s.work(at, func(w *worker) { w.residual(dst, w.prepare(directions, nil)) })
}

// prepare converts directions, and chooses the free parameters and those that change.
func (w *worker) prepare(given []problem.Direction, free []int) []direction {
	on, parameters := w.s.Space, slices.Clone(free)
	directions := make([]direction, len(given))
	for i, d := range given {
		directions[i] = direction{make([]float64, on.unknowns), make([]float64, len(w.point.Par)), d.Rate}
		if copy(directions[i].par, d.Par); d.U != nil {
			on.coefficients(directions[i].coefficients, d.U)
		}
		for p, change := range d.Par {
			if change != 0 && !slices.Contains(parameters, p) {
				parameters = append(parameters, p)
			}
		}
	}
	w.choose(parameters)
	return directions
}

// residual writes the mixed derivative of the residual in the directions, which is
// the residual itself if there are none.
func (w *worker) residual(dst []float64, directions []direction) {
	s, on := w.s, w.s.Space
	clear(dst[:on.unknowns+s.shape.Conditions])
	add := func(at site, outputs []float64) {
		for o, value := range outputs {
			targets := w.targetsOf(at, o)
			for _, t := range targets {
				dst[t.row] += t.weight * value
			}
			if len(targets) == 0 && value != 0 && len(directions) == 0 {
				w.checkUnused(at, o)
			}
		}
	}
	s.eachInside(func(at site) {
		if add(at, w.inside(at, directions)); at.fn == hook.PDE {
			w.subtractInertia(dst, site{hook.Mass, at.e, at.point}, directions)
		}
	})
	s.eachEnd(func(at site) { add(at, w.atEnd(at, directions)) })

	if len(directions) > 1 {
		return // the other rows are linear
	}
	a := w.now
	if len(directions) == 1 {
		a = directions[0].coefficients
	}
	s.eachJump(func(j jump) { dst[j.row] += j.sign * on.derivative(a, j.e, j.field, j.at, j.order) })
	on.eachSpare(func(unknown int) { dst[unknown] = a[unknown] })
}

// subtractInertia subtracts the mixed derivative of M·du/dt, by the product rule.
func (w *worker) subtractInertia(dst []float64, at site, directions []direction) {
	subtract := func(rate []float64, others []direction) {
		if len(others) > 0 && w.s.form.equations.Mass == nil {
			return
		}
		for f, mass := range w.inside(at, others) {
			row := w.s.Space.collocationRow(at.e, at.point, f)
			dst[row] -= mass * rate[row]
		}
	}
	if w.state.Rate != nil {
		subtract(w.state.Rate, directions)
	}
	for i, d := range directions {
		if d.rate != nil {
			subtract(d.rate, slices.Concat(directions[:i], directions[i+1:]))
		}
	}
}

// inside returns the mixed derivative of a function at a site within an element.
func (w *worker) inside(at site, directions []direction) []float64 {
	w.visit(at)
	if len(directions) == 0 {
		return w.call(at.fn)
	}
	d := w.differentiator(at.fn)
	for i := range directions {
		w.gather(d.directions[i], d, at, &directions[i], nil)
	}
	return w.directional(d, at.fn, len(directions))
}

// directional differentiates along the first of d.directions.
func (w *worker) directional(d *differentiator, fn hook.Function, order int) []float64 {
	err := d.Directional(w.outputs[fn], d.directions[:order]...)
	w.check(d, err)
	return w.outputs[fn]
}

// gather writes the change of each input at a site, given that of the state and of
// b.Flux. A nil direction changes only the latter.
func (w *worker) gather(changes []float64, d *differentiator, at site, v *direction, flux []float64) {
	on := w.s.Space
	for i, in := range d.inputs {
		switch from, ok := w.s.source(at, in); {
		case in.Source == hook.NormalFlux:
			changes[i] = flux[in.Index]
		case v == nil:
			changes[i] = 0
		case ok:
			changes[i] = on.derivative(v.coefficients, from.e, in.Index, &on.basis.jets[from.point], d.orders[i])
		default:
			changes[i] = v.par[in.Index]
		}
	}
}

// endFlux returns the mixed derivative of each field's outward flux at an end.
func (w *worker) endFlux(end site, directions []direction) []float64 {
	flux := make([]float64, w.s.Space.fields)
	w.s.eachEndFlux(end, func(at site, weight float64) {
		outputs := w.inside(at, directions)
		for f := range flux {
			flux[f] += weight * outputs[3*f]
		}
	})
	return flux
}

// visitEnd moves the point to a site on the boundary.
func (w *worker) visitEnd(at site) {
	copy(w.point.Flux, w.endFlux(at, nil))
	w.visit(at)
}

// partitions lists the ways to divide one, two and three directions into groups.
var partitions = [...][][][]int{
	1: {{{0}}},
	2: {{{0}, {1}}, {{0, 1}}},
	3: {{{0}, {1}, {2}}, {{0, 1}, {2}}, {{0, 2}, {1}}, {{1, 2}, {0}}, {{0, 1, 2}}},
}

// atEnd is inside for a site on the boundary. There b.Flux is an input that is not
// linear in the state, so Faà di Bruno's formula has a term for each partition.
func (w *worker) atEnd(at site, directions []direction) []float64 {
	if len(directions) == 0 {
		w.visitEnd(at)
		return w.call(at.fn)
	}
	d, sum := w.differentiator(at.fn), make([]float64, len(w.outputs[at.fn]))
	for _, groups := range partitions[len(directions)] {
		for i, group := range groups {
			var members []direction
			for _, member := range group {
				members = append(members, directions[member])
			}
			var single *direction
			if len(members) == 1 {
				single = &members[0]
			}
			w.gather(d.directions[i], d, at, single, w.endFlux(at, members))
		}
		w.visitEnd(at)
		if floats.Add(sum, w.directional(d, at.fn, len(groups))); w.s.form.equations.Flux == nil {
			break
		}
	}
	return sum
}
