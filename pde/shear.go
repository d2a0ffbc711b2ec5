package pde

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/assembly"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// probeShear returns the strength of the equations' mixed derivatives, which
// decides the element's stencils: the largest |b|/2√(ac) in a·u_xx + b·u_xy + c·u_yy.
// It looks at the function Start on a small mesh, at the first values of the
// parameters and at the bounds of the principal one. Where the equations fail it
// finds nothing, and leaves the report to the run.
func (m model) probeShear(c *constants.Set, base *domain.Base) (shear float64) {
	if base.Dim == 1 || base.Triangles || base.Cells() > 1<<14 {
		return 0
	}
	s := assembly.New(m.equations, c, space.New(mesh.Uniform(base, 0), 3, 0))
	j := s.NewJacobian()
	at := problem.State{U: make([]float64, s.Unknowns), Par: slices.Clone(c.Values)}
	probe := func() {
		if s.Start(at) == nil && j.Update(at, nil) == nil {
			shear = max(shear, j.Table.Shear())
		}
	}
	probe()
	for _, bound := range []float64{c.ParameterWindow.Min, c.ParameterWindow.Max} {
		if len(c.Free) > 0 && !math.IsInf(bound, 0) {
			at.Par[c.Free[0]] = bound
			probe()
		}
	}
	return shear
}
