package constants

import (
	"cmp"
	"math"
)

// largestStep stands for no limit where a finite number is needed.
const largestStep = 1e100

// readStep reads DS, its bounds, and the keys of time integration. A bound that
// is not given makes room for DS; one that is given limits it, unless the step
// is fixed.
func (b *builder) readStep() {
	b.EndTime = b.real("TEND", 1)
	b.Theta = b.real("THETA", 0)
	if b.Theta < 0 || b.Theta > 1 {
		b.expect("THETA", b.get("THETA"), "from 0 to 1 (1 is backward Euler, 0.5 is Crank-Nicolson)")
	}
	b.ThetaMethod = b.Given("THETA") && b.Task == Evolve

	first, largest, smallest := 0.1, 1.0, 1e-6
	if b.Task == Evolve {
		first, largest, smallest = 1e-3, largestStep, 1e-14
	}
	size, sign := b.firstStep(first)
	s := Step{Fixed: !b.on("IADS") || b.ThetaMethod}
	s.Max = math.Inf(1)
	if !b.infinite("DSMAX", 1) {
		s.Max = b.positive("DSMAX", max(largest, 5*size, b.real("DSMIN", 0)))
	}
	// A step in small units may shrink by as large a factor as the default one.
	s.Min = b.real("DSMIN", smallest*min(1, min(size, s.Max)/first))
	if s.Min < 0 {
		b.expect("DSMIN", b.get("DSMIN"), "positive")
	} else if s.Min == 0 { // steps must not shrink for ever
		s.Min = 1e-14 * min(size, s.Max)
	}
	switch lo, hi := min(b.rank("DSMIN"), firstOverrideLayer), min(b.rank("DSMAX"), firstOverrideLayer); {
	case s.Min <= s.Max:
	case lo == hi:
		b.failf(b.get("DSMIN"), "DSMIN = %g is above DSMAX = %g: lower the one or raise the other", s.Min, s.Max)
	case lo < hi:
		s.Min = s.Max / 1000
	default:
		s.Max = s.Min
	}
	if s.Fixed && b.Given("DS") {
		s.Max = max(s.Max, size)
	}
	size = min(size, s.Max)
	if !b.Given("DS") {
		size = max(size, s.Min)
	}
	s.First, s.Min = sign*size, min(s.Min, size)
	b.Step = s
}

// firstStep reads DS. In each layer, "-" reverses the step of the layers below.
func (b *builder) firstStep(otherwise float64) (size, sign float64) {
	step := otherwise
	for _, layer := range b.layers {
		switch v := layer.get("DS"); {
		case v == nil, v.text == "+":
		case v.text == "-":
			step = -step
		default:
			if step = b.asReal("DS", v); math.Abs(step) < 1e-100 || math.Abs(step) > largestStep {
				b.expect("DS", v, `a step of a size from 1e-100 to 1e100, or "-" to reverse`)
				step = otherwise
			}
		}
	}
	if b.Task != Evolve {
		return math.Abs(step), math.Copysign(1, step)
	}
	if step < 0 && b.rank("DS") >= min(b.rank("IPS"), firstOverrideLayer) {
		b.failf(b.get("DS"), "time cannot run backwards: with IPS = -2, DS must be positive")
	}
	return math.Abs(step), 1
}

func (b *builder) readNewton() {
	n := &b.Newton
	n.ParameterTolerance = b.positive("EPSL", 1e-9)
	n.SolutionTolerance = b.positive("EPSU", 1e-9)
	n.LocateTolerance = b.positive("EPSS", 1e-9)
	n.MaxIterations = b.integer("ITNW", 10, 1, maxIterations)
	n.FullIterations = b.integer("NWTN", n.MaxIterations, 0, maxIterations)
	n.MaxLocate = b.integer("ITMX", 30, 1, maxIterations)
}

const maxIterations = 9999

func (b *builder) readLimits() {
	b.MaxPoints = b.maxPoints()
	b.LabelEvery = b.integer("NPR", 0, 0, unlimited)
	b.ParameterWindow = b.window("RL0", "RL1")
	b.NormWindow = b.window("A0", "A1")
}

// infinite reports whether a key is the infinity of a sign.
func (r *reader) infinite(key string, sign int) bool {
	v := r.get(key)
	if v == nil {
		return false
	}
	x, _ := v.number()
	return math.IsInf(x, sign)
}

// window reads two bounds, which may be infinite.
func (b *builder) window(lower, upper string) Window {
	bound := func(key string, sign int) float64 {
		if b.infinite(key, sign) {
			return math.Inf(sign)
		}
		return b.real(key, math.Inf(sign))
	}
	w := Window{bound(lower, -1), bound(upper, 1)}
	if w.Min >= w.Max {
		b.failf(b.latest(upper, lower), "%s = %g must be below %s = %g", lower, w.Min, upper, w.Max)
	}
	return w
}

// maxPoints reads NMX. As in AUTO, 0 is no limit.
func (b *builder) maxPoints() int {
	otherwise := 100
	if b.Task == Evolve {
		otherwise = 1_000_000 // TEND is the limit
	} else if !b.mentionsParameters() {
		otherwise = 1
	}
	return cmp.Or(b.integer("NMX", otherwise, 0, unlimited), unlimited)
}
