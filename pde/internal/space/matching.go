package space

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/internal/element"
)

// Flux returns the outward normal derivative at a matching point, times the
// quadrature weight, as the coefficients of the first reference derivatives.
// Neighbours' fluxes add up to zero.
func (s *Space) Flux(e, node int) (c0, c1, c2 float64) {
	sh, r := &s.shapes[e], s.Ref
	if sh.frames != nil {
		f := &sh.frames[node]
		x, y := f.Weight*f.Normal[0], f.Weight*f.Normal[1]
		return f.gradient[0][0]*x + f.gradient[0][1]*y, f.gradient[1][0]*x + f.gradient[1][1]*y, 0
	}
	face := r.FaceOf(node)
	c := r.Weights[node] * sh.conductance(face)
	switch face >> 1 {
	case 0:
		return c, 0, 0
	case 1:
		return 0, c, 0
	}
	return 0, 0, c
}

// conductance returns the area of a box's face over the width across it, with
// the sign of the outward normal.
func (sh *shape) conductance(face int) float64 {
	return float64(2*(face&1)-1) * sh.volume * sh.scale[face>>1] * sh.scale[face>>1]
}

// AddFluxes adds [Space.Flux], applied to the reference element's list of
// derivatives, to the rows of a face's nodes.
func (s *Space) AddFluxes(e, face int, derivatives, rows []float64) {
	sh, r := &s.shapes[e], s.Ref
	first, conductance := r.FaceNode(face), 0.0
	if sh.frames == nil {
		conductance = sh.conductance(face)
	}
	for node := first; node < first+r.PerFace; node++ {
		if d := r.DerivativesOf(node, derivatives); sh.frames == nil {
			rows[node] += r.Weights[node] * conductance * d[face>>1]
		} else {
			c0, c1, _ := s.Flux(e, node)
			rows[node] += c0*d[0] + c1*d[1]
		}
	}
}

// OwnWeights returns the size of a node's weight in its own value and first derivatives.
func (s *Space) OwnWeights(node int, frame *Frame) (own element.Jet) {
	frame.Transform(s.Ref.OwnSlopes[node][:s.Ref.Dim], &own)
	return element.Jet{1, math.Abs(own[1]), math.Abs(own[2]), math.Abs(own[3])}
}

// MatchingSizes returns, for each global node that is a matching point, the size of
// the row that matches normal derivatives there.
func (s *Space) MatchingSizes() []float64 { return s.matchingSizes() }

func (s *Space) findMatchingSizes() []float64 {
	r, sizes := s.Ref, make([]float64, s.Nodes)
	for e := range s.Elements() {
		for node := r.Interior; node < len(r.Nodes); node++ {
			c0, c1, c2 := s.Flux(e, node)
			own := &r.OwnSlopes[node]
			sizes[s.Global(e)[node]] += math.Abs(c0*own[0] + c1*own[1] + c2*own[2])
		}
	}
	return sizes
}
