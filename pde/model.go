// Package pde turns equations and a domain into a system for package auto to
// continue: [New] makes the model, and [Open] evaluates a stored solution.
//
// The method is Gauss collocation on piecewise polynomials. The unknowns are
// the values at the nodes. Each node has one equation for each field: the PDE
// at a collocation point, a boundary condition at a matching point on the
// boundary, and equal normal derivatives at any other matching point. A field with
// a flux has the weak form on the same nodes.
//
// This package is the model: it makes a system from the constants (model.go,
// system.go, jacobian.go), moves it to other meshes (adapt.go), and stores and
// evaluates its solutions (snapshot.go, solution.go). The work is done below it,
// in internal:
//
//	domain, mesh     base cells, and their refinement
//	element, space   the polynomials, and the numbering of the nodes
//	hook             calls and derivatives of the user's functions
//	assembly         residuals, Jacobians and integrals, with noslip for clamped sides
//	coefficient      a Jacobian's coefficients at each point
//	scaling, linear  its units, and its factors by dissect and dense
//	reach            where eigenvalues can lie
//	diagnose         why a Jacobian is singular, and other warnings
//	adapt, noise     one pass of refinement, and the fields that it should ignore
//	interval         the orders 1, 3 and 4, and conditions that couple the ends
//	stored           meshes and orders in snapshots
//	capacity         what fits in memory
package pde

import (
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/assembly"
	"github.com/pdeauto/pdeauto/pde/internal/capacity"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/interval"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/stored"
)

// New returns the model of a set of equations. The constants of each run give
// it names, a domain and a mesh.
func New(equations eq.Equations) problem.Model { return model{equations} }

type model struct{ equations eq.Equations }

// Discretize implements [problem.Model].
func (m model) Discretize(c *constants.Set) (problem.Problem, error) {
	base, err := m.base(c)
	if err != nil {
		return nil, err
	}
	if err := capacity.CheckDepth(c, base); err != nil {
		return nil, err
	}
	return m.on(c, mesh.Uniform(base, c.Depth))
}

// on returns the first problem of a run, in the discretization that its equations need.
func (m model) on(c *constants.Set, on *mesh.Mesh) (problem.Problem, error) {
	form, err := interval.FindForm(m.equations, c, on)
	switch {
	case err != nil:
		return nil, err
	case form != nil:
		return asProblem(form.On(on, c.Order))
	}
	return asProblem(m.first(c, on))
}

// first returns the first system of a run, and finds the form of its equations.
func (m model) first(c *constants.Set, on *mesh.Mesh) (*system, error) {
	for f, order := range c.Orders {
		if order != 0 && order != 2 {
			return nil, problem.Inputf("%q has the order %d, which exists on an interval only; write a system of fields of the orders 2 and 0", c.Fields[f], order)
		}
	}
	form, err := assembly.FindForm(m.equations, c, on.Base)
	if err != nil {
		return nil, err
	}
	s, err := newSystem(m.equations, c, on, c.Order, form)
	if err != nil {
		return nil, err
	}
	s.discrete.FindPressures()
	return s, nil
}

// asProblem keeps a nil system from becoming a non-nil interface.
func asProblem[P problem.Problem](s P, err error) (problem.Problem, error) {
	if err != nil {
		return nil, err
	}
	return s, nil
}

// base checks the equations against the constants, and returns the base mesh.
func (m model) base(c *constants.Set) (*domain.Base, error) {
	switch e := m.equations; {
	case e.PDE == nil && e.Flux == nil:
		return nil, problem.Inputf("the equations have no function PDE: write func PDE(p *eq.Point, f []float64), or func Flux(p *eq.Point, flux []eq.Vector), or both")
	case c.Conditions > 0 && e.Integral == nil && e.BoundaryIntegral == nil:
		return nil, problem.Inputf("NINT = %d, but the equations have no function Integral: write func Integral(p *eq.Point, q []float64) or its like BoundaryIntegral, or set NINT = 0", c.Conditions)
	case len(c.Measures) > 0 && e.Measure == nil && e.BoundaryMeasure == nil:
		return nil, problem.Inputf("measures names %q, but the equations have no function Measure: write func Measure(p *eq.Point, m []float64) or its like BoundaryMeasure, or remove measures", c.Measures[0])
	}
	return domain.New(c.Domain, m.equations.Curve)
}

// Restore implements [problem.Model].
func (m model) Restore(c *constants.Set, snapshot *problem.Snapshot) (p problem.Problem, u, tangent []float64, err error) {
	base, err := m.base(c)
	if err != nil {
		return nil, nil, nil, err
	}
	old, err := Open(snapshot)
	if err != nil {
		return nil, nil, nil, err
	}
	resumed, err := stored.ResumedMesh(c, base, old.mesh)
	if err != nil {
		return nil, nil, nil, err
	}
	order, err := stored.MatchFields(c.Fields, snapshot.Fields)
	if err != nil {
		return nil, nil, nil, err
	}
	if p, err = m.on(c, resumed); err != nil {
		return nil, nil, nil, err
	}
	if snapshot.Tangent != nil {
		tangent = old.carry(snapshot.Tangent, order, p)
	}
	return p, old.carry(snapshot.U, order, p), tangent, nil
}
