// Package pde turns equations and a domain into a system for package auto to
// continue: [New] makes the model, and [Open] evaluates a stored solution.
//
// The method is Gauss collocation on piecewise polynomials. The unknowns are
// the values at the nodes. Each node has one equation for each field: the PDE
// at a collocation point, a boundary condition at a matching point on the
// boundary, and equal normal derivatives at any other matching point.
//
// This package is the model: it makes a system from the constants (model.go,
// shear.go, system.go), moves it to other meshes (adapt.go), and stores and
// evaluates its solutions (snapshot.go, solution.go). The work is done below it,
// in internal:
//
//	domain, mesh     base cells, and their refinement
//	element, space   the polynomials, and the numbering of the nodes
//	hook             calls and derivatives of the user's functions
//	assembly         residuals, Jacobians and integrals, with noslip for clamped sides
//	coefficient      a Jacobian's coefficients at each point
//	scaling, factor  its equilibration, and its factors by dissect and dense
//	reach            where eigenvalues can lie
//	diagnose         why a Jacobian is singular, and other warnings
//	capacity         what fits in memory
package pde

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/capacity"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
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
	return asProblem(m.uniform(c, base))
}

func (m model) uniform(c *constants.Set, base *domain.Base) (*system, error) {
	if err := capacity.CheckDepth(c, base); err != nil {
		return nil, err
	}
	return newSystem(m.equations, c, mesh.Uniform(base, c.Depth), c.Order, m.probeShear(c, base))
}

// asProblem keeps a nil system from becoming a non-nil interface.
func asProblem(s *system, err error) (problem.Problem, error) {
	if err != nil {
		return nil, err
	}
	return s, nil
}

// base checks the equations against the constants, and returns the base mesh.
func (m model) base(c *constants.Set) (*domain.Base, error) {
	switch e := m.equations; {
	case e.PDE == nil:
		return nil, problem.Inputf("the equations have no function PDE: write func PDE(p *eq.Point, f []float64)")
	case c.Conditions > 0 && e.Integral == nil:
		return nil, problem.Inputf("NINT = %d, but the equations have no function Integral: write func Integral(p *eq.Point, q []float64), or set NINT = 0", c.Conditions)
	case len(c.Measures) > 0 && e.Measure == nil:
		return nil, problem.Inputf("measures names %q, but the equations have no function Measure: write func Measure(p *eq.Point, m []float64), or remove measures", c.Measures[0])
	}
	return domain.New(c.Domain, m.equations.Curve)
}

// Restore implements [problem.Model].
func (m model) Restore(c *constants.Set, stored *problem.Snapshot) (p problem.Problem, u, tangent []float64, err error) {
	base, err := m.base(c)
	if err != nil {
		return nil, nil, nil, err
	}
	old, err := storedSpace(stored)
	if err != nil {
		return nil, nil, nil, err
	}
	if difference := base.Differ(old.Mesh.Base); difference != "" {
		return nil, nil, nil, problem.Inputf("the stored solution is on another domain: %s; restore [domain], or start afresh with IRS=0", difference)
	}
	order, err := matchFields(c.Fields, stored.Fields)
	if err != nil {
		return nil, nil, nil, err
	}
	s, err := m.resume(c, base, old.Mesh)
	if err != nil {
		return nil, nil, nil, err
	}
	carry := func(v []float64) []float64 {
		return s.space.Interpolate(old, pickFields(v, order, len(stored.Fields)))
	}
	if stored.Tangent != nil {
		tangent = carry(stored.Tangent)
	}
	return s, carry(stored.U), tangent, nil
}

// resume returns the system of a restart. An adapted mesh is kept; NTST then
// counts only if the command line or the stage gives it, as the least depth.
func (m model) resume(c *constants.Set, base *domain.Base, old *mesh.Mesh) (*system, error) {
	switch {
	case !base.Same(old.Base):
		return m.uniform(c, base)
	case !old.Adapted():
		return m.uniform(c, old.Base)
	case c.Explicit("NTST"):
		if err := capacity.CheckDepth(c, base); err != nil {
			return nil, err
		}
		old = old.Deepen(c.Depth)
	}
	return newSystem(m.equations, c, old, c.Order, m.probeShear(c, base))
}

// matchFields returns the place of each wanted field among the stored ones.
// Fields may be reordered or dropped, but a new one has no values to start from.
func matchFields(wanted, stored []string) ([]int, error) {
	order := make([]int, len(wanted))
	for i, name := range wanted {
		if order[i] = slices.Index(stored, name); order[i] < 0 {
			return nil, problem.Inputf("the stored solution has no field %q: its fields are %q, and unames is now %q; restore unames, or start afresh with IRS=0", name, stored, wanted)
		}
	}
	return order, nil
}

func pickFields(v []float64, order []int, fields int) []float64 {
	picked := make([]float64, 0, len(v)/fields*len(order))
	for values := range slices.Chunk(v, fields) {
		for _, f := range order {
			picked = append(picked, values[f])
		}
	}
	return picked
}
