package hook

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// Where describes the point of the last call, which lies at a place.
func (c *Caller) Where(set *constants.Set, place string) string {
	b := &c.Point
	var values []string
	if c.Calling != Start {
		for f, name := range set.Fields {
			values = append(values, fmt.Sprintf("%s = %.6g", name, b.U[f].Val))
		}
	}
	for p, name := range set.Parameters {
		values = append(values, fmt.Sprintf("%s = %.6g", name, b.Par[p]))
	}
	if b.T != 0 {
		values = append(values, fmt.Sprintf("t = %.6g", b.T))
	}
	if c.Calling.OnBoundary() {
		place += fmt.Sprintf(" on the side %q", b.Side)
	}
	return place + " (" + strings.Join(values, ", ") + ")"
}

// Panicked returns the error for a panic of the function that was called last.
// Length names the constant that sets the length of its output.
func (c *Caller) Panicked(set *constants.Set, where, cause, trace, length string) error {
	fn, hint := c.Calling, ""
	if strings.Contains(cause, "index out of range") {
		hint = fmt.Sprintf("\nindices count from 0: U has the %d of unames, Par the %d of parnames, and the length of %s is set by %s",
			len(set.Fields), len(set.Parameters), fn.Output(), length)
		if fn.OnBoundary() && c.Point.Far == nil && strings.HasSuffix(cause, "with length 0") {
			hint += "; b.Far exists on an interval only"
		}
	}
	return problem.Inputf("%v panicked at %s: %s%s%s", fn, where, cause, trace, hint)
}

// Trace is for a deferred function that has recovered from a panic. It reports
// whether the panic came from a user's function, and lists the lines of the
// user's that led to it, each after a newline and a tab.
func Trace() (trace string, users bool) {
	const deepest, mostShown = 256, 8
	callers := make([]uintptr, deepest)
	depth := runtime.Callers(2, callers)
	frames := runtime.CallersFrames(callers[:depth])
	panicking, shown := false, 0
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		switch name := frame.Function; {
		case strings.HasSuffix(name, "hook.(*Caller).invoke"):
			return trace, true
		case strings.HasPrefix(name, "runtime."):
			panicking = true
		case panicking && shown < mostShown && !strings.Contains(name, "/eq."):
			trace += fmt.Sprintf("\n\t%s:%d", frame.File, frame.Line)
			shown++
		}
	}
	return trace, depth == deepest // only a user's recursion goes so deep
}
