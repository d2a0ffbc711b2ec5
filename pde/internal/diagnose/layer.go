package diagnose

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/pde/internal/space"
)

const (
	// leastJump is the relative change of a diffusivity between neighbouring points
	// below which the error of missing it is like any other.
	leastJump = 0.01
	// A change is unseen if the slopes at both points explain less than this part of
	// it. Where the slope is monotone between them, one of the two explains all.
	seenShare = 0.1
	// mostGaps is how many of the largest changes are examined.
	mostGaps = 64
)

// A site is a collocation point.
type site struct{ e, node int }

// A gap is two neighbouring points, with the relative change of an equation's
// diffusivity between them.
type gap struct {
	from, to site
	equation int
	change   float64
}

// unseenLayer looks for a diffusivity that changes between two collocation points
// with no slope at either. Collocation then joins the two sides by their gradients,
// where the equation in divergence form joins them by their fluxes.
func (j *linearization) unseenLayer() string {
	s := j.s
	gaps := j.gaps()
	slices.SortStableFunc(gaps, func(a, b gap) int { return cmp.Compare(b.change, a.change) })
	var scratch space.Frame
	for _, g := range gaps[:min(len(gaps), mostGaps)] {
		from := s.Space.Frame(g.from.e, g.from.node, &scratch).X
		to := s.Space.Frame(g.to.e, g.to.node, &scratch).X
		diffusivity := s.Diffusivity(j.at, g.from.e, g.from.node, g.equation)
		along := func(e int, t float64) float64 {
			return diffusivity(e, [3]float64{from[0] + t*(to[0]-from[0]), from[1] + t*(to[1]-from[1]), from[2] + t*(to[2]-from[2])})
		}
		const step = 1e-3
		a, b := along(g.from.e, 0), along(g.to.e, 1)
		slope := max(math.Abs(along(g.from.e, step)-a), math.Abs(along(g.to.e, 1-step)-b)) / step
		if change := math.Abs(b - a); change > leastJump*max(a, b) && slope < seenShare*change {
			return fmt.Sprintf("the diffusivity in f[%d] of PDE changes from %.3g to %.3g between the collocation points at %s and %s, and neither sees its slope. "+
				"The gradient is then taken to be continuous there, not the flux. If the flux is meant, write it in Flux, with the change on an edge of the mesh",
				g.equation, a, b, s.Space.Describe(from), s.Space.Describe(to))
		}
	}
	return ""
}

// gaps returns the neighbouring points between which a diffusivity of PDE changes.
func (j *linearization) gaps() (gaps []gap) {
	s, t, r := j.s, j.jacobian.Collocated(), j.s.Space.Ref
	sizes := make([]float64, s.Space.Elements()*r.Interior)
	for equation := range s.Fields {
		for point := range sizes {
			sizes[point] = 0
			for f := range s.Fields {
				for _, c := range t.Block(point, equation, f)[1+r.Dim:][:r.Dim] {
					sizes[point] = max(sizes[point], math.Abs(c))
				}
			}
		}
		if slices.Min(sizes) >= (1-leastJump)*slices.Max(sizes) {
			continue
		}
		eachNeighbours(s.Space, func(from, to site) {
			a, b := sizes[s.Space.Point(from.e, from.node)], sizes[s.Space.Point(to.e, to.node)]
			if change := math.Abs(a-b) / max(a, b); change > leastJump {
				gaps = append(gaps, gap{from, to, equation, change})
			}
		})
	}
	return gaps
}

// eachNeighbours visits the pairs of collocation points that follow each other in an
// element, or that are nearest to a matching point from its two sides.
func eachNeighbours(s *space.Space, visit func(from, to site)) {
	r := s.Ref
	nearest := make([]int, len(r.Nodes))
	for node := r.Interior; node < len(r.Nodes); node++ {
		for other, x := range r.Nodes[:r.Interior] {
			if floats.Distance(x[:], r.Nodes[node][:], 2) < floats.Distance(r.Nodes[nearest[node]][:], r.Nodes[node][:], 2) {
				nearest[node] = other
			}
		}
	}
	first := map[int32]site{} // by matching point
	for e := range s.Elements() {
		for node := range r.Interior {
			for other := 0; other < node && r.Triangle; other++ {
				visit(site{e, other}, site{e, node})
			}
			for stride := 1; stride < r.Interior && !r.Triangle; stride *= r.Order {
				if node/stride%r.Order > 0 {
					visit(site{e, node - stride}, site{e, node})
				}
			}
		}
		for node := r.Interior; node < len(r.Nodes); node++ {
			if other, ok := first[s.Global(e)[node]]; ok {
				visit(other, site{e, nearest[node]})
			} else {
				first[s.Global(e)[node]] = site{e, nearest[node]}
			}
		}
	}
}
