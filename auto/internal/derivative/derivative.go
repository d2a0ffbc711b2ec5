// Package derivative gives the continuation the second and third derivatives of
// any [problem.Problem]: the problem's own if it has them, and otherwise
// extrapolated central differences.
package derivative

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// Of returns the derivatives of a problem. The result is not safe for concurrent use.
func Of(p problem.Problem) problem.Differentiator {
	if exact, ok := p.(problem.Differentiator); ok {
		return exact
	}
	return &differences{problem: p, shape: p.Shape()}
}

// Within is [Of], but that differences of the whole residual take the place of any
// that the problem would make itself. If the sizes are not empty, the equations must
// be smooth within them, and the steps need no search.
func Within(p problem.Problem, sizes scale.Scales) problem.Differentiator {
	if Exact(p) {
		return Of(p)
	}
	return &differences{problem: p, shape: p.Shape(), sizes: sizes}
}

// Exact reports whether [Of] gives derivatives that do not come from differences.
func Exact(p problem.Problem) bool {
	_, differentiates := p.(problem.Differentiator)
	own, may := p.(problem.Approximator)
	return differentiates && (!may || !own.Approximates())
}

// differences differentiates residuals and Jacobians numerically. It writes 0
// for an entry that it cannot tell from rounding error.
type differences struct {
	problem problem.Problem
	shape   problem.Shape
	// sizes are empty if they are not known.
	sizes scale.Scales
	// constantMass is true once M has been seen not to change with these free parameters.
	constantMass bool
	free         []int
}

// Derivative implements [problem.Differentiator].
func (d *differences) Derivative(at problem.State, dst []float64, directions ...problem.Direction) error {
	dst = dst[:d.shape.Unknowns+d.shape.Conditions]
	if d.sizes.Fields != nil {
		return d.differentiate(d.problem.Residual, at, dst, directions, nearLimit)
	}
	return d.differentiate(d.problem.Residual, at, dst, directions, limit)
}

// HessianProduct implements [problem.Differentiator]. Second derivatives are
// symmetric, so the gradient of w·G′v is the derivative of G′ᵀw along v.
func (d *differences) HessianProduct(at problem.State, w []float64, v problem.Direction, free []int, dst []float64) error {
	n, jacobian := d.shape.Unknowns, d.problem.NewJacobian()
	transposed := func(at problem.State, dst []float64) error {
		if err := jacobian.Update(at, free); err != nil {
			return err
		}
		jacobian.Apply(dst[:n], w[:n], true)
		for i := range d.shape.Conditions {
			floats.AddScaled(dst[:n], w[n+i], jacobian.Row(i)[:n])
		}
		for k := range free {
			dst[n+k] = floats.Dot(jacobian.Column(k)[:len(w)], w)
		}
		return nil
	}
	take := limit
	if d.sizes.Fields != nil {
		take = oneQuotient
	}
	err := d.differentiate(transposed, at, dst[:n+len(free)], []problem.Direction{{U: v.U, Par: v.Par}}, take)
	if err != nil || v.Rate == nil || d.constantMass && slices.Equal(d.free, free) {
		return err
	}
	if d.constantMass, d.free = d.hasConstantMass(at, free, jacobian), slices.Clone(free); d.constantMass {
		return nil
	}
	return d.addMass(at, w, v.Rate, free, dst)
}

// hasConstantMass reports whether M stays the same to the last digit when every
// field and free parameter changes.
func (d *differences) hasConstantMass(at problem.State, free []int, jacobian problem.Jacobian) bool {
	if jacobian.Update(at, nil) != nil {
		return false
	}
	before, changes := slices.Clone(jacobian.Mass()), vec.Random(make([]float64, len(at.U)+len(free)), 1)
	at.U, at.Par = slices.Clone(at.U), slices.Clone(at.Par)
	for i, u := range at.U {
		at.U[i] += firstStep * changes[i] * (1 + math.Abs(u))
	}
	for k, i := range free {
		at.Par[i] += firstStep * changes[len(at.U)+k] * (1 + math.Abs(at.Par[i]))
	}
	return jacobian.Update(at, nil) == nil && slices.Equal(before, jacobian.Mass())
}

// addMass adds the gradient of −w·M·rate to dst. It moves all the nodes of a
// field at once, which is exact for a mass that depends on the parameters and
// on the values of the fields at its own node.
func (d *differences) addMass(at problem.State, w, rate []float64, free []int, dst []float64) error {
	n, fields := d.shape.Unknowns, d.shape.Fields
	change := make([]float64, len(w))
	for field := range fields {
		move := problem.Direction{U: make([]float64, n)}
		for i := field; i < n; i += fields {
			move.U[i] = 1
		}
		if err := d.Derivative(at, change, move, problem.Direction{Rate: rate}); err != nil {
			return err
		}
		for i := range n {
			dst[i-i%fields+field] += w[i] * change[i]
		}
	}
	for k, i := range free {
		move := problem.Direction{Par: make([]float64, len(at.Par))}
		move.Par[i] = 1
		if err := d.Derivative(at, change, move, problem.Direction{Rate: rate}); err != nil {
			return err
		}
		dst[n+k] += floats.Dot(w, change)
	}
	return nil
}

// A function of a state writes its values into dst.
type function func(at problem.State, dst []float64) error

// differentiate writes the mixed derivative of f in k directions dᵢ, as the limit of
//
//	Σ s₁⋯sₖ·f(x + h·Σ sᵢdᵢ) / (2h)ᵏ   over all signs sᵢ = ±1.
func (d *differences) differentiate(f function, at problem.State, dst []float64, directions []problem.Direction, take func([]float64, quotient) error) error {
	if at.Old == nil {
		at.Old = at.U
	}
	sizes, lengths := scale.Of(d.shape, at), make([]float64, len(directions))
	if d.sizes.Fields != nil {
		sizes = d.sizes
	}
	for i, direction := range directions {
		if lengths[i] = length(direction, sizes); lengths[i] == 0 {
			clear(dst)
			return nil
		}
	}
	return take(dst, quotients(f, at, directions, lengths))
}

// quotients returns the central differences in directions of the given lengths.
func quotients(f function, at problem.State, directions []problem.Direction, lengths []float64) quotient {
	return quotient{len(directions), func(h float64, quotient, rounding []float64) error {
		values := make([]float64, len(quotient))
		for signs := range 1 << len(directions) {
			moved, parity := at, 1.0
			for i, direction := range directions {
				sign := float64(1 - 2*(signs>>i&1))
				moved, parity = displace(moved, sign*h/lengths[i], direction), sign*parity
			}
			if err := f(moved, values); err != nil {
				return err
			}
			for i, value := range values {
				quotient[i] += parity * value
				rounding[i] += epsilon * math.Abs(value)
			}
		}
		for _, length := range lengths {
			floats.Scale(length/(2*h), quotient)
			floats.Scale(length/(2*h), rounding)
		}
		return nil
	}}
}

// length returns the largest relative change that a direction makes. A quantity
// that is zero has no size, and the search for a step then begins with the size 1.
func length(direction problem.Direction, sizes scale.Scales) float64 {
	fields := make([]float64, len(sizes.Fields))
	changes := slices.Concat(scale.Largest(fields, direction.U), direction.Par)
	if floats.Norm(changes, 1) == 0 {
		changes = scale.Largest(fields, direction.Rate)
	}
	relative, all := 0.0, slices.Concat(sizes.Fields, sizes.Parameters)
	for i, change := range changes {
		relative = max(relative, math.Abs(change)/cmp.Or(all[i], 1))
	}
	return relative
}

// displace returns the state at a step along a direction.
func displace(at problem.State, step float64, direction problem.Direction) problem.State {
	move := func(x, change []float64) []float64 {
		if change == nil {
			return x
		}
		moved := make([]float64, max(len(x), len(change)))
		copy(moved, x)
		floats.AddScaled(moved[:len(change)], step, change)
		return moved
	}
	at.U, at.Par, at.Rate = move(at.U, direction.U), move(at.Par, direction.Par), move(at.Rate, direction.Rate)
	return at
}
