package twin

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// agreement is how far a twin's value may be from the original's, relative to
// the terms in it. They differ by rounding where the compiler fuses operations.
const agreement = 1e-12

// A Recorder runs a twin at one point after another, and differentiates the
// last run. It is for one goroutine.
type Recorder struct {
	function *Function
	original *eq.Boundary
	point    Boundary
	numbers  []number // all of the point's
	spans    []span   // those in its slices
	inputs   []number
	active   []number // the inputs of the next run
	outputs  []Real
	tape     tape
	bounds   []float64 // one for each output

	// These have an entry for each node.
	adjoints []float64
	jets     []jet
	growths  []growth
	marks    []bool

	_ [64]byte // keeps another goroutine's data off this cache line
}

// A number is one in the original's point, with its twin.
type number struct {
	original *float64
	twin     *Real
}

// A span is the numbers of one slice, with their twins.
type span struct {
	originals []float64
	twins     []Real
}

// NewRecorder prepares to differentiate a twin at b, by the numbers in b that
// inputs points to. The slices of b must stay the same.
func NewRecorder(f *Function, b *eq.Boundary, inputs []*float64, outputs int) *Recorder {
	r := &Recorder{function: f, original: b, outputs: make([]Real, outputs, outputs+4)[:outputs:outputs]}
	p := &r.point
	r.numbers = []number{{&b.X, &p.X}, {&b.Y, &p.Y}, {&b.Z, &p.Z}, {&b.T, &p.T}, {&b.Nx, &p.Nx}, {&b.Ny, &p.Ny}, {&b.Nz, &p.Nz}}
	p.U, p.Old, p.Far = mirror[Field](r, b.U), mirror[Field](r, b.Old), mirror[Field](r, b.Far)
	p.Par, p.Flux = mirror[Real](r, b.Par), mirror[Real](r, b.Flux)
	for _, input := range inputs {
		r.inputs = append(r.inputs, r.numbers[slices.IndexFunc(r.numbers, func(n number) bool { return n.original == input })])
	}
	r.differentiateBy(r.inputs)
	return r
}

// mirror returns the twin of a slice of numbers, or of structs of numbers.
func mirror[T Real | Field, O float64 | eq.Field](r *Recorder, original []O) []T {
	if original == nil {
		return nil
	}
	twin := make([]T, len(original), len(original)+4)
	count := len(original) * int(unsafe.Sizeof(*new(O))/unsafe.Sizeof(0.0))
	from := unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(original))), count)
	to := unsafe.Slice((*Real)(unsafe.Pointer(unsafe.SliceData(twin))), count)
	for i := range from {
		r.numbers = append(r.numbers, number{&from[i], &to[i]})
	}
	r.spans = append(r.spans, span{from, to})
	return slices.Clip(twin)
}

// Record runs the twin at the point, where the original has given values. It
// reports whether the run can be differentiated.
func (r *Recorder) Record(values []float64) bool {
	r.run()
	if r.tape.fault == "" && !r.agrees(values, nil) && !r.agrees(values, r.roundingBounds()) {
		// The terms that cancel may be some that depend on no input.
		r.differentiateBy(r.numbers)
		r.run()
		bounds := r.roundingBounds()
		r.differentiateBy(r.inputs)
		if r.run(); !r.agrees(values, bounds) {
			r.tape.fault = "the generated code gives other values, as it would for a function that keeps state"
		}
	}
	if r.tape.fault != "" {
		r.function.report(r.tape.fault)
		r.differentiateBy(r.inputs)
	}
	return r.tape.fault == ""
}

// differentiateBy makes some numbers the inputs of the next runs: the nodes from 1 on.
func (r *Recorder) differentiateBy(inputs []number) {
	for _, n := range r.numbers {
		n.twin.node = nil
	}
	r.tape.nodes, r.active = r.tape.nodes[:0], inputs
	for range 1 + len(inputs) {
		r.tape.push(0, 0, 0, 0, 0, 0, 0)
	}
}

func (r *Recorder) run() {
	t := &r.tape
	defer func() {
		if cause := recover(); cause != nil {
			t.fault = fmt.Sprintf("the generated code fails (%v)", cause)
		}
	}()
	t.nodes, t.roots, t.decisions, t.fault = t.nodes[:1+len(r.active)], t.roots[:0], t.decisions[:0], ""
	p, b := &r.point, r.original
	p.X.V, p.Y.V, p.Z.V, p.T.V, p.Nx.V, p.Ny.V, p.Nz.V = b.X, b.Y, b.Z, b.T, b.Nx, b.Ny, b.Nz
	p.Side, p.Region = b.Side, b.Region
	for _, s := range r.spans {
		twins := s.twins[:len(s.originals)]
		for i, value := range s.originals {
			twins[i].V = value
		}
	}
	nodes := t.nodes[1:][:len(r.active)]
	for i, n := range r.active {
		nodes[i].value, n.twin.node = n.twin.V, &nodes[i]
	}
	for i := range r.outputs {
		r.outputs[i].V, r.outputs[i].node = 0, nil
	}
	r.function.call(p, r.outputs)
	for _, out := range r.outputs {
		if out.node != nil {
			t.find(out)
		}
	}
}

// agrees compares the outputs with the original's, exactly if bounds is nil.
func (r *Recorder) agrees(values, bounds []float64) bool {
	for o, value := range values {
		if v := r.outputs[o].V; v != value && (bounds == nil || !(math.Abs(v-value) <= bounds[o])) {
			return false
		}
	}
	return true
}

// roundingBounds returns a running error bound for each output.
func (r *Recorder) roundingBounds() []float64 {
	bounds := zeroed(&r.bounds, len(r.outputs))
	for o, out := range r.outputs {
		terms := math.Abs(out.V)
		for i, adjoint := range r.reverse(o) {
			if adjoint != 0 {
				terms += math.Abs(adjoint * r.tape.nodes[i].value)
			}
		}
		bounds[o] = agreement * terms
	}
	return bounds
}

// last returns the node of an output, or 0 if it depends on no input.
func (r *Recorder) last(output int) int {
	if n := r.outputs[output].node; n != nil {
		return int(n.index)
	}
	return 0
}

// zeroed returns a slice of n zeros, in the storage of old if that is enough.
func zeroed[T any](old *[]T, n int) []T {
	if cap(*old) < n {
		*old = make([]T, 2*n+8)
	}
	*old = (*old)[:n]
	clear(*old)
	return *old
}
