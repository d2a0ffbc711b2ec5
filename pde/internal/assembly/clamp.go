package assembly

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/noslip"
)

// FindWalls returns the sides that leave a field of order 2 without a condition.
func (s *System) FindWalls() noslip.Walls {
	if probe := s.clampProbe(); probe != nil {
		return noslip.FindWalls(s.Space, s.Fields, probe)
	}
	return noslip.Walls{}
}

// clampProbe returns nil if there can be no clamped sides.
func (s *System) clampProbe() noslip.Probe {
	if s.Fields < 2 || s.Equations.BC == nil {
		return nil
	}
	return newWorker(s).probeClamp
}

// probeClamp finds what the conditions in the middle of a face depend on, at
// arbitrary values of the fields. If BC fails there, it finds nothing; the
// failure is reported if it happens again with real values.
func (w *worker) probeClamp(e, face int) (c noslip.Clamp) {
	var ignored error
	defer w.recoverInto(&ignored)
	s, b := w.s, w.point
	node := s.Space.Ref.FaceNode(face) + s.Space.Ref.PerFace/2
	w.begin(problem.State{Par: s.Constants.Values})
	w.moveTo(e)
	w.placeOnSide(node)
	w.setArbitraryFields()
	normal := [3]float64{b.Nx, b.Ny, b.Nz}
	bc, flux := w.gradient(hook.BC, nil), (*differential)(nil)
	if s.weak != nil {
		flux = w.gradient(hook.Flux, nil)
	}
	// slopes returns that of each field's row by one input, where b.Flux is that of the point.
	slopes := func(f, slot int) []float64 {
		rows := make([]float64, s.Fields)
		for row, entry := range w.entries(node) {
			if entry < 0 {
				continue
			}
			rows[row] = bc.of.Slopes(bc.firsts[f] + slot)[entry]
			for i, weak := range s.weakFields {
				rows[row] += bc.byFlux(i)[entry] * floats.Dot(normal[:], flux.of.Slopes(flux.firsts[f] + slot)[3*weak:][:3])
			}
		}
		return rows
	}
	var found noslip.Clamp
	for f := range s.Fields {
		if s.Space.Broken(f) {
			continue
		}
		value, across := slopes(f, 0), make([]float64, s.Fields)
		read := floats.Norm(value, 1) != 0
		for a, component := range normal[:s.Space.Ref.Dim] {
			along := slopes(f, 1+a)
			floats.AddScaled(across, component, along)
			read = read || floats.Norm(along, 1) != 0
		}
		if !read {
			found.Free = append(found.Free, f)
		} else if independent(value, across) {
			found.Normals, found.Clamped = append(found.Normals, across), append(found.Clamped, f)
		}
	}
	return found
}

// independent reports whether two vectors are not parallel, whatever the units of their entries.
func independent(u, v []float64) bool {
	const rounding = 1e-6 // of derivatives that may be differences
	for i := range u {
		for k := range i {
			if a, b := u[i]*v[k], u[k]*v[i]; math.Abs(a-b) > rounding*math.Abs(a+b) {
				return true
			}
		}
	}
	return false
}

// vorticityRatio is a [noslip.Ratio]. It looks, where the fields are zero, for an
// equation with second derivatives of the clamped field and only the value of the free one.
// Without one, or if the equations fail there, the ratio is 1.
func (s *System) vorticityRatio(e, clamped, free int) (ratio float64) {
	w, dim := newWorker(s), s.Space.Ref.Dim
	defer func() { ratio = cmp.Or(ratio, 1) }()
	var ignored error
	defer w.recoverInto(&ignored)
	w.begin(problem.State{Par: s.Constants.Values})
	w.moveTo(e)
	w.place(0)
	pde, flux := w.gradient(hook.PDE, nil), w.gradient(hook.Flux, nil)
	for equation := range s.Fields {
		diffusivity := func(f int) float64 {
			return pde.of.Slopes(pde.firsts[f] + 1 + dim)[equation] + flux.of.Slopes(flux.firsts[f] + 1)[3*equation]
		}
		if value := pde.of.Slopes(pde.firsts[free])[equation]; value != 0 && diffusivity(clamped) != 0 && diffusivity(free) == 0 {
			return math.Abs(value / diffusivity(clamped))
		}
	}
	return 0
}
