package krylov

import (
	"context"
	"math"
	"slices"
)

// A Goal chooses from a projection the pairs that are wanted, and says which of
// those are not yet accurate enough.
type Goal func(p *Projection) (wanted, pending []*Pair)

// Converge expands the search space along the residuals of the pending pairs,
// until there are none or the operator has been applied budget more times. It
// returns the last projection, which is the last that the goal has seen.
//
// It restarts when the dimension reaches capacity, or thrice that of the wanted
// pairs if that is more.
func (a *Arnoldi) Converge(ctx context.Context, goal Goal, capacity, budget int) (*Projection, error) {
	for limit := a.products + budget; ; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p, err := a.Project()
		if err != nil {
			return nil, err
		}
		wanted, pending := goal(p)
		var directions []Direction
		for _, pair := range pending {
			if pair.Residual > Epsilon*a.norm {
				directions = append(directions, pair.direction)
			}
		}
		if len(directions) == 0 || a.products >= limit {
			return p, nil
		}
		full := max(capacity, 3*Width(wanted))
		if a.Dimension() >= full {
			a.Restart(p, thicken(wanted, p.Pairs, full/2))
		}
		for end := min(a.Dimension()+a.stride(), full); len(directions) > 0 && a.Dimension() < end; {
			if directions, err = a.Expand(ctx, directions...); err != nil {
				return nil, err
			}
		}
	}
}

// thicken adds the largest other pairs to the wanted ones, up to a dimension.
// Keeping them widens the gap on which convergence depends.
func thicken(wanted, all []*Pair, dimension int) []*Pair {
	keep, width := slices.Clone(wanted), Width(wanted)
	for _, pair := range all {
		if width < dimension && !slices.Contains(wanted, pair) {
			keep, width = append(keep, pair), width+pair.Width
		}
	}
	return keep
}

// stride is how many vectors to add between two projections, so that the dense
// eigenproblem, of cost m³, does not outweigh the products.
func (a *Arnoldi) stride() int {
	m, n := float64(a.Dimension()), float64(a.basis.length/a.basis.parts)
	return int(math.Ceil(min(m/2, m*m*m/(4*n))))
}
