package assembly

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// An abort carries an error from deep in a sweep to [worker.recoverInto].
type abort struct{ err error }

// notFinite ends the sweep, blaming the function that was called last.
func (w *worker) notFinite(out []float64) {
	fn := w.caller.Calling
	what := fn.String() + " has no finite derivative"
	if i := slices.IndexFunc(out, func(v float64) bool { return v-v != 0 }); i >= 0 {
		what = fmt.Sprintf("%v gives %s = %v", fn, fn.Entry(i), out[i])
		if field, slot, ok := w.lackingDerivative(out); ok {
			panic(abort{w.refuse(field, slot)})
		}
	}
	panic(abort{&problem.NotFiniteError{What: what, Where: w.where()}})
}

// lackingDerivative finds the derivative that the point lacks, if the NaN that
// stands for it is what has spoilt the outputs. It overwrites those.
func (w *worker) lackingDerivative(out []float64) (field int, slot hook.Slot, ok bool) {
	type lack struct {
		at    *float64
		field int
		slot  hook.Slot
	}
	var lacks []lack
	for _, fields := range [][]eq.Field{w.point.U, w.point.Old} {
		for f := range fields {
			for slot := hook.X; slot <= hook.XXXX && !math.IsNaN(fields[f].Val); slot++ {
				if at := slot.Of(&fields[f]); math.IsNaN(*at) && w.lacks(f, slot) {
					lacks, *at = append(lacks, lack{at, f, slot}), 1
				}
			}
		}
	}
	spoilt := func() bool {
		w.caller.Call(w.caller.Calling, out)
		return !hook.Finite(out)
	}
	if spoilt() {
		return 0, 0, false
	}
	for _, l := range lacks {
		if *l.at = math.NaN(); spoilt() {
			return l.field, l.slot, true
		}
	}
	return 0, 0, false
}

// lacks reports whether the function that was called last has no such derivative.
func (w *worker) lacks(field int, slot hook.Slot) bool {
	fn := w.caller.Calling
	return w.s.Space.Broken(field) || slot >= hook.XXX || slot >= hook.XX && (fn == hook.Flux || fn.OnBoundary())
}

// refuse explains why a function cannot read a derivative.
func (w *worker) refuse(field int, slot hook.Slot) error {
	fn, name := w.caller.Calling, w.s.Constants.Fields[field]
	member := strings.Fields("Val X Y Z XX YY ZZ XY XZ YZ XXX XXXX")[slot]
	switch {
	case w.s.Space.Broken(field):
		return problem.Inputf("%v reads %s.%s at %s, but %q has the order 0, and so no derivatives. Put its value into Flux, as a pressure p is −p in flux[0].X and flux[1].Y, or take it out of orders", fn, name, member, w.where(), name)
	case slot >= hook.XXX && w.s.Space.Ref.Dim == 1:
		return problem.Inputf("%v reads %s.%s at %s, but %q has the order 2; set orders = { %s = %d }, or more if a boundary condition reads it", fn, name, member, w.where(), name, name, len(member))
	case slot >= hook.XXX:
		return problem.Inputf("%v reads %s.%s at %s, but orders above 2 exist on an interval only; make a second derivative a field of its own, such as v = Δu, with Mass 0", fn, name, member, w.where())
	case fn == hook.Flux:
		return problem.Inputf("Flux reads a second derivative, %s.%s, at %s, but a flux has values and first derivatives only; make it a field of its own, such as v = Δu, with Mass 0", name, member, w.where())
	}
	return problem.Inputf("%v reads a second derivative at %s, but a boundary has values and first derivatives only; make it a field of its own, such as v = Δu, and put the condition on that", fn, w.where())
}

// where describes the worker's point.
func (w *worker) where() string {
	return w.caller.Where(w.s.Constants, w.s.Space.Describe([3]float64{w.point.X, w.point.Y, w.point.Z}))
}

// recoverInto, deferred, turns an abort or a panic of the user's function into
// an error.
func (w *worker) recoverInto(err *error) {
	switch cause := recover().(type) {
	case nil:
	case abort:
		*err = cause.err
	default:
		trace, users := hook.Trace()
		if !users {
			panic(cause)
		}
		*err = w.caller.Panicked(w.s.Constants, w.where(), fmt.Sprint(cause), trace, w.caller.Calling.Length())
	}
}
