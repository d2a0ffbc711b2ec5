package curve

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/realform"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// leastFrequency is the least ω, in the unit of eigenvalues, at which the system
// is solved. The imaginary part over ω loses digits as 1/ω, and a wrong ω costs
// digits as ω²; the conditions have the squares of both errors.
const leastFrequency = 1e-6

// An evaluation is what the bordered system says of one state.
type evaluation struct {
	at problem.State
	// current is false once the borders or the linearization have moved on.
	current bool
	// factored is true while the curve holds the factors of J − shift·M here.
	factored bool
	shift    complex128
	// kappa is −j²: ω² on a Hopf curve, and 0 on the others.
	kappa float64
	pivot float64

	v, w []pair // right and left vectors, one for each border
	// g holds, for each part, the matrix g by columns.
	g pair
	// y holds, on a curve of branch points, the change of u and of the base's free
	// parameters that follows each parameter of the plane and moves G only along b.
	y [][]float64
	// conditions are the equations that extend the problem, and gradients their
	// derivatives by u and by all free parameters, once those are computed.
	conditions []float64
	gradients  [][]float64
}

// j returns the critical eigenvalue: 0, iω, or the positive one of a neutral saddle.
func (e *evaluation) j() complex128 { return cmplx.Sqrt(complex(-e.kappa, 0)) }

// evaluate solves the bordered systems at a state, unless it has just done so.
func (c *Curve) evaluate(at problem.State) (*evaluation, error) {
	if c.isCurrent(at) {
		return c.last, nil
	}
	e, err := c.linearize(at)
	if err != nil {
		return nil, err
	}
	if err := c.solve(e, 0); err != nil {
		return nil, err
	}
	if sum := floats.Sum(e.conditions); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, errors.New("the conditions for a " + c.spec.kind.Meaning() + " are not finite")
	}
	e.current, c.last = true, e
	return e, nil
}

// isCurrent reports whether the last evaluation is that of a state. Only the
// user's own conditions read the previous point.
func (c *Curve) isCurrent(at problem.State) bool {
	if c.last == nil || !c.last.current {
		return false
	}
	last := c.last.at
	return at.T == last.T && slices.Equal(at.Par, last.Par) && slices.Equal(at.U, last.U) && (c.shape.Conditions == 0 || slices.Equal(at.Old, last.Old))
}

// linearize begins the evaluation of a state.
func (c *Curve) linearize(at problem.State) (*evaluation, error) {
	if c.last != nil {
		c.last.current, c.last.factored = false, false
	}
	if err := c.linear.jacobian.Update(c.spec.strip(at), c.spec.free); err != nil {
		return nil, err
	}
	return &evaluation{at: clone(at), kappa: c.spec.kappa(at)}, nil
}

// solve fills in the vectors and conditions for the eigenvalue offset + j.
func (c *Curve) solve(e *evaluation, offset float64) error {
	right, left, err := c.nullVectors(e, offset)
	if err != nil {
		return err
	}
	order, m := c.shape.Unknowns+c.shape.Conditions, c.spec.multiplicity
	e.pivot = c.solver.Pivot()
	e.v, e.w, e.g = make([]pair, m), make([]pair, m), make(pair, c.spec.parts())
	for k := range m {
		for part, x := range right[k] {
			e.v[k], e.w[k] = append(e.v[k], x[:order]), append(e.w[k], left[k][part][:order])
			e.g[part] = append(e.g[part], x[order:]...)
		}
	}
	e.conditions = []float64{e.g[0][0]}
	switch c.spec.kind {
	case store.HB:
		e.conditions = c.quotient(e)
	case store.BP:
		// The multipliers of A·y + b·η = −∂G/∂p are η = −wᵀ·∂G/∂p.
		e.y = make([][]float64, plane)
		for k := range e.y {
			e.y[k] = append(scaled(-1, c.linear.column(k)), make([]float64, m)...)
		}
		c.solver.Solve(e.y...)
		e.conditions = append(e.conditions, scaled(c.spec.units.parameters[c.borders.crossing], e.y[c.borders.crossing][order:])...)
		for k, y := range e.y {
			e.y[k] = c.widen(y[:order])
			e.y[k][c.shape.Unknowns+k] = 1
		}
	}
	return nil
}

// widen returns a vector of A with zeros for the parameters of the plane.
func (c *Curve) widen(v []float64) []float64 {
	n := c.shape.Unknowns
	return slices.Concat(v[:n], make([]float64, plane), v[n:])
}

// nullVectors returns (v, g) for each border, and the same of the transposed
// system. On a Hopf curve their parts are the mean and the divided difference
// of the solutions at ±j, which are smooth in κ whatever its sign.
func (c *Curve) nullVectors(e *evaluation, offset float64) (right, left []pair, err error) {
	j := e.j()
	if least := leastFrequency * c.spec.units.rate; c.spec.kind == store.HB && cmplx.Abs(j) < least {
		j = complex(0, least)
	}
	right, left, err = c.solveAt(e, complex(offset, 0)+j)
	if err != nil || real(j) == 0 {
		return right, left, err
	}
	otherRight, otherLeft, err := c.solveAt(e, complex(offset, 0)-j)
	if err != nil {
		return nil, nil, err
	}
	join := func(plus, minus []float64) pair {
		difference := floats.SubTo(make([]float64, len(plus)), plus, minus)
		floats.AddScaled(plus, -0.5, difference)
		return pair{plus, scaled(0.5/real(j), difference)}
	}
	for k := range right {
		right[k], left[k] = join(right[k][0], otherRight[k][0]), join(left[k][0], otherLeft[k][0])
	}
	return right, left, nil
}

// solveAt solves the bordered system and its transpose at one shift.
func (c *Curve) solveAt(e *evaluation, shift complex128) (right, left []pair, err error) {
	if !e.factored || e.shift != shift {
		e.factored = false
		if c.factors, err = c.linear.jacobian.Factor(shift, c.factors); err != nil {
			return nil, nil, err
		}
		e.factored, e.shift = true, shift
	}
	n, bound, m, blocks := c.shape.Unknowns, c.shape.Conditions, c.spec.multiplicity, 1
	border := c.linear.border(c.borders.columns, c.rows())
	if imag(shift) != 0 {
		border, blocks = realform.Border(border, n), 2
	}
	c.solver = c.factors.Border(border, c.solver)
	x := make([][]float64, 2*m)
	for k := range x {
		x[k] = make([]float64, blocks*(n+bound+m))
		x[k][blocks*n+bound+k%m] = 1
	}
	c.solver.Solve(x[:m]...)
	c.solver.SolveTransposed(x[m:]...)
	for k := range m {
		// The transposed solver gives the adjoint: the conjugate of w.
		right, left = append(right, split(x[k], n, imag(shift))), append(left, split(x[m+k], n, -imag(shift)))
	}
	return right, left, nil
}

// split turns a solver's vector into a pair, each part of which has the n
// unknowns and then the border's entries.
func split(x []float64, n int, omega float64) pair {
	if omega == 0 {
		return pair{x}
	}
	extra := len(x)/2 - n
	re, im := slices.Concat(x[:n], x[2*n:2*n+extra]), slices.Concat(x[n:2*n], x[2*n+extra:])
	floats.Scale(1/omega, im)
	return pair{re, im}
}

// quotient returns the corner of g on a Hopf curve as −wᵀ·(A − jM)·v, whose error
// is the product of those of v and w. The solver's own g has the error of v.
func (c *Curve) quotient(e *evaluation) []float64 {
	v, w := e.v[0], e.w[0]
	r := pair{c.linear.apply(v[0]), c.linear.apply(v[1])}
	for i, m := range c.linear.jacobian.Mass()[:c.shape.Unknowns] {
		r[0][i] += e.kappa * m * v[1][i]
		r[1][i] -= m * v[0][i]
	}
	g := times(2, e.kappa, func(a, b int) []float64 { return []float64{-floats.Dot(w[a], r[b])} })
	return []float64{g[0][0], g[1][0] * c.spec.units.rate}
}
