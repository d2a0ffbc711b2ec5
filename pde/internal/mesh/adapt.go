package mesh

import (
	"bytes"
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// A Target says which elements to change, given an error indicator for each.
type Target struct {
	Errors []float64
	// Elements above Tolerance are split, and siblings below Merge are merged.
	Tolerance, Merge float64
	MaxElements      int
	// Smallest, if not nil, tells the elements that must not be split.
	Smallest func(e int) bool
}

// Meet makes one pass towards a target, and returns nil if the mesh stays as it
// is. Elements are marked by thresholds, never by rank, so a symmetric solution
// keeps a symmetric mesh. If the mesh stays with an error above the tolerance,
// limit names the cap that holds the worst element, with the cure.
func (m *Mesh) Meet(t Target) (next *Mesh, limit string) {
	worst := floats.MaxIdx(t.Errors)
	marks := make([]Mark, len(t.Errors))
	// At the cap, only the worst elements are refined.
	for high := t.Tolerance; ; high *= 2 {
		for e, size := range t.Errors {
			marks[e] = Keep
			if size > high && m.CanRefine(e) && (t.Smallest == nil || !t.Smallest(e)) {
				marks[e] = Refine
			} else if size < t.Merge {
				marks[e] = Coarsen
			}
		}
		next = m.Adapt(marks)
		if next.Elements() <= max(t.MaxElements, m.Elements()) || high > t.Errors[worst] {
			break
		}
	}
	switch {
	case !bytes.Equal(next.Trees(), m.Trees()):
		return next, ""
	case t.Errors[worst] <= t.Tolerance:
		return nil, ""
	case !m.CanRefine(worst):
		return nil, fmt.Sprintf("the cap is the depth: a base cell is halved at most %d times. Unless the solution is singular there, put a much smaller base cell at the layer, or raise NCOL or TOL", MaxDepth)
	case t.Smallest != nil && t.Smallest(worst):
		return nil, "the cap is the depth: elements have their least size between no-slip walls. Smooth any jump in the speed of a wall, or raise NCOL or TOL"
	}
	return nil, fmt.Sprintf("the cap is MAXEL = %d; raise it, or NCOL or TOL", t.MaxElements)
}
