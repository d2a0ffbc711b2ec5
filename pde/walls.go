package pde

import (
	"math"
	"slices"
)

// walls describes the clamped sides of a domain: those that leave a field, ω,
// without a condition. There ω follows from ψ through terms of relative size h²,
// so its natural unit at the distance d from a wall is that of ψ/d². In any one
// unit, the pivots of small elements at a wall would pass for zero.
type walls struct {
	free     []bool    // by field
	distance []float64 // by node, roughly; nil if there are no such sides
}

func (s *system) findWalls() walls {
	if s.fields < 2 || s.equations.BC == nil {
		return walls{}
	}
	r, w := s.space.Ref, newWorker(s)
	found := walls{free: make([]bool, s.fields)}
	sizes, distances := make([]float64, s.space.Elements()), make([]float64, s.space.Elements())
	for e := range sizes {
		distances[e] = math.Inf(1)
		volume := s.space.VolumeOf(e)
		sizes[e] = math.Pow(volume, 1/float64(r.Dim))
		for face := range r.Faces {
			if s.space.Side(e, face) < 0 {
				continue
			}
			for _, f := range w.probeClamp(e, face).free {
				node := r.FaceNode(face)
				thickness := volume * r.Weights[node] / s.space.Frame(e, node, &w.scratch).Weight
				found.free[f], distances[e] = true, min(distances[e], thickness/float64(r.Order))
			}
		}
	}
	if !slices.Contains(found.free, true) {
		return walls{}
	}
	s.spread(distances, sizes)
	found.distance = make([]float64, s.space.Nodes)
	for e, d := range distances {
		for node, global := range s.space.Global(e) {
			if s.space.Owns(e, node) {
				found.distance[global] = d
			}
		}
	}
	return found
}

// spread lowers each element's distance to that of a path through its
// neighbours, in sweeps to and fro.
func (s *system) spread(distances, sizes []float64) {
	for changed := true; changed; {
		changed = false
		for i := range 2 * len(sizes) {
			e := min(i, 2*len(sizes)-1-i)
			for face := range s.space.Ref.Faces {
				if other := s.space.Mesh.Across(e, face).Element; other >= 0 {
					if d := distances[other] + min(sizes[e], sizes[other]); d < 0.9*distances[e] {
						distances[e], changed = d, true
					}
				}
			}
		}
	}
}
