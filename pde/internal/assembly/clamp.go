package assembly

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/noslip"
)

// probeClamp finds what the conditions in the middle of a face depend on, at
// arbitrary values of the fields. If BC fails there, it finds nothing; the
// failure is reported if it happens again with real values.
func (w *worker) probeClamp(e, face int) (c noslip.Clamp) {
	var ignored error
	defer w.recoverInto(&ignored)
	s, r := w.s, w.s.Space.Ref
	w.begin(problem.State{Par: s.Constants.Values})
	w.visit(e, r.FaceNode(face)+r.PerFace/2)
	for f := range w.point.U {
		u := &w.point.U[f]
		u.Val, u.X, u.Y, u.Z = 0.61+0.07*float64(f), 0.23, 0.37, 0.19
	}
	base := make([]float64, s.Fields)
	w.call(bcFunction, base)
	response := func(f int, value, x, y, z float64) []float64 {
		u, saved := &w.point.U[f], w.point.U[f]
		u.Val, u.X, u.Y, u.Z = u.Val+value, u.X+x, u.Y+y, u.Z+z
		change := make([]float64, s.Fields)
		w.call(bcFunction, change)
		*u = saved
		floats.Sub(change, base)
		return change
	}
	var found noslip.Clamp
	for f := range s.Fields {
		const step = 1e-3
		value, normal := response(f, step, 0, 0, 0), response(f, 0, step*w.point.Nx, step*w.point.Ny, step*w.point.Nz)
		v, d := floats.Norm(value, 2), floats.Norm(normal, 2)
		switch {
		case v == 0 && d == 0 && floats.Norm(response(f, 0, step, 0.7*step, 0.3*step), 2) == 0:
			found.Free = append(found.Free, f)
		case math.Abs(floats.Dot(value, normal)) < (1-1e-9)*v*d:
			floats.Scale(1/step, normal)
			found.Normals = append(found.Normals, normal)
		}
	}
	return found
}
