package pde

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// probeShear returns the strength of the equations' mixed derivatives, which
// decides the element's stencils: the largest |b|/2√(ac) in a·u_xx + b·u_xy + c·u_yy.
// It looks at the function Start on a small mesh, at the first values of the
// parameters and at the bounds of the principal one. Where the equations fail it
// finds nothing, and leaves the report to the run. Without stability or time,
// spurious growing modes do no harm and the more accurate stencils stay.
func (m model) probeShear(c *constants.Set, base *domain.Base) (shear float64) {
	if c.Task == constants.Steady || base.Dim == 1 || base.Triangles || base.Cells() > 1<<14 {
		return 0
	}
	s, err := newSystem(m.equations, c, mesh.Uniform(base, 0), 3, 0)
	if err != nil {
		return 0
	}
	j := s.newJacobian()
	at := problem.State{U: make([]float64, s.shape.Unknowns), Par: slices.Clone(c.Values)}
	probe := func() {
		if s.Start(at) == nil && j.Update(at, nil) == nil {
			shear = max(shear, j.shear())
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

// shear returns the largest |b|/2√(ac) of any field in any equation. It is at
// most 1, which it also is where there is a b without a or c.
func (j *jacobian) shear() (largest float64) {
	r := j.s.space.Ref
	for c := range slices.Chunk(j.coefficients[:j.s.space.Elements()*r.Interior*j.s.fields*j.s.fields*len(r.Slots)], len(r.Slots)) {
		for slot := 1 + 2*r.Dim; slot < len(c); slot++ {
			if c[slot] == 0 {
				continue
			}
			product := 1.0
			for a := range r.Dim {
				if r.Slots[slot][a] > 0 {
					product *= math.Abs(c[1+r.Dim+a])
				}
			}
			largest = max(largest, min(1, math.Abs(c[slot])/(2*math.Sqrt(product))))
		}
	}
	return largest
}
