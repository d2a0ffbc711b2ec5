package interval

import (
	"fmt"
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// slotNames gives the member of a field for each order of derivative.
var slotNames = [slots]hook.Slot{hook.Val, hook.X, hook.XX, hook.XXX, hook.XXXX}

// functions is the number of kinds of [hook.Function].
const functions = hook.Exact + 1

// highest returns the highest derivative that a function sees of a field. The flux
// and the boundary see those that are continuous, and always the value.
func highest(fn hook.Function, order int) int {
	if fn == hook.Flux || fn.OnBoundary() {
		return max(order-1, 0)
	}
	return order
}

// A worker calls the user's functions at one site after another.
type worker struct {
	s      *System
	caller *hook.Caller
	point  *eq.Boundary
	state  problem.State
	// These are the coefficients of the state's U and Old.
	now, old []float64

	outputs [functions][]float64
	targets []target
	// current differentiates by the parameters that were chosen last, and known by
	// each list that was ever chosen.
	current *differentiators
	known   map[string]*differentiators
}

type differentiators struct {
	parameters []int
	of         [functions]*differentiator
}

// A differentiator has the derivatives of one function by its inputs: the slots of
// U; on the boundary those of Far, and b.Flux; then some parameters.
type differentiator struct {
	*hook.Derivatives
	inputs []hook.Input
	orders []int // of the derivative that each input is, if it is a slot
	// directions and gradient have an entry for each input.
	directions [3][]float64
	gradient   []float64
}

func newWorker(s *System) *worker {
	c, fields := s.form.constants, s.Space.fields
	w := &worker{s: s, caller: hook.NewCaller(s.form.equations, fields, len(c.Parameters)), known: map[string]*differentiators{}}
	w.point = &w.caller.Point
	w.point.Far = make([]eq.Field, fields)
	for fn := range functions {
		count := fields
		switch fn {
		case hook.BC:
			count = s.form.entries
		case hook.Flux:
			count = 3 * fields
		case hook.Integral, hook.BoundaryIntegral:
			count = c.Conditions
		case hook.Measure, hook.BoundaryMeasure:
			count = len(c.Measures)
		}
		w.outputs[fn] = make([]float64, count)
	}
	return w
}

// work runs a job on a worker that holds the state, and returns any failure of the
// user's functions.
func (s *System) work(at problem.State, job func(w *worker)) (err error) {
	w, _ := s.workers.Get().(*worker)
	defer s.workers.Put(w)
	defer s.form.recoverInto(&err, w.caller)
	w.state, w.point.T, w.now = at, at.T, s.Space.coefficients(w.now, at.U)
	copy(w.point.Par, at.Par)
	if at.Old != nil {
		w.old = s.Space.coefficients(w.old, at.Old)
	}
	job(w)
	return nil
}

// visit moves the point to a site. It leaves b.Flux as it is.
func (w *worker) visit(at site) {
	on, b := w.s.Space, w.point
	b.X = on.starts[at.e] + on.basis.points[at.point]*on.widths[at.e]
	w.fill(b.U, w.now, at)
	if w.state.Old == nil {
		copy(b.Old, b.U)
	} else {
		w.fill(b.Old, w.old, at)
	}
	if at.fn.OnBoundary() {
		side := w.s.side(at)
		b.X, b.Side, b.Nx = on.starts[at.e+side], sides[side], float64(2*side-1)
		w.fill(b.Far, w.now, w.s.opposite(at))
	}
}

// fill writes the fields at a site. A derivative that the site lacks is NaN, since
// zero would pass unnoticed.
func (w *worker) fill(fields []eq.Field, coefficients []float64, at site) {
	on, none := w.s.Space, math.NaN()
	for f, order := range on.orders {
		d := [slots]float64{none, none, none, none, none}
		for i := range highest(at.fn, order) + 1 {
			d[i] = on.derivative(coefficients, at.e, f, &on.basis.jets[at.point], i)
		}
		u := &fields[f]
		u.Val, u.X, u.XX, u.XXX, u.XXXX = d[0], d[1], d[2], d[3], d[4]
	}
}

// call returns a function's outputs at the point, until its next call.
func (w *worker) call(fn hook.Function) []float64 {
	out := w.outputs[fn]
	if w.caller.Call(fn, out); !hook.Finite(out) {
		w.notFinite(out)
	}
	return out
}

// choose sets the parameters that are inputs of derivatives.
func (w *worker) choose(parameters []int) {
	key := fmt.Sprint(parameters)
	if w.known[key] == nil {
		w.known[key] = &differentiators{parameters: append([]int(nil), parameters...)}
	}
	w.current = w.known[key]
}

func (w *worker) differentiator(fn hook.Function) *differentiator {
	if d := w.current.of[fn]; d != nil {
		return d
	}
	d := &differentiator{}
	add := func(source hook.Source, index, order int) {
		d.inputs, d.orders = append(d.inputs, hook.Input{Source: source, Index: index, Slot: slotNames[order]}), append(d.orders, order)
	}
	for f, order := range w.s.Space.orders {
		for i := range highest(fn, order) + 1 {
			if add(hook.U, f, i); fn.OnBoundary() {
				add(hook.Far, f, i)
			}
		}
		if fn.OnBoundary() && w.s.form.weak[f] {
			add(hook.NormalFlux, f, 0)
		}
	}
	for _, p := range w.current.parameters {
		add(hook.Par, p, 0)
	}
	d.Derivatives, d.gradient = w.caller.Derivatives(fn, len(w.outputs[fn]), d.inputs), make([]float64, len(d.inputs))
	for i := range d.directions {
		d.directions[i] = make([]float64, len(d.inputs))
	}
	w.current.of[fn] = d
	return d
}

// slopes differentiates a function at the point.
func (w *worker) slopes(fn hook.Function) *differentiator {
	d := w.differentiator(fn)
	if !d.Evaluate() {
		w.notFinite(d.Values)
	}
	return d
}

// source returns the site whose fields an input reads, if it reads any.
func (s *System) source(at site, in hook.Input) (from site, ok bool) {
	if in.Source == hook.Far {
		return s.opposite(at), true
	}
	return at, in.Source == hook.U
}

// targetsOf returns those of an output, until the next call.
func (w *worker) targetsOf(at site, output int) []target {
	w.targets = w.s.targets(w.targets[:0], at, output)
	return w.targets
}
