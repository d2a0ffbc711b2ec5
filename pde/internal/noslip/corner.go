// Package noslip treats sides with two conditions on one field and none on
// another, as no-slip walls have for the streamfunction and the vorticity. It
// repairs their corners (corner.go), and measures the distance from them (walls.go).
package noslip

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A Corner repairs the equations of an element in which two clamped sides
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
type Corner struct {
	Rows            []int     // of a local vector: the boundary conditions on both edges
	Direction, dual []float64 // d and d̂, on those rows
	Condition       []float64 // c, a local vector
}

// Project removes the direction from every stride-th entry of r.
func (c *Corner) Project(r []float64, stride int) {
	along := 0.0
	for i, row := range c.Rows {
		along += c.dual[i] * r[row*stride]
	}
	for i, row := range c.Rows {
		r[row*stride] -= c.Direction[i] * along
	}
}

// Apply repairs the local residual r of the local values u.
func (c *Corner) Apply(r, u []float64) {
	c.Project(r, 1)
	jump := floats.Dot(c.Condition, u)
	for i, row := range c.Rows {
		r[row] += c.Direction[i] * jump
	}
}

// ApplyTransposed is the transpose of Apply: it changes r, and adds to u.
func (c *Corner) ApplyTransposed(r, u []float64) {
	along := 0.0
	for i, row := range c.Rows {
		along += c.Direction[i] * r[row]
	}
	for i, row := range c.Rows {
		r[row] -= c.dual[i] * along
	}
	floats.AddScaled(u, along, c.Condition)
}

// A Clamp is how the boundary conditions of one face treat the fields.
type Clamp struct {
	Free    []int       // the fields without a condition
	Normals [][]float64 // for each field with two: ∂g by its normal derivative
	Clamped []int       // those fields
}

// A Probe returns the clamp of an element's face on the boundary.
type Probe func(e, face int) Clamp

// A Ratio returns, in an element, the second derivative of a clamped field that a
// unit of a free one stands for: 1 in Δψ + ω = 0.
type Ratio func(e, clamped, free int) float64

// A finder looks for the clamped sides of a space.
type finder struct {
	Space   *space.Space
	Fields  int
	probe   Probe
	ratio   Ratio
	scratch space.Frame
}

// FindCorners returns the corners of each element that has any.
func FindCorners(on *space.Space, fields int, probe Probe, ratio Ratio) map[int][]Corner {
	s := &finder{Space: on, Fields: fields, probe: probe, ratio: ratio}
	r := s.Space.Ref
	if r.Dim == 1 {
		return nil
	}
	corners := map[int][]Corner{}
	for e := range s.Space.Elements() {
		var found []draft
		for a := range r.Faces {
			for b := range a {
				if s.Space.Side(e, a) >= 0 && s.Space.Side(e, b) >= 0 && (r.Triangle || a/2 != b/2) {
					found = append(found, s.draftsBetween(e, [2]int{a, b})...)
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
func (s *finder) draftsBetween(e int, faces [2]int) (drafts []draft) {
	clamps := [2]Clamp{s.probe(e, faces[0]), s.probe(e, faces[1])}
	pairs := min(len(clamps[0].Free), len(clamps[1].Free), len(clamps[0].Normals), len(clamps[1].Normals))
	r, n := s.Space.Ref, s.Space.Size()
	// An edge with a corner at each end needs two directions, so it lends its
	// two highest polynomials.
	second := 0.0
	if s.boundaryFaces(e) > r.Dim {
		second = 1
	}
	// The element's size gives ω the dimension of ∂ψ/∂n.
	first := r.FaceNode(faces[0])
	length := math.Pow(s.Space.Frame(e, first, &s.scratch).Weight/r.Weights[first], 1/float64(r.Dim-1))
	lines := r.PerFace / r.Order
	for number := range pairs * lines {
		pair, line := number/lines, number%lines
		if clamps[0].Free[pair] != clamps[1].Free[pair] {
			break
		}
		unit := length * s.ratio(e, clamps[0].Clamped[pair], clamps[0].Free[pair])
		d := draft{make([]float64, n*s.Fields), make([]float64, n*s.Fields)}
		for i, face := range faces {
			sign, end := float64(1-2*i), s.cornerEnd(face, faces[1-i])
			for m, weight := range r.EdgeWeights(end) {
				node := r.FaceNode(face) + m + r.Order*line
				if along := 3 - faces[0]/2 - faces[1]/2; r.Dim == 3 && along < faces[1-i]/2 {
					node = r.FaceNode(face) + line + r.Order*m
				}
				d.condition[clamps[i].Free[pair]*n+node] = sign * weight * unit
				t := math.Abs(r.Gauss[m] - end)
				mode := sign * (element.Legendre(r.Order-1, t) - second*element.Legendre(r.Order-2, t))
				for equation, slope := range clamps[i].Normals[pair] {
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
func (s *finder) independent(drafts []draft) (corners []Corner) {
	weights := s.Space.Ref.Weights
	for _, d := range drafts {
		before := floats.Norm(d.direction, 2)
		for _, c := range corners {
			c.Project(d.direction, 1)
		}
		if floats.Norm(d.direction, 2) <= 1e-8*before {
			continue
		}
		c := Corner{Condition: d.condition}
		for row, value := range d.direction {
			if value != 0 {
				c.Rows, c.Direction = append(c.Rows, row), append(c.Direction, value)
				c.dual = append(c.dual, value*weights[row%len(weights)])
			}
		}
		floats.Scale(1/floats.Dot(c.dual, c.Direction), c.dual)
		corners = append(corners, c)
	}
	return corners
}

func (s *finder) boundaryFaces(e int) (count int) {
	for face := range s.Space.Ref.Faces {
		if s.Space.Side(e, face) >= 0 {
			count++
		}
	}
	return count
}

// cornerEnd returns the parameter, 0 or 1, at which a face meets another.
func (s *finder) cornerEnd(face, other int) float64 {
	if !s.Space.Ref.Triangle {
		return float64(other % 2)
	}
	if other == (face+1)%3 {
		return 1
	}
	return 0
}
