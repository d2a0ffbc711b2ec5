// Package derive differentiates the user's functions, which are plain float64
// code, at one point after another.
//
// A derivative is a central difference extrapolated from three steps, accepted
// if its own error estimate is below 1e-11 of the slope. The step is found by a
// search (search.go, stairs.go), so no scale of the fields is assumed. What is learnt at
// one point makes the next cheap: the step is kept, an input that entered
// linearly needs two calls, and all inputs whose derivatives were constant,
// the unread ones among them, are confirmed by a single call.
package derive

import "math"

const (
	tolerance = 1e-11 // on the error estimate, which is that of the lower order
	exactness = 1e-12 // on the tests for linear and constant derivatives
)

// An Input is a number that the function reads.
type Input struct {
	At *float64
	// Scale is the input's typical size. It is only a first guess.
	Scale float64
	// Group gathers the inputs whose scales are in known proportion, such as a
	// field and its derivatives. An error is negligible if it is so beside
	// the group's largest term. Group -1 compares with all inputs.
	Group int
}

// How an output last depended on an input.
type dependence int8

const (
	unknown dependence = iota
	curved
	linear
	constant // linear, with the same slope at the last two points
)

type input struct {
	Input
	kind   dependence
	step   float64   // for central differences
	stride float64   // the long step of the linear tests
	slopes []float64 // one for each output
	saved  float64
}

// A Gradient differentiates one function. It is not safe for concurrent use.
type Gradient struct {
	// Values holds the outputs at the last point.
	Values []float64

	f      func(out []float64)
	inputs []input
	// terms[(group+1)·outputs + o] is the largest slope times scale seen in
	// the group at a recent point.
	terms     []float64
	age       int // points since the last search
	samples   [2 * len(offsets)][]float64
	trial     []estimate
	best      []estimate
	ascents   []ascent
	predicted []float64
}

// New returns the gradient of f, which reads the inputs and writes its outputs.
func New(f func(out []float64), outputs int, inputs []Input) *Gradient {
	vector := func() []float64 { return make([]float64, outputs) }
	g := &Gradient{f: f, Values: vector(), predicted: vector(), trial: make([]estimate, outputs), best: make([]estimate, outputs)}
	g.ascents = make([]ascent, outputs)
	groups := 1
	for _, in := range inputs {
		g.inputs = append(g.inputs, input{Input: in, slopes: vector()})
		groups = max(groups, in.Group+2)
	}
	g.terms = make([]float64, groups*outputs)
	for i := range g.samples {
		g.samples[i] = vector()
	}
	return g
}

// Reset forgets what earlier points have taught, and takes new scales. The
// last bits of a result depend on the points since the last Reset.
func (g *Gradient) Reset(scales []float64) {
	for i := range g.inputs {
		g.inputs[i].kind, g.inputs[i].Scale = unknown, scales[i]
	}
	clear(g.terms)
}

// Slopes returns the derivatives of the outputs with respect to one input.
func (g *Gradient) Slopes(input int) []float64 { return g.inputs[input].slopes }

// Evaluate finds the values and derivatives at the current inputs, which it
// leaves unchanged. It reports whether they are all finite.
func (g *Gradient) Evaluate() bool {
	g.f(g.Values)
	if !Finite(g.Values) {
		return false
	}
	confirmed := g.confirmConstants()
	for i := range g.inputs {
		in := &g.inputs[i]
		switch {
		case in.kind == constant && confirmed:
		case in.kind >= linear && g.tryLinear(in):
		case in.kind == curved && g.tryStep(in):
		case g.search(in):
			g.age = 0
		default:
			return false
		}
	}
	if g.age%8 == 0 {
		g.weighTerms()
	}
	g.age++
	return true
}

// Finite reports whether no value is NaN or infinite.
func Finite(values []float64) bool {
	for _, v := range values {
		if v-v != 0 {
			return false
		}
	}
	return true
}

// confirmConstants moves all constant inputs at once, and checks that the
// outputs follow the known slopes. Their strides are in no simple ratio, so
// changes of slope do not cancel.
func (g *Gradient) confirmConstants() bool {
	change, size, moved := g.predicted, g.samples[1], false
	clear(change)
	clear(size)
	for i := range g.inputs {
		if in := &g.inputs[i]; in.kind == constant {
			in.saved, moved = *in.At, true
			*in.At += in.stride * (1 - 0.6180339887/float64(i+2))
			for o, slope := range in.slopes {
				term := slope * (*in.At - in.saved)
				change[o] += term
				size[o] += math.Abs(term)
			}
		}
	}
	if !moved {
		return false
	}
	out := g.samples[0]
	g.f(out)
	for i := range g.inputs {
		if in := &g.inputs[i]; in.kind == constant {
			*in.At = in.saved
		}
	}
	for o, value := range g.Values {
		if !(math.Abs(out[o]-value-change[o]) <= exactness*size[o]) {
			return false
		}
	}
	return true
}

// sample calls the function with one input moved, and returns the move as it
// was rounded.
func (g *Gradient) sample(in *input, move float64, out []float64) float64 {
	x := *in.At
	*in.At = x + move
	move = *in.At - x
	g.f(out)
	*in.At = x
	return move
}

// tryLinear accepts a long secant if the two sides, of unequal length, agree.
func (g *Gradient) tryLinear(in *input) bool {
	above, below := g.samples[0], g.samples[1]
	up, down := g.sample(in, in.stride, above), g.sample(in, -0.6180339887*in.stride, below)
	for o, value := range g.Values {
		rise, fall := above[o]-value, below[o]-value
		mismatch := math.Abs(rise/up-fall/down) + min(quantum(rise), quantum(fall))/up
		if !(mismatch <= exactness*(math.Abs(rise/up)+g.negligible(in, o))) || math.IsInf(rise, 0) {
			return false
		}
	}
	in.kind = constant
	for o, old := range in.slopes {
		in.slopes[o] = (above[o] - below[o]) / (up - down)
		if math.Abs(in.slopes[o]-old) > exactness*math.Abs(old) {
			in.kind = linear
		}
	}
	return true
}

// tryStep accepts the central differences at the step that served last.
func (g *Gradient) tryStep(in *input) bool {
	g.difference(in, in.step)
	for o, e := range g.trial {
		if e.flat() && in.slopes[o] != 0 || !g.accurate(in, o, e, tolerance) {
			return false
		}
		in.slopes[o] = e.slope
	}
	return true
}

func (g *Gradient) accurate(in *input, output int, e estimate, within float64) bool {
	return e.error <= within*(math.Abs(e.slope)+g.negligible(in, output)) && !math.IsInf(e.error, 1)
}

// negligible returns the slope that would make an input's term as large as the
// largest of its group.
func (g *Gradient) negligible(in *input, output int) float64 {
	return g.terms[(in.Group+1)*len(g.Values)+output] / in.size()
}

func (in *input) size() float64 {
	if size := math.Abs(*in.At); size > in.Scale {
		return size
	}
	return in.Scale
}

func (g *Gradient) weighTerms() {
	clear(g.terms)
	for i := range g.inputs {
		in := &g.inputs[i]
		group, size := g.terms[(in.Group+1)*len(g.Values):], in.size()
		for o, slope := range in.slopes {
			term := math.Abs(slope) * size
			if term > group[o] {
				group[o] = term
			}
			if term > g.terms[o] {
				g.terms[o] = term
			}
		}
	}
}
