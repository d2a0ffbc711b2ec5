package extended

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/realform"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// An evaluation is what the bordered system says of one state.
type evaluation struct {
	at problem.State
	// current is false once the frame or the curve's centre has moved on.
	current bool
	// factored is true while the curve holds the factors of J − shift·M here.
	factored bool
	shift    complex128
	// kappa is −j²: ω² on a Hopf curve, and 0 on the others.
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
}

// evaluate solves the bordered systems at a state, unless it has just done so.
func (c *Curve) evaluate(at problem.State) (*evaluation, error) {
	if c.last != nil && c.last.current && same(c.last.at, at) {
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
		return nil, errors.New("the conditions for a " + c.options.Kind.String() + " are not finite")
	}
	e.current, c.last = true, e
	return e, nil
}

// linearize begins the evaluation of a state.
func (c *Curve) linearize(at problem.State) (*evaluation, error) {
	if c.last != nil {
		c.last.current, c.last.factored = false, false
	}
	if err := c.centre.Update(c.strip(at), c.free); err != nil {
		return nil, err
	}
	e := &evaluation{at: clone(at), mass: largest(c.centre.Mass())}
	if e.rate = max(c.centre.Reach().Diffusion, c.omega); !(e.rate > 0 && e.rate < math.MaxFloat64) {
		e.rate = 1
	}
	if c.options.Kind == Hopf {
		e.kappa = at.Par[c.users]
	}
	return e, nil
}

// j returns the critical eigenvalue: 0, iω, or the positive one of a neutral saddle.
func (e *evaluation) j() complex128 { return cmplx.Sqrt(complex(-e.kappa, 0)) }

// factor makes the solver that of J − shift·M with a real border.
func (c *Curve) factor(e *evaluation, shift complex128, border problem.Border) (err error) {
	if !e.factored || e.shift != shift {
		e.factored = false
		if c.factors, err = c.centre.Factor(shift, c.factors); err != nil {
			return err
		}
		e.factored, e.shift = true, shift
	}
	if imag(shift) != 0 {
		border = realform.Border(border, c.shape.Unknowns)
	}
	c.solver = c.factors.Border(border, c.solver)
	return nil
}

// solve fills in the vectors and conditions for the eigenvalue offset + j.
func (c *Curve) solve(e *evaluation, offset float64) error {
	right, left, err := c.nullVectors(e, offset)
	if err != nil {
		return err
	}
	n, bound, m := c.shape.Unknowns, c.shape.Conditions, len(c.b)
	e.pivot = c.solver.Pivot()
	e.v, e.w, e.g = make([]pair, m), make([]pair, m), make(pair, c.parts())
	for k := range m {
		for part, x := range right[k] {
			e.v[k] = append(e.v[k], slices.Concat(x[:n], make([]float64, plane), x[n:n+bound]))
			e.w[k] = append(e.w[k], left[k][part][:n+bound])
			e.g[part] = append(e.g[part], x[n+bound:]...)
		}
	}
	e.signature = c.signature(e)
	e.conditions = []float64{e.g[0][0]}
	switch c.options.Kind {
	case Hopf:
		e.conditions = c.quotient(e)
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
	return nil
}

// nullVectors returns (v, g) for each border, and the same of the transposed
// system. On a Hopf curve their parts are the mean and the divided difference
// of the solutions at ±j, which are smooth in κ whatever its sign.
func (c *Curve) nullVectors(e *evaluation, offset float64) (right, left []pair, err error) {
	j := e.j()
	if least := 1e-5 * e.rate; c.options.Kind == Hopf && cmplx.Abs(j) < least {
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
	if err := c.factor(e, shift, c.centre.border(c.b, c.c)); err != nil {
		return nil, nil, err
	}
	n, bound, m, blocks := c.shape.Unknowns, c.shape.Conditions, len(c.b), 1
	if imag(shift) != 0 {
		blocks = 2
	}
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
// is the product of those of v and w. The solver's own g has the error of v,
// which grows as 1/ω.
func (c *Curve) quotient(e *evaluation) []float64 {
	v, w := e.v[0], e.w[0]
	r := pair{c.centre.push(v[0]), c.centre.push(v[1])}
	for i, m := range c.centre.Mass() {
		r[0][i] += e.kappa * m * v[1][i]
		r[1][i] -= m * v[0][i]
	}
	return slices.Concat(times(2, e.kappa, func(a, b int) []float64 { return []float64{-floats.Dot(w[a], r[b])} })...)
}
