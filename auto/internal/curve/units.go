package curve

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// units are the sizes at the start of a curve. They choose its borders and scale
// its tests, and its points do not depend on them.
type units struct {
	rate float64 // of eigenvalues
	// A field or a parameter that is zero has no size but that of the first
	// step, so none counts as smaller than what that step could make of it.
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

	// The terms are those of a uniform change of each field, of a change of each
	// parameter, and of the time derivative.
	u.equations = make([]float64, shape.Fields+shape.Conditions)
	for f, size := range u.fields {
		uniform := l.vector()
		for i := f; i < l.n; i += shape.Fields {
			uniform[i] = size
		}
		u.raise(shape, l.apply(uniform))
	}
	for k, i := range free {
		u.raise(shape, scaled(sizes.Parameters[i], l.column(k)))
	}
	inertia, massless := l.vector(), largest(l.jacobian.Mass()) == 0
	for i, m := range l.jacobian.Mass()[:l.n] {
		if massless {
			m = 1
		}
		inertia[i] = m * u.rate * u.fields[i%shape.Fields]
	}
	u.raise(shape, inertia)
	return u
}

// raise makes the size of each equation at least the root mean square of a term.
func (u units) raise(shape problem.Shape, term []float64) {
	squares := make([]float64, len(u.equations))
	for i, weight := range shape.Weights {
		squares[i%shape.Fields] += weight * term[i] * term[i]
	}
	for i, x := range term[shape.Unknowns:] {
		squares[shape.Fields+i] = x * x
	}
	for e, square := range squares {
		u.equations[e] = max(u.equations[e], math.Sqrt(square))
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
