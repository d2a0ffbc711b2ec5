package pde

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/element"
)

// A corner repairs the equations of an element in which two clamped sides
// meet: sides with two conditions on one field, ψ, and none on another, ω, as
// at no-slip walls. Both sides then fix ∂²ψ/∂x∂y at the corner, so one
// condition is redundant and one combination of the values of ω is free.
//
// The repair is a multiplier and a side condition, with the multiplier
// eliminated. The conditions on ∂ψ/∂n may be off by a multiple of the highest
// Legendre polynomial along the two edges, which is invisible from afar, and
// in their place ω must be continuous at the corner:
//
//	r ← r − d·(d̂·r) + d·(c·u),   d̂·d = 1.
type corner struct {
	rows            []int     // of a local vector: the boundary conditions on both edges
	direction, dual []float64 // d and d̂, on those rows
	condition       []float64 // c, a local vector
}

// project removes the direction from every stride-th entry of r.
func (c *corner) project(r []float64, stride int) {
	along := 0.0
	for i, row := range c.rows {
		along += c.dual[i] * r[row*stride]
	}
	for i, row := range c.rows {
		r[row*stride] -= c.direction[i] * along
	}
}

// apply repairs the local residual r of the local values u.
func (c *corner) apply(r, u []float64) {
	c.project(r, 1)
	jump := floats.Dot(c.condition, u)
	for i, row := range c.rows {
		r[row] += c.direction[i] * jump
	}
}

// applyTransposed is the transpose of apply: it changes r, and adds to u.
func (c *corner) applyTransposed(r, u []float64) {
	along := 0.0
	for i, row := range c.rows {
		along += c.direction[i] * r[row]
	}
	for i, row := range c.rows {
		r[row] -= c.dual[i] * along
	}
	floats.AddScaled(u, along, c.condition)
}

// A clamp is how the boundary conditions of one face treat the fields.
type clamp struct {
	free    []int       // the fields without a condition
	normals [][]float64 // for each field with two: ∂g by its normal derivative
}

// findCorners returns the corners of each element that has any.
func (s *system) findCorners() map[int][]corner {
	r := s.space.Ref
	if r.Dim != 2 || s.fields < 2 || s.equations.BC == nil {
		return nil
	}
	corners := map[int][]corner{}
	w := newWorker(s)
	for e := range s.space.Elements() {
		for a := range r.Faces {
			for b := range a {
				if s.space.Side(e, a) >= 0 && s.space.Side(e, b) >= 0 && (r.Triangle || a/2 != b/2) {
					if found := s.cornersBetween(w, e, [2]int{a, b}); found != nil {
						corners[e] = append(corners[e], found...)
					}
				}
			}
		}
	}
	return corners
}

func (s *system) cornersBetween(w *worker, e int, faces [2]int) (corners []corner) {
	clamps := [2]clamp{w.probeClamp(e, faces[0]), w.probeClamp(e, faces[1])}
	count := min(len(clamps[0].free), len(clamps[1].free), len(clamps[0].normals), len(clamps[1].normals))
	r, n := s.space.Ref, s.space.Size()
	// An edge with a corner at each end needs two directions, so it lends its
	// two highest polynomials.
	crowded := s.boundaryFaces(e) > 2
	// An edge's length gives ω the dimension of ∂ψ/∂n.
	first := r.FaceNode(faces[0])
	length := s.space.Frame(e, first, &w.scratch).Weight / r.Weights[first]
	for pair := range count {
		if clamps[0].free[pair] != clamps[1].free[pair] {
			break
		}
		c := corner{condition: make([]float64, n*s.fields)}
		for i, face := range faces {
			sign, end := float64(1-2*i), s.cornerEnd(face, faces[1-i])
			for m, weight := range r.EdgeWeights(end) {
				node := r.FaceNode(face) + m
				c.condition[clamps[i].free[pair]*n+node] = sign * weight * length
				t := math.Abs(r.Gauss[m] - end)
				mode := sign * element.Legendre(r.Order-1, t)
				if crowded {
					mode -= sign * element.Legendre(r.Order-2, t)
				}
				for equation, slope := range clamps[i].normals[pair] {
					c.rows = append(c.rows, equation*n+node)
					c.direction = append(c.direction, mode*slope)
					c.dual = append(c.dual, mode*slope*r.Weights[node])
				}
			}
		}
		floats.Scale(1/floats.Dot(c.dual, c.direction), c.dual)
		corners = append(corners, c)
	}
	return corners
}

func (s *system) boundaryFaces(e int) (count int) {
	for face := range s.space.Ref.Faces {
		if s.space.Side(e, face) >= 0 {
			count++
		}
	}
	return count
}

// cornerEnd returns the parameter, 0 or 1, at which a face meets another.
func (s *system) cornerEnd(face, other int) float64 {
	m := s.space.Mesh
	start := m.FacePoint(face, [2]float64{0}, 0)
	if start == m.FacePoint(other, [2]float64{0}, 0) || start == m.FacePoint(other, [2]float64{1}, 0) {
		return 0
	}
	return 1
}

// probeClamp finds what the conditions in the middle of a face depend on, at
// arbitrary values of the fields. If BC fails there, it finds nothing; the
// failure is reported if it happens again with real values.
func (w *worker) probeClamp(e, face int) (c clamp) {
	var ignored error
	defer w.recoverInto(&ignored)
	s, r := w.s, w.s.space.Ref
	w.begin(problem.State{Par: s.constants.Values})
	w.visit(e, r.FaceNode(face)+r.PerFace/2)
	for f := range w.point.U {
		u := &w.point.U[f]
		u.Val, u.X, u.Y = 0.61+0.07*float64(f), 0.23, 0.37
	}
	base := make([]float64, s.fields)
	w.call(bcFunction, base)
	response := func(f int, value, x, y float64) []float64 {
		u, saved := &w.point.U[f], w.point.U[f]
		u.Val, u.X, u.Y = u.Val+value, u.X+x, u.Y+y
		change := make([]float64, s.fields)
		w.call(bcFunction, change)
		*u = saved
		floats.Sub(change, base)
		return change
	}
	var found clamp
	for f := range s.fields {
		const step = 1e-3
		nx, ny := step*w.point.Nx, step*w.point.Ny
		value, normal, tangent := response(f, step, 0, 0), response(f, 0, nx, ny), response(f, 0, -ny, nx)
		v, d := floats.Norm(value, 2), floats.Norm(normal, 2)
		switch {
		case v == 0 && d == 0 && floats.Norm(tangent, 2) == 0:
			found.free = append(found.free, f)
		case math.Abs(floats.Dot(value, normal)) < (1-1e-9)*v*d:
			floats.Scale(1/step, normal)
			found.normals = append(found.normals, normal)
		}
	}
	return found
}
