// Package hook calls the user's functions at a point, and differentiates them.
//
// A [Caller] holds the point and gives values. [Derivatives] of one function by
// chosen inputs are exact if the function has a generated twin (package twin).
// Otherwise they come from package difference.
package hook

import (
	"fmt"
	"math"
	"reflect"
	"unsafe"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// A Function is one of those in [eq.Equations].
type Function int

// The functions that take a point. Flux has three outputs for each field: the
// components X, Y and Z of field i are the outputs 3i, 3i+1 and 3i+2.
const (
	PDE Function = iota
	BC
	Mass
	Integral
	Measure
	Flux
	BoundaryIntegral
	BoundaryMeasure
	Start
	Exact
)

var names = [...]struct{ name, output, length string }{
	PDE:              {"PDE", "f", "unames"},
	BC:               {"BC", "g", "unames"},
	Mass:             {"Mass", "m", "unames"},
	Integral:         {"Integral", "q", "NINT"},
	Measure:          {"Measure", "m", "measures"},
	Flux:             {"Flux", "flux", "unames"},
	BoundaryIntegral: {"BoundaryIntegral", "q", "NINT"},
	BoundaryMeasure:  {"BoundaryMeasure", "m", "measures"},
	Start:            {"Start", "u", "unames"},
	Exact:            {"Exact", "u", "unames"},
}

func (fn Function) String() string { return names[fn].name }

// Output returns the manual's name for the function's second argument.
func (fn Function) Output() string { return names[fn].output }

// Length returns the constant that sets the length of the output.
func (fn Function) Length() string { return names[fn].length }

// Entry returns the user's name for one output, such as "f[1]" or "flux[0].Y".
func (fn Function) Entry(output int) string {
	if fn == Flux {
		return fmt.Sprintf("flux[%d].%c", output/3, 'X'+output%3)
	}
	return fmt.Sprintf("%s[%d]", fn.Output(), output)
}

// OnBoundary reports whether the function takes an [eq.Boundary].
func (fn Function) OnBoundary() bool {
	return fn == BC || fn == BoundaryIntegral || fn == BoundaryMeasure
}

// A Caller calls the functions at one point after another, in one goroutine.
type Caller struct {
	// Point is the argument of the next call. Its slices may be replaced before
	// the first [Caller.Derivatives], and only filled in afterwards.
	Point eq.Boundary
	// Calling is the function that was called last, which a panic is to blame on.
	Calling Function

	equations eq.Equations
	scratch   []float64
	_         [64]byte // keeps another goroutine's data off this cache line
}

// NewCaller returns a caller whose point has U, Old, Flux and Par of the right
// lengths. Far is nil.
func NewCaller(equations eq.Equations, fields, parameters int) *Caller {
	c := &Caller{equations: equations}
	for field, function := range reflect.ValueOf(&c.equations).Elem().Fields() {
		if function.IsNil() {
			function.Set(reflect.ValueOf(defaults).Field(field.Index[0]))
		}
	}
	c.Point.U, c.Point.Old = padded[eq.Field](fields), padded[eq.Field](fields)
	c.Point.Flux, c.Point.Par = padded[float64](fields), padded[float64](parameters)
	return c
}

// padded returns a slice that shares no cache line with the next allocation.
func padded[T any](n int) []T { return make([]T, n+8)[:n:n] }

// Call writes a function's outputs at the point. An absent BC gives u = 0, an
// absent Mass gives 1, and any other absent function gives 0. A panic of the
// user's passes through: see [Trace].
func (c *Caller) Call(fn Function, out []float64) {
	if len(out) == 1 {
		out[0] = 0 // spares the call that clear makes
	} else {
		clear(out)
	}
	c.invoke(fn, out)
}

// invoke is Call with the outputs as they are.
func (c *Caller) invoke(fn Function, out []float64) {
	c.Calling = fn
	out = out[:len(out):len(out)]
	switch e, b := &c.equations, &c.Point; fn {
	case PDE:
		e.PDE(&b.Point, out)
	case BC:
		e.BC(b, out)
	case Mass:
		e.Mass(&b.Point, out)
	case Integral:
		e.Integral(&b.Point, out)
	case Measure:
		e.Measure(&b.Point, out)
	case Flux:
		e.Flux(&b.Point, unsafe.Slice((*eq.Vector)(unsafe.Pointer(unsafe.SliceData(out))), len(out)/3))
	case BoundaryIntegral:
		e.BoundaryIntegral(b, out)
	case BoundaryMeasure:
		e.BoundaryMeasure(b, out)
	case Start:
		e.Start(&b.Point, out)
	case Exact:
		e.Exact(&b.Point, out)
	}
}

// Finite reports whether no value is NaN or infinite.
func Finite(values []float64) bool {
	for _, v := range values {
		if math.Float64bits(v)<<1 >= 0x7ff<<53 { // every bit of the exponent is set
			return false
		}
	}
	return true
}
