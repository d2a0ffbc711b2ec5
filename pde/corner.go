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
//
// In a box there is such a corner for each line of nodes that meets an edge.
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
	if r.Dim == 1 || s.fields < 2 || s.equations.BC == nil {
		return nil
	}
	corners := map[int][]corner{}
	w := newWorker(s)
	for e := range s.space.Elements() {
		var found []draft
		for a := range r.Faces {
			for b := range a {
				if s.space.Side(e, a) >= 0 && s.space.Side(e, b) >= 0 && (r.Triangle || a/2 != b/2) {
					found = append(found, s.draftsBetween(w, e, [2]int{a, b})...)
				}
			}
		}
		if found != nil {
			corners[e] = s.independent(found)
		}
	}
	return corners
}

// A draft is the direction and the condition of a corner, as local vectors.
type draft struct{ direction, condition []float64 }

// draftsBetween returns a draft for each pair of fields that two faces clamp
// and, in a box, for each line of nodes that runs towards their common edge.
func (s *system) draftsBetween(w *worker, e int, faces [2]int) (drafts []draft) {
	clamps := [2]clamp{w.probeClamp(e, faces[0]), w.probeClamp(e, faces[1])}
	pairs := min(len(clamps[0].free), len(clamps[1].free), len(clamps[0].normals), len(clamps[1].normals))
	r, n := s.space.Ref, s.space.Size()
	// An edge with a corner at each end needs two directions, so it lends its
	// two highest polynomials.
	second := 0.0
	if s.boundaryFaces(e) > r.Dim {
		second = 1
	}
	// The element's size gives ω the dimension of ∂ψ/∂n.
	first := r.FaceNode(faces[0])
	length := math.Pow(s.space.Frame(e, first, &w.scratch).Weight/r.Weights[first], 1/float64(r.Dim-1))
	lines := r.PerFace / r.Order
	for number := range pairs * lines {
		pair, line := number/lines, number%lines
		if clamps[0].free[pair] != clamps[1].free[pair] {
			break
		}
		d := draft{make([]float64, n*s.fields), make([]float64, n*s.fields)}
		for i, face := range faces {
			sign, end := float64(1-2*i), s.cornerEnd(face, faces[1-i])
			for m, weight := range r.EdgeWeights(end) {
				node := r.FaceNode(face) + m + r.Order*line
				if along := 3 - faces[0]/2 - faces[1]/2; r.Dim == 3 && along < faces[1-i]/2 {
					node = r.FaceNode(face) + line + r.Order*m
				}
				d.condition[clamps[i].free[pair]*n+node] = sign * weight * length
				t := math.Abs(r.Gauss[m] - end)
				mode := sign * (element.Legendre(r.Order-1, t) - second*element.Legendre(r.Order-2, t))
				for equation, slope := range clamps[i].normals[pair] {
					d.direction[equation*n+node] = mode * slope
				}
			}
		}
		drafts = append(drafts, d)
	}
	return drafts
}

// independent makes the directions orthogonal under the quadrature rule, so
// that the repairs do not disturb each other. Where three edges of a box meet,
// one draft follows from the others, and is dropped.
func (s *system) independent(drafts []draft) (corners []corner) {
	weights := s.space.Ref.Weights
	for _, d := range drafts {
		before := floats.Norm(d.direction, 2)
		for _, c := range corners {
			c.project(d.direction, 1)
		}
		if floats.Norm(d.direction, 2) <= 1e-8*before {
			continue
		}
		c := corner{condition: d.condition}
		for row, value := range d.direction {
			if value != 0 {
				c.rows, c.direction = append(c.rows, row), append(c.direction, value)
				c.dual = append(c.dual, value*weights[row%len(weights)])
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
	if !s.space.Ref.Triangle {
		return float64(other % 2)
	}
	if other == (face+1)%3 {
		return 1
	}
	return 0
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
		u.Val, u.X, u.Y, u.Z = 0.61+0.07*float64(f), 0.23, 0.37, 0.19
	}
	base := make([]float64, s.fields)
	w.call(bcFunction, base)
	response := func(f int, value, x, y, z float64) []float64 {
		u, saved := &w.point.U[f], w.point.U[f]
		u.Val, u.X, u.Y, u.Z = u.Val+value, u.X+x, u.Y+y, u.Z+z
		change := make([]float64, s.fields)
		w.call(bcFunction, change)
		*u = saved
		floats.Sub(change, base)
		return change
	}
	var found clamp
	for f := range s.fields {
		const step = 1e-3
		value, normal := response(f, step, 0, 0, 0), response(f, 0, step*w.point.Nx, step*w.point.Ny, step*w.point.Nz)
		v, d := floats.Norm(value, 2), floats.Norm(normal, 2)
		switch {
		case v == 0 && d == 0 && isZero(response(f, 0, step, 0.7*step, 0.3*step)):
			found.free = append(found.free, f)
		case math.Abs(floats.Dot(value, normal)) < (1-1e-9)*v*d:
			floats.Scale(1/step, normal)
			found.normals = append(found.normals, normal)
		}
	}
	return found
}
