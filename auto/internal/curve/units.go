package curve

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// A unit that is too large is divided by shrinkage, at most mostShrinks times.
	shrinkage, mostShrinks = 10, 40
	// visible is the part of an equation's terms above which a change is not rounding error.
	visible = 1e-6
)

// units are the sizes at the start of a curve. They choose its borders and scale
// its tests, and its points do not depend on them.
type units struct {
	rate  float64 // of eigenvalues
	kappa float64 // ω² over the square of the rate, or 1 without a frequency
	// A field or a parameter that is zero has no size but that of the first
	// step, so it counts as what that step could make of it, if the equations allow.
	fields []float64
	// parameters and steps have an entry for each free parameter of the base.
	parameters, steps []float64
	// equations holds the size of the terms of each field's equation, and then of
	// each condition. It is 0 for one that is only a derivative of high order.
	equations []float64
}

// measure returns the units at an origin, where l is linearized.
func measure(set *constants.Set, o Origin, l linear) units {
	shape, free := o.Problem.Shape(), slices.Concat(o.Plane[:], o.Bound)
	sizes := scale.Of(shape, o.At)
	u := units{rate: max(scale.Rate(l.jacobian.Reach()), math.Abs(o.Omega))}
	u.kappa = cmp.Or(o.Omega*o.Omega/(u.rate*u.rate), 1)
	step := func(weights []float64, i int) float64 {
		if i < len(weights) && weights[i] > 0 {
			return math.Abs(set.Step.First) / math.Sqrt(weights[i])
		}
		return math.Abs(set.Step.First)
	}
	for f, size := range sizes.Fields {
		least := step(set.FieldWeights, f)
		if f < len(o.Weights) {
			least /= o.Weights[f]
		}
		u.fields = append(u.fields, max(size, least))
	}
	for k, i := range free {
		u.steps = append(u.steps, step(set.ParameterWeights, i))
		u.parameters = append(u.parameters, max(sizes.Parameters[i], u.steps[k]))
	}

	for range mostShrinks {
		u.measureEquations(o, l)
		if !u.shrink(o, l, sizes.Fields) {
			break
		}
	}
	return u
}

// uniform returns the change of every node of the fields by their sizes.
func uniform(l linear, sizes []float64) []float64 {
	v := l.vector()
	for i := range l.n {
		v[i] = sizes[i%len(sizes)]
	}
	return v
}

// only returns sizes that are zero but for one field's.
func (u units) only(field int) []float64 {
	sizes := make([]float64, len(u.fields))
	sizes[field] = u.fields[field]
	return sizes
}

// measureEquations takes the terms of a uniform change of each field, of a change
// of each parameter, and of the time derivative.
func (u *units) measureEquations(o Origin, l linear) {
	shape := o.Problem.Shape()
	u.equations = make([]float64, shape.Fields+shape.Conditions)
	for f := range u.fields {
		raise(u.equations, shape, l.apply(uniform(l, u.only(f))))
	}
	for k, i := range slices.Concat(o.Plane[:], o.Bound) {
		raise(u.equations, shape, scaled(o.At.Par[i], l.column(k)))
	}
	inertia, mass := scaled(u.rate, uniform(l, u.fields)), l.jacobian.Mass()[:l.n]
	if largest(mass) > 0 {
		floats.Mul(inertia[:l.n], mass)
	}
	raise(u.equations, shape, inertia)
}

// shrink lessens the units that are far beyond the range in which the equations are
// linear, as the first step is for a field that is tiny and has no weight. None falls
// below its field's own size. It reports whether any has changed.
func (u units) shrink(o Origin, l linear, own []float64) (changed bool) {
	lessen := func(f int) {
		if u.fields[f] > own[f] {
			u.fields[f], changed = max(own[f], u.fields[f]/shrinkage), true
		}
	}
	guessed := make([]float64, len(own))
	for f := range u.fields {
		if u.fields[f] <= own[f] {
			continue
		}
		guessed[f] = u.fields[f]
		if change := uniform(l, u.only(f)); u.outweighs(o, l, change) || u.outruns(o, l, change, f) {
			lessen(f)
		}
	}
	if !changed && largest(guessed) > 0 && u.outweighs(o, l, uniform(l, guessed)) {
		for f := range u.fields {
			lessen(f)
		}
	}
	return changed
}

// outruns reports whether the change of one field moves another by its unit far
// sooner than any eigenvalue would.
func (u units) outruns(o Origin, l linear, change []float64, field int) bool {
	shape, reach := o.Problem.Shape(), l.jacobian.Reach()
	fastest := scaled(shrinkage*max(u.rate, math.Abs(reach.Growth), reach.Frequency), uniform(l, u.fields))
	floats.Mul(fastest[:l.n], l.jacobian.Mass()[:l.n])
	terms, bounds := make([]float64, len(u.equations)), make([]float64, len(u.equations))
	raise(terms, shape, l.apply(change))
	raise(bounds, shape, fastest)
	for e, bound := range bounds {
		if e != field && bound > 0 && terms[e] > bound {
			return true
		}
	}
	return false
}

// outweighs reports whether the nonlinear part of a change of the fields is larger
// than the other terms of some equation, or has stopped growing as its square.
func (u units) outweighs(o Origin, l linear, change []float64) bool {
	before := l.vector()
	if o.Problem.Residual(o.At, before) != nil {
		return false
	}
	var sizes [2][]float64
	for k, part := range [...]float64{1, 0.5} {
		at, rest := o.At, l.vector()
		at.U, at.Old = floats.AddScaledTo(make([]float64, l.n), at.U[:l.n], part, change[:l.n]), at.U
		if o.Problem.Residual(at, rest) != nil {
			return true
		}
		floats.Sub(rest, before)
		floats.AddScaled(rest, -part, l.apply(change))
		sizes[k] = make([]float64, len(u.equations))
		raise(sizes[k], o.Problem.Shape(), rest)
	}
	for e, terms := range u.equations {
		if whole, half := sizes[0][e], sizes[1][e]; terms > 0 && (whole > terms || whole > visible*terms && whole < 3*half) {
			return true
		}
	}
	return false
}

// raise makes the size of each equation at least the root mean square of a term.
func raise(sizes []float64, shape problem.Shape, term []float64) {
	squares := make([]float64, len(sizes))
	for i, weight := range shape.Weights {
		squares[i%shape.Fields] += weight * term[i] * term[i]
	}
	for i, x := range term[shape.Unknowns:] {
		squares[shape.Fields+i] = x * x
	}
	for e, square := range squares {
		sizes[e] = max(sizes[e], math.Sqrt(square))
	}
}

// A metric holds the weights in which vectors have no units.
type metric struct {
	// right is for vectors of A, and left for those of Aᵀ. A left vector is a
	// function times the quadrature weights, so its own are their inverses.
	right, left []float64
	// tangent is for u and all the free parameters of the base.
	tangent []float64
}

func (u units) metric(shape problem.Shape) metric {
	n := shape.Unknowns
	m := metric{right: make([]float64, n), left: make([]float64, n), tangent: make([]float64, n)}
	for i, weight := range shape.Weights {
		if field, equation := u.fields[i%shape.Fields], u.equations[i%shape.Fields]; weight > 0 {
			m.right[i], m.left[i] = weight/(field*field), equation*equation/weight
		}
	}
	copy(m.tangent, m.right)
	for _, size := range u.parameters {
		m.tangent = append(m.tangent, 1/(size*size))
	}
	m.right = append(m.right, m.tangent[n+plane:]...)
	for _, size := range u.equations[shape.Fields:] {
		m.left = append(m.left, size*size)
	}
	return m
}
