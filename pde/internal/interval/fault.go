package interval

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// An abort carries an error from a site to [Form.recoverInto].
type abort struct{ err error }

// recoverInto, deferred, turns an abort or a panic of the user's function into an error.
func (form *Form) recoverInto(err *error, caller *hook.Caller) {
	switch cause := recover().(type) {
	case nil:
	case abort:
		*err = cause.err
	default:
		trace, users := hook.Trace()
		if !users {
			panic(cause)
		}
		length := caller.Calling.Length()
		if caller.Calling == hook.BC {
			length = "orders"
		}
		*err = caller.Panicked(form.constants, form.where(caller), fmt.Sprint(cause), trace, length)
	}
}

// where describes the point of the last call.
func (form *Form) where(caller *hook.Caller) string {
	return caller.Where(form.constants, fmt.Sprintf("x = %.6g", caller.Point.X))
}

// check ends the work if a higher derivative has failed.
func (w *worker) check(d *differentiator, err error) {
	if !hook.Finite(d.Values) {
		w.notFinite(d.Values)
	}
	if err != nil {
		panic(abort{err})
	}
}

// checkUnused ends the work if an output that is no equation matters, given that it
// is not zero.
func (w *worker) checkUnused(at site, output int) {
	switch form := w.s.form; {
	case at.fn == hook.BC && form.equations.BC != nil:
		panic(abort{problem.Inputf("BC sets g[%d] at %s, which it left alone there at first; at one end, use the same entries of g for all values of the fields, the parameters and the time",
			output, form.where(w.caller))})
	case at.fn == hook.Flux && output%3 == 0:
		panic(abort{problem.Inputf("Flux sets flux[%d] at %s, but it was zero wherever it was tried at first; give the field a flux from the start, or write the term in PDE",
			output/3, form.where(w.caller))})
	}
}

// notFinite ends the work, blaming the function that was called last.
func (w *worker) notFinite(out []float64) {
	fn, where := w.caller.Calling, w.s.form.where(w.caller)
	what := fn.String() + " has no finite derivative"
	if i := slices.IndexFunc(out, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); i >= 0 {
		what = fmt.Sprintf("%v gives %s = %v", fn, fn.Entry(i), out[i])
		if field, order, ok := w.lackingDerivative(out); ok {
			panic(abort{w.s.form.refuse(fn, field, order, where)})
		}
	}
	panic(abort{&problem.NotFiniteError{What: what, Where: where}})
}

// lackingDerivative finds the highest derivative that the point lacks, and whose NaN
// has spoilt the outputs. It overwrites those.
func (w *worker) lackingDerivative(out []float64) (field, order int, ok bool) {
	fn := w.caller.Calling
	set := func(field, order int, value float64) {
		for _, fields := range [][]eq.Field{w.point.U, w.point.Old, w.point.Far} {
			*slotNames[order].Of(&fields[field]) = value
		}
	}
	spoilt := func() bool {
		w.caller.Call(fn, out)
		return !hook.Finite(out)
	}
	for f, own := range w.s.Space.orders {
		for order := highest(fn, own) + 1; order < slots; order++ {
			set(f, order, 1)
		}
	}
	if spoilt() {
		return 0, 0, false
	}
	for f, own := range w.s.Space.orders {
		for order := slots - 1; order > highest(fn, own); order-- {
			if set(f, order, math.NaN()); spoilt() {
				return f, order, true
			}
		}
	}
	return 0, 0, false
}

// refuse explains why a function cannot read a derivative.
func (form *Form) refuse(fn hook.Function, field, order int, where string) error {
	name, own := form.constants.Fields[field], form.constants.Orders[field]
	start := fmt.Sprintf("%v reads %s.%s at %s, but %q has the order %d", fn, name, strings.Repeat("X", order), where, name, own)
	switch {
	case fn.OnBoundary():
		return problem.Inputf("%s, and a boundary has only the derivatives below the order; replace that one by means of the equation, or make it a field of its own", start)
	case fn == hook.Flux && order < slots-1:
		return problem.Inputf("%s, and a flux has only the derivatives below the order; set orders = { %s = %d }, with as many boundary conditions", start, name, order+1)
	case fn == hook.Flux:
		return problem.Inputf("%s, and a flux has only the derivatives below the order; make a lower derivative a field of its own", start)
	}
	return problem.Inputf("%s; set orders = { %s = %d }, with as many boundary conditions", start, name, order)
}
