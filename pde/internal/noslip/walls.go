package noslip

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// Walls describes the clamped sides of a domain: those that leave a field, ω,
// without a condition. There ω follows from ψ through terms of relative size h²,
// so its natural unit at the distance d from a wall is that of ψ/d². In any one
// unit, the pivots of small elements at a wall would pass for zero.
type Walls struct {
	Free     []bool    // by field
	Distance []float64 // by node, roughly; nil if there are no such sides
}

// FindWalls returns the clamped sides of a space.
func FindWalls(on *space.Space, fields int, probe Probe) Walls {
	s, r := &finder{Space: on, Fields: fields, probe: probe}, on.Ref
	found := Walls{Free: make([]bool, s.Fields)}
	sizes, distances := make([]float64, s.Space.Elements()), make([]float64, s.Space.Elements())
	for e := range sizes {
		distances[e] = math.Inf(1)
		volume := s.Space.VolumeOf(e)
		sizes[e] = math.Pow(volume, 1/float64(r.Dim))
		for face := range r.Faces {
			if s.Space.Side(e, face) < 0 {
				continue
			}
			for _, f := range s.probe(e, face).Free {
				node := r.FaceNode(face)
				thickness := volume * r.Weights[node] / s.Space.Frame(e, node, &s.scratch).Weight
				found.Free[f], distances[e] = true, min(distances[e], thickness/float64(r.Order))
			}
		}
	}
	if !slices.Contains(found.Free, true) {
		return Walls{}
	}
	s.spread(distances, sizes)
	found.Distance = make([]float64, s.Space.Nodes)
	for e, d := range distances {
		for node, global := range s.Space.Global(e) {
			if s.Space.Owns(e, node) {
				found.Distance[global] = d
			}
		}
	}
	return found
}

// spread lowers each element's distance to that of a path through its
// neighbours, in sweeps to and fro.
func (s *finder) spread(distances, sizes []float64) {
	for changed := true; changed; {
		changed = false
		for i := range 2 * len(sizes) {
			e := min(i, 2*len(sizes)-1-i)
			for face := range s.Space.Ref.Faces {
				if other := s.Space.Mesh.Across(e, face).Element; other >= 0 {
					if d := distances[other] + min(sizes[e], sizes[other]); d < 0.9*distances[e] {
						distances[e], changed = d, true
					}
				}
			}
		}
	}
}
