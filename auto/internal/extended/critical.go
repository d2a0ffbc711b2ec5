package extended

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/realform"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// An evaluation is what the bordered system says of one state.
type evaluation struct {
	at problem.State
	// current is false once the frame or the curve's centre has moved on.
	current bool
	// factored is true while the curve holds the factors of this state.
	factored bool
	// kappa is ω² as used, which is never quite 0 on a Hopf curve.
	kappa float64
	// rate is the unit of eigenvalues, and mass the largest entry of M.
	rate, mass float64
	pivot      float64

	v, w []pair // right and left vectors, one for each border
	// g holds, for each part, the matrix g by columns.
	g pair
	// y is the right vector that moves by d in the plane, and G only along b.
	y []float64
	// conditions are the equations that extend the problem.
	conditions []float64
	signature  []float64

	// gradients are those of the conditions, over u and [Curve.Free].
	gradients [][]float64
	survey    *survey
}

// evaluate solves the bordered systems at a state, unless it has just done so.
func (c *Curve) evaluate(at problem.State) (*evaluation, error) {
	if c.last != nil && c.last.current && same(c.last.at, at) {
		return c.last, nil
	}
	e, err := c.factor(at, 0)
	if err != nil {
		return nil, err
	}
	c.solve(e)
	if sum := floats.Sum(e.conditions); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, errors.New("the conditions for a " + c.options.Kind.String() + " are not finite")
	}
	e.current, c.last = true, e
	return e, nil
}

// factor linearizes at the state, and factors J − (offset + iω)·M.
func (c *Curve) factor(at problem.State, offset float64) (*evaluation, error) {
	if c.last != nil {
		c.last.current, c.last.factored = false, false
	}
	if err := c.centre.Update(c.strip(at), c.free); err != nil {
		return nil, err
	}
	e := &evaluation{at: clone(at), factored: true, mass: largest(c.centre.Mass())}
	reach := c.centre.Reach()
	if e.rate = max(reach.Diffusion, c.omega); !(e.rate > 0 && e.rate < math.MaxFloat64) {
		e.rate = 1
	}
	if c.options.Kind == Hopf {
		// Dividing by a smaller ω would magnify rounding errors.
		least := max(1e-4*c.omega, 1e-5*e.rate)
		e.kappa = max(at.Par[c.users], least*least)
	}
	var err error
	c.factors, err = c.centre.Factor(complex(offset, math.Sqrt(e.kappa)), c.factors)
	return e, err
}

// solve fills in the vectors and conditions of a state that has been factored.
func (c *Curve) solve(e *evaluation) {
	border := c.centre.border(c.b, c.c)
	if c.options.Kind == Hopf {
		border = realform.Border(border, c.shape.Unknowns)
	}
	c.solver = c.factors.Border(border, c.solver)
	e.pivot = c.solver.Pivot()

	n, bound, m := c.shape.Unknowns, c.shape.Conditions, len(c.b)
	right, left := c.units(), c.units()
	c.solver.Solve(right...)
	c.solver.SolveTransposed(left...)
	e.v, e.w, e.g = make([]pair, m), make([]pair, m), make(pair, c.parts())
	for k := range m {
		for part, x := range c.split(right[k], math.Sqrt(e.kappa)) {
			e.v[k] = append(e.v[k], slices.Concat(x[:n], make([]float64, plane), x[n:n+bound]))
			e.g[part] = append(e.g[part], x[n+bound:]...)
		}
		// The transposed solver gives the adjoint: the conjugate of w.
		for _, x := range c.split(left[k], -math.Sqrt(e.kappa)) {
			e.w[k] = append(e.w[k], x[:n+bound])
		}
	}

	e.signature = c.signature(e)
	e.conditions = []float64{e.g[0][0]}
	switch c.options.Kind {
	case Hopf:
		// The tangent in κ leads through 0. Beyond, where the conditions only have to
		// bracket the end of the curve, a fixed slope keeps their gradients exact.
		kappa, slope := e.at.Par[c.users], c.byKappa(e)
		near, far := max(kappa, -e.kappa)-e.kappa, min(0, kappa+e.kappa)
		e.conditions = []float64{e.g[0][0] + near*slope[0] + far*c.slope[0], e.g[1][0] + near*slope[1] + far*c.slope[1]}
	case Branch:
		// The multipliers of A·y + b·η = −∂G/∂d are η = −wᵀ·∂G/∂d.
		x := make([]float64, n+bound+m)
		for k, d := range c.across {
			floats.AddScaled(x[:n+bound], -d, c.centre.Column(k)[:n+bound])
		}
		c.solver.Solve(x)
		e.y = slices.Concat(x[:n], c.across[:], x[n:n+bound])
		e.conditions = append(e.conditions, x[n+bound:]...)
	}
}

// units returns, for each border, the right-hand side with 1 in its row.
func (c *Curve) units() [][]float64 {
	n, bound, m := c.shape.Unknowns, c.shape.Conditions, len(c.b)
	x := make([][]float64, m)
	for k := range x {
		x[k] = make([]float64, c.parts()*(n+bound+m))
		x[k][c.parts()*n+bound+k] = 1
	}
	return x
}

// split turns a solver's vector into a pair, each part of which has the
// unknowns and then the border's entries.
func (c *Curve) split(x []float64, omega float64) pair {
	if c.options.Kind != Hopf {
		return pair{x}
	}
	n := c.shape.Unknowns
	extra := len(x)/2 - n
	re, im := slices.Concat(x[:n], x[2*n:2*n+extra]), slices.Concat(x[n:2*n], x[2*n+extra:])
	floats.Scale(1/omega, im)
	return pair{re, im}
}

// metrics returns the weights of right and of left vectors. A left vector is a
// function times the quadrature weights, so its own are their inverses.
func (c *Curve) metrics() (right, left []float64) {
	ones := slices.Repeat([]float64{1}, plane+c.shape.Conditions)
	right = slices.Concat(c.shape.Weights, ones)
	left = slices.Concat(c.shape.Weights, ones[plane:])
	for i, weight := range left {
		left[i] = 1
		if weight > 0 {
			left[i] = 1 / weight
		}
	}
	return right, left
}

// refresh takes the borders from an evaluation's null vectors. Those keep their
// orientation, and get the norm 1.
func (c *Curve) refresh(e *evaluation) {
	right, left := c.metrics()
	c.b, c.c = duals(left, e.w), duals(right, e.v)
	if c.options.Kind == Hopf {
		c.slope = c.byKappa(e)
	}
	e.current = false
}

// duals returns the weights times an orthonormal basis of the real parts.
func duals(weights []float64, vectors []pair) [][]float64 {
	var basis [][]float64
	for _, x := range vectors {
		next := slices.Clone(x[0])
		vec.Orthogonalize(weights, next, basis)
		vec.Normalize(weights, next)
		basis = append(basis, next)
	}
	for _, x := range basis {
		floats.Mul(x, weights)
	}
	return basis
}

// seed finds the borders at a state with eigenvalues near offset + iω, by
// inverse iteration from the given right borders, or else from random ones.
func (c *Curve) seed(at problem.State, offset float64, guess [][]float64) (*evaluation, error) {
	e, err := c.factor(at, offset)
	if err != nil {
		return nil, err
	}
	c.b, c.c = nil, guess
	for k := range c.options.Multiplicity {
		c.b = append(c.b, vec.Random(c.centre.left(), uint64(2*k+1)))
		if guess == nil {
			c.c = append(c.c, vec.Random(c.centre.right(), uint64(2*k+2)))
		}
	}
	for range 4 {
		c.solve(e)
		c.refresh(e)
	}
	// The corner of g must move with the eigenvalue, at the rate wᵀMv.
	speeds := make([]float64, len(c.b))
	for k, w := range e.w {
		speeds[k] = largest(slices.Concat(c.product(e, w, e.v[0])...))
	}
	best := floats.MaxIdx(speeds)
	c.b[0], c.b[best] = c.b[best], c.b[0]
	c.solve(e)
	c.last = e
	return e, nil
}

// product returns wᵀMv, as a pair of single numbers.
func (c *Curve) product(e *evaluation, w, v pair) pair {
	return times(c.parts(), e.kappa, func(a, b int) []float64 {
		return []float64{weigh(w[a], c.centre.Mass(), v[b])}
	})
}
