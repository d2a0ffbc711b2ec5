package assembly

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// A differential differentiates one of the user's functions at a worker's point.
// Its inputs are the derivatives that each field has there, on the boundary the
// b.Flux of each weak field, and last some parameters.
type differential struct {
	of         *hook.Derivatives
	parameters []int
	// firsts[f] is the first input of field f, and firsts[Fields] the first b.Flux.
	firsts         []int
	firstParameter int
	vectors        [4][]float64 // one entry for each input
}

// differential returns that of a function, by the given parameters among others.
func (w *worker) differential(fn hook.Function, parameters []int) *differential {
	for _, d := range w.differentials[fn] {
		if slices.Equal(d.parameters, parameters) {
			return d
		}
	}
	s, d := w.s, &differential{parameters: slices.Clone(parameters)}
	var inputs []hook.Input
	for f := range s.Fields {
		slots := hook.Slots(s.Space.Ref.Dim)
		if s.Space.Broken(f) {
			slots = slots[:1]
		} else if fn == hook.Flux || fn.OnBoundary() {
			slots = slots[:1+s.Space.Ref.Dim]
		}
		d.firsts = append(d.firsts, len(inputs))
		for _, slot := range slots {
			inputs = append(inputs, hook.Input{Source: hook.U, Index: f, Slot: slot})
		}
	}
	if d.firsts = append(d.firsts, len(inputs)); fn.OnBoundary() {
		for _, f := range s.weakFields {
			inputs = append(inputs, hook.Input{Source: hook.NormalFlux, Index: f})
		}
	}
	d.firstParameter = len(inputs)
	for _, p := range parameters {
		inputs = append(inputs, hook.Input{Source: hook.Par, Index: p})
	}
	for i := range d.vectors {
		d.vectors[i] = padded(len(inputs))
	}
	d.of = w.caller.Derivatives(fn, s.outputCount(fn), inputs)
	w.differentials[fn] = append(w.differentials[fn], d)
	return d
}

// gradient finds a function's values and first derivatives at the point.
func (w *worker) gradient(fn hook.Function, parameters []int) *differential {
	d := w.differential(fn, parameters)
	if !d.of.Evaluate() {
		w.notFinite(d.of.Values)
	}
	return d
}

// slots returns the number of inputs of a field.
func (d *differential) slots(field int) int { return d.firsts[field+1] - d.firsts[field] }

// byFlux returns the slopes by the b.Flux of the i-th weak field.
func (d *differential) byFlux(i int) []float64 { return d.of.Slopes(d.firsts[len(d.firsts)-1] + i) }

// byParameter returns the slopes by the i-th of its parameters.
func (d *differential) byParameter(i int) []float64 { return d.of.Slopes(d.firstParameter + i) }

// store copies the slopes by the fields into a table. The equations are the given
// outputs, of which −1 is none, or else all in their order.
func (d *differential) store(t *coefficient.Table, point int, outputs []int) {
	fields, stride := t.Fields, len(t.Space.Ref.Slots)
	blocks := t.Values[point*fields*fields*stride:][:fields*fields*stride]
	for f := range fields {
		for slot := range d.slots(f) {
			slopes, at := d.of.Slopes(d.firsts[f]+slot), f*stride+slot
			if outputs == nil {
				for equation, slope := range slopes {
					blocks[equation*fields*stride+at] = slope
				}
			}
			for equation, output := range outputs {
				if output >= 0 {
					blocks[equation*fields*stride+at] = slopes[output]
				}
			}
		}
	}
}

// weigh writes the gradient of a weighted sum of the outputs into one of its
// vectors, and returns that.
func (d *differential) weigh(weights []float64) []float64 {
	gradient := d.vectors[len(d.vectors)-1]
	for i := range gradient {
		gradient[i] = floats.Dot(weights, d.of.Slopes(i))
	}
	return gradient
}

// A change is a direction on one element.
type change struct {
	fields     *polynomials // nil if they stay
	parameters []float64    // nil if they stay
	weakRows   []float64    // nil if they stay
}

// gather writes the change of the inputs at the node that was placed.
func (w *worker) gather(d *differential, c change, node int, inputs []float64) {
	d.gatherParameters(c, inputs)
	for f := 0; f < w.s.Fields && c.fields != nil; f++ {
		copy(inputs[d.firsts[f]:d.firsts[f+1]], w.jetOf(c.fields, f, node)[:])
	}
	for i := range inputs[d.firsts[w.s.Fields]:d.firstParameter] {
		if c.weakRows != nil {
			inputs[d.firsts[w.s.Fields]+i] = c.weakRows[w.s.weakFields[i]*len(w.weights)+node] / w.weights[node]
		}
	}
}

// gatherSamples writes the change of the inputs of Flux at a quadrature point.
func (w *worker) gatherSamples(d *differential, c change, q int, inputs []float64) {
	d.gatherParameters(c, inputs)
	weak := w.s.weak
	for f := range w.s.Fields {
		for slot := range d.slots(f) {
			inputs[d.firsts[f]+slot] = c.fields.samples[f*weak.List+slot*weak.Points+q]
		}
	}
}

func (d *differential) gatherParameters(c change, inputs []float64) {
	clear(inputs)
	for i := 0; i < len(d.parameters) && c.parameters != nil; i++ {
		inputs[d.firstParameter+i] = c.parameters[d.parameters[i]]
	}
}

// scatter is the transpose of gather: it adds a gradient by the inputs to one by
// the nodal values, one by the weak rows, and one by the parameters.
func (w *worker) scatter(d *differential, inputs []float64, node int, nodal, weakRows, parameters []float64) {
	n := len(w.scratch)
	for f := range w.s.Fields {
		w.jet = element.Jet{}
		copy(w.jet[:], inputs[d.firsts[f]:d.firsts[f+1]])
		w.addRow(f, node, &w.jet, nodal[f*n:])
	}
	for i, slope := range inputs[d.firsts[w.s.Fields]:d.firstParameter] {
		weakRows[w.s.weakFields[i]*n+node] += slope / w.weights[node]
	}
	for i, slope := range inputs[d.firstParameter:] {
		parameters[i] += slope
	}
}
