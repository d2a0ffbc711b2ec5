package spectrum

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// nearestSpread is the ratio of the largest to the smallest distance of the
	// wanted eigenvalues from the shift, beyond which the furthest loses too many
	// digits.
	nearestSpread = 1e3
	// nearestAttempts limits the shifts, and nearestBudget the solves of a refinement.
	// No other shift would make up for a failure, so it is more than refineBudget.
	nearestAttempts, nearestBudget = 3, 400
)

// Nearest returns the r.AtLeast eigenvalues nearest the target, nearest first,
// to rounding error and with eigenvectors. For a target off the real axis it
// adds no conjugates. It does not disturb the eigenvectors that Leading remembers.
func (t *Tracker) Nearest(ctx context.Context, j problem.Jacobian, target complex128, r Request) ([]Mode, error) {
	if t.bind(j, r); t.op.order() == 0 {
		return nil, nil
	}
	wanted, reach := nearest{target, max(r.AtLeast, 1)}, usable(j.Reach())
	size := max(reach.Diffusion, math.Abs(reach.Growth), reach.Frequency, cmplx.Abs(target))
	// The shift keeps off the target, which may be an eigenvalue to the last digit.
	offset := crowding * offRound * max(reach.Diffusion, narrowest*cmplx.Abs(target))
	var seeds []eigenpair
	for attempt := 1; ; attempt++ {
		work := t.newSlice(shift{target + complex(offset, 0), size, local}, wanted, &region{trusted: true})
		out, err := t.solve(ctx, work, seeds)
		if err != nil {
			return nil, fmt.Errorf("the eigenvalues near %.6g: %w", target, err)
		}
		seeds = out.found
		farthest, rough := 0.0, work.state.failed != nil && dimension(work.state.needed) < wanted.count
		for _, e := range work.state.needed {
			farthest, rough = max(farthest, e.distance), rough || (!e.exact && e.error > worstSolve*e.distance)
		}
		switch {
		case attempt < nearestAttempts && farthest > 0 && farthest > nearestSpread*work.state.all[0].distance:
			offset = 2 * narrowest * offRound * float64(attempt) * farthest
		case attempt < nearestAttempts && work.state.failed != nil: // it goes on from what has converged
		case rough || !(work.solveError < worstSolve):
			return nil, fmt.Errorf("the eigenvalues near %.6g do not converge", target)
		default:
			return wanted.list(seeds), nil
		}
	}
}

// nearest is the selector of the eigenvalues nearest a target.
type nearest struct {
	target complex128
	count  int
}

func (nearest) tolerance(estimate) float64 { return 0 }
func (nearest) budget([]estimate) int      { return nearestBudget }
func (nearest) copySteps(estimate) int     { return 2 * shiftCost }

func (n nearest) choose(_ *slice, all []estimate) (needed, guards []estimate) {
	// An estimate that has not converged must be surely nearer to displace one that has.
	furthest := func(e estimate) float64 { return cmplx.Abs(e.value-n.target) + min(e.error, e.distance) }
	all = slices.Clone(all)
	slices.SortStableFunc(all, func(a, b estimate) int { return cmp.Compare(furthest(a), furthest(b)) })
	return all[:countFor(all, n.count)], nil
}

func (n nearest) list(found []eigenpair) (modes []Mode) {
	slices.SortStableFunc(found, func(a, b eigenpair) int {
		return cmp.Compare(cmplx.Abs(a.mode.Value-n.target), cmplx.Abs(b.mode.Value-n.target))
	})
	for _, e := range found {
		modes = append(modes, e.mode.export(true, imag(n.target) == 0)...)
	}
	return modes
}
