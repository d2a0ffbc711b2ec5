package assembly

import (
	"fmt"
	"math"
	"runtime"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/derive"
)

// How the user knows each function: its name, that of its output, and the
// constant that sets the output's length.
var functionNames = [...]struct{ name, output, length string }{
	pdeFunction:      {"PDE", "f", "unames"},
	bcFunction:       {"BC", "g", "unames"},
	integralFunction: {"Integral", "q", "NINT"},
	startFunction:    {"Start", "u", "unames"},
	massFunction:     {"Mass", "m", "unames"},
	measureFunction:  {"Measure", "m", "measures"},
	exactFunction:    {"Exact", "u", "unames"},
}

// An abort carries an error from deep in a sweep to [worker.recoverInto].
type abort struct{ err error }

// notFinite ends the sweep, blaming the function that was called last.
func (w *worker) notFinite(out []float64) {
	if w.calling == bcFunction && w.readsSecondDerivatives(out) {
		panic(abort{problem.Inputf("BC reads a second derivative at %s, but a boundary has values and first derivatives only; make it a field of its own, such as v = Δu, and put the condition on that", w.where())})
	}
	names := functionNames[w.calling]
	what := names.name + " has no finite derivative"
	for i, v := range out {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			what = fmt.Sprintf("%s gives %s[%d] = %v", names.name, names.output, i, v)
			break
		}
	}
	panic(abort{&problem.NotFiniteError{What: what, Where: w.where()}})
}

// readsSecondDerivatives reports whether the NaNs that stand for them on the
// boundary are what has spoilt the output of BC.
func (w *worker) readsSecondDerivatives(out []float64) bool {
	for _, fields := range [][]eq.Field{w.point.U, w.point.Old} {
		for i, f := range fields {
			fields[i] = eq.Field{Val: f.Val, X: f.X, Y: f.Y, Z: f.Z}
		}
	}
	without := make([]float64, len(out))
	w.evaluate(bcFunction, without)
	return derive.Finite(without) && !derive.Finite(out)
}

// where describes the worker's point.
func (w *worker) where() string {
	var values []string
	if w.calling != startFunction {
		for i, name := range w.s.Constants.Fields {
			values = append(values, fmt.Sprintf("%s = %.6g", name, w.point.U[i].Val))
		}
	}
	for i, name := range w.s.Constants.Parameters {
		values = append(values, fmt.Sprintf("%s = %.6g", name, w.point.Par[i]))
	}
	if w.point.T != 0 {
		values = append(values, fmt.Sprintf("t = %.6g", w.point.T))
	}
	place := w.s.Space.Describe([3]float64{w.point.X, w.point.Y, w.point.Z})
	if w.calling == bcFunction {
		place += fmt.Sprintf(" on the side %q", w.point.Side)
	}
	return place + " (" + strings.Join(values, ", ") + ")"
}

// recoverInto, deferred, turns an abort or a panic of the user's function into
// an error.
func (w *worker) recoverInto(err *error) {
	switch cause := recover().(type) {
	case nil:
	case abort:
		*err = cause.err
	default:
		trace, ours := userTrace()
		if ours {
			panic(cause)
		}
		names, hint := functionNames[w.calling], ""
		if strings.Contains(fmt.Sprint(cause), "index out of range") {
			c := w.s.Constants
			hint = fmt.Sprintf("\nindices count from 0: U has the %d of unames, Par the %d of parnames, and the length of %s is set by %s",
				len(c.Fields), len(c.Parameters), names.output, names.length)
		}
		*err = problem.Inputf("%s panicked at %s: %v%s%s", names.name, w.where(), cause, trace, hint)
	}
}

// userTrace lists the calls between a panic and [worker.evaluate] that are not
// Go's own. If the panic did not come through there, it is this package's.
func userTrace() (trace string, ours bool) {
	callers := make([]uintptr, 256)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for more, shown := true, 0; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if strings.HasSuffix(frame.Function, "assembly.(*worker).evaluate") {
			return trace, false
		}
		if name := frame.Function; shown < 8 && !strings.HasPrefix(name, "runtime.") && !strings.Contains(name, "/eq.") {
			trace += fmt.Sprintf("\n\t%s:%d", frame.File, frame.Line)
			shown++
		}
	}
	return trace, runtime.Callers(3, callers) < len(callers)
}
